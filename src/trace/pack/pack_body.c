#include "trace/pack/pack_body.h"

#include "scene/ground.h"
#include "scene/rings.h"
#include "scene/stars/point_light.h"
#include "trace/pack/cloud_layer.h"
#include "trace/pack/lowering.h"
#include "trace/tables/bending_table.h"

#include <string.h>

_Static_assert(SHELL_LAYERS == (int)MAX_CLOUD_LAYERS, "the kernels hold every layer");

// See to_round() in the kernels. The first is the pole's, unless that is the longest axis.
static Float3 pack_stretch(const Packing *packing, const Body *body, int which) {
    const Vec3 shape = ground_shape(body);
    const bool is_polar = which == 0 && shape.y < 1;
    const bool is_x = (shape.x < shape.z) == (which == 1);
    const double share = is_polar ? shape.y : is_x ? shape.x : shape.z;
    const Vec3 axis = is_polar ? body->orientation.y : is_x ? body->orientation.x : body->orientation.z;
    Features *features = &packing->packed->features;
    features->short_axis_count = max_int(features->short_axis_count, share < 1 ? which + 1 : 0);
    return pack_direction(packing, vec_scale(axis, sqrt(1 / share - 1)));
}

static const AtlasMap *cloud_map(const Packing *packing, const CloudLayer *layer) {
    return atlas_find(&packing->atlases[MAP_CLOUDS], cloud_layer_source(layer));
}

static GpuPhase pack_phase(const Packing *packing, const Phase *phase) {
    const GpuPhase packed = phase_pack(packing->phases, phase);
    packing->packed->features.phase_tables |= packed.law >= PHASE_LAW_FIRST_TABLE;
    return packed;
}

static void pack_clouds(const Packing *packing, int body_index, GpuShell *shell) {
    const Body *body = packing->cast->bodies[body_index];
    PackedScene *packed = packing->packed;
    Features *features = &packed->features;
    const double radius = packed->bodies[body_index].radius;
    const double distance_radii = vec_length(vec_of(packed->bodies[body_index].camera_local));
    for (int i = 0; i < SHELL_LAYERS; i++)
        shell->layers[i] = (GpuCloudLayer){.top_lift = 1e-9F, .map_step_radii = 10, .wavelength = 1};
    for (int i = 0; i < body->cloud_count; i++) {
        const CloudLayer *layer = &body->clouds[i];
        const double pixel_radii =
            lens_pixel_width(&packed->lens, radius * (distance_radii - 1 - layer->top / body->radius)) /
            radius;
        shell->layers[i] =
            cloud_layer_pack(layer, cloud_map(packing, layer), pack_phase(packing, &layer->phase),
                             body->radius, pixel_radii, layer->exact || packing->scene->exact);
        features->cloud_detail |= shell->layers[i].detail > 0;
        features->control_variate |= shell->layers[i].control_coefficient > 0;
        features->exact |= layer->exact;
        features->whole_peaks |=
            shell->layers[i].phase.law >= PHASE_LAW_FIRST_TABLE && !shell->layers[i].may_truncate;
    }
    features->cloud_layer_count = max_int(features->cloud_layer_count, body->cloud_count);
}

static int pack_shell(const Packing *packing, int body_index) {
    const Body *body = packing->cast->bodies[body_index];
    Features *features = &packing->packed->features;
    const int index = features->shell_count++;
    GpuShell *shell = &packing->packed->shells[index];
    const Air *air = &packing->packed->airs[index];
    packing->packed->airs[index] = air_of(body, packing->phases);
    for (int i = 0; i < air->component_count; i++)
        features->air_phase_tables |= air->components[i].phase.law >= PHASE_LAW_FIRST_TABLE;
    features->air_profiles |= air->has_profiles;
    *shell = (GpuShell){0};
    memcpy(shell->components, air->components, sizeof shell->components);
    features->air_component_count = max_int(features->air_component_count, air->component_count);
    features->air_scatterer_count = max_int(features->air_scatterer_count, air->scatterer_count);
    pack_clouds(packing, body_index, shell);
    return index;
}

static int pack_ring(const Packing *packing, int body_index) {
    const Rings *rings = &packing->cast->bodies[body_index]->rings;
    const GpuBody *body = &packing->packed->bodies[body_index];
    Features *features = &packing->packed->features;
    features->boulders |= rings->phase.law == PHASE_ICY_BOULDERS;
    features->ring_dust |= rings->dust_count > 0;
    const RingSpan span = rings_span(rings);
    packing->packed->rings[features->ring_count] =
        (GpuRing){.centre = body->centre,
                  .centre_low = body->centre_low,
                  .inner = (float)rings->inner_radii * body->radius,
                  .outer = (float)rings->outer_radii * body->radius,
                  .nearest = (float)span.inner_radii * body->radius,
                  .farthest = (float)span.outer_radii * body->radius,
                  .first_row = (float)(features->ring_count * RING_ROWS) + 0.5F,
                  .pole = body->pole,
                  .body = body_index,
                  .phase = pack_phase(packing, &rings->phase)};
    return features->ring_count++;
}

static void pack_season(const Packing *packing, const Body *body, GpuBody *packed) {
    const double midwinter_sine = 0.35; // The tint is full once the Sun is 20 degrees from the equator.
    const double sun_sine = vec_dot(vec_unit(body->to_sun), body->orientation.y);
    const Vec3 change = vec_sub(body->surface.winter_tint, vec_splat(1));
    packed->winter_tint =
        float3(vec_add_scaled(vec_splat(1), change, fmin(fabs(sun_sine) / midwinter_sine, 1)));
    packed->winter_side = sun_sine > 0 ? -1 : 1;
    packing->packed->features.seasons |= vec_length(change) > 0;
}

static void pack_surface(const Packing *packing, const Body *body, GpuBody *packed) {
    static const int laws[] = {
        [SURFACE_LAMBERT] = LAW_LAMBERT, [SURFACE_REGOLITH] = LAW_REGOLITH, [SURFACE_GIANT] = LAW_GIANT};
    const Surface *surface = &body->surface;
    packed->law = laws[surface->model];
    packed->albedo = float3(surface->albedo);
    packed->emission = float3(surface->emission);
    packed->emission_by_day = (float)surface->emission_by_day;
    packed->water_albedo = float3(surface->water_albedo);
    packed->slope_variance = (float)(0.003 + 0.00512 * surface->wind_speed_m_s); // Cox and Munk 1954.
    packed->green_north = body->maps.normal_green_is_north ? 1 : -1;
    packed->day_map = atlas_find(&packing->atlases[MAP_DAY], map_file(body->maps.day))->place;
    packed->night_map = atlas_find(&packing->atlases[MAP_NIGHT], map_file(body->maps.night))->place;
    packed->normal_map = atlas_find(&packing->atlases[MAP_NORMAL], map_file(body->maps.normal))->place;
    packed->water_map = atlas_find(&packing->atlases[MAP_WATER], map_file(body->maps.specular))->place;
    packing->packed->features.regolith |= surface->model == SURFACE_REGOLITH;
    packing->packed->features.giants |= surface->model == SURFACE_GIANT;
}

// Over the sunlight: by the source's own photometry, or else as `rough_irradiance` has it.
static Vec3 moonlight_on(const Body *body, const Body *source, const Sun *sun, double rough_irradiance) {
    const Vec3 offset = vec_sub(body->position, source->position);
    const Vec3 reflectance = point_reflectance(source, offset);
    const double nearness = fmin(square(source->radius / vec_length(offset)), 1);
    return luminance(reflectance) > 0
               ? vec_scale(reflectance,
                           nearness * square(vec_length(body->to_sun) / vec_length(source->to_sun)))
               : vec_splat(rough_irradiance / sun_irradiance_on(body, sun));
}

static void pack_irradiances(const Packing *packing, const Body *body, GpuBody *packed) {
    // Typical shares of the sunlight or emission that come back to a vertex.
    const double ring_share = 0.02, city_share = 0.01, hidden_neighbour_share = 0.02;
    const Sun *sun = &packing->scene->sun;
    double brightest = 0, all = 0;
    packed->neighbour_offset = (Float3){0, 4 * packed->radius, 0};
    for (int i = 0; i < packing->cast->count; i++) {
        const Body *source = packing->cast->bodies[i];
        const double irradiance = source == body ? 0 : reflected_irradiance_on(body, source, sun);
        all += irradiance;
        if (irradiance > brightest) {
            brightest = irradiance;
            packed->moonlight = float3(moonlight_on(body, source, sun, irradiance));
            packed->neighbour_offset = pack_offset(packing, vec_sub(source->position, body->position));
            packed->neighbour_radius = (float)((source->radius + shell_top(source)) / packing->unit);
        }
    }
    const SkyGuide *guide = atlas_guide(&packing->atlases[MAP_SKY]);
    const double even =
        all - brightest + PI * luminance(packing->scene->sky.radiance) * (guide ? guide->mean : 1);
    double patchy = hidden_neighbour_share * brightest;
    for (int i = 0; i < packing->cast->count; i++) {
        const Body *source = packing->cast->bodies[i];
        const double nearness =
            fmin(square(source->radius / vec_distance(source->position, body->position)), 1);
        if (source->maps.night && (source != body || has_media(body)))
            patchy += city_share * nearness * luminance(source->surface.emission);
    }
    packed->sun_irradiance = (float)sun_irradiance_on(body, sun);
    packed->neighbour_irradiance = (float)brightest;
    packed->ring_irradiance = body->rings.present ? (float)(ring_share * packed->sun_irradiance) : 0;
    packed->other_irradiance = (float)(even + patchy);
    const double trace_share = 0.02; // Gains need something to multiply.
    packed->ambient_irradiance = (float)(even + trace_share * patchy);
}

static void add_refraction(const Packing *packing, const Body *occluder, const Body *receiver,
                           GpuOccluder *packed) {
    PackedScene *scene = packing->packed;
    Refraction *refraction = &scene->refractions[scene->refraction_count];
    const Air air = air_of(occluder, packing->phases);
    *refraction = refraction_between(occluder, &air, receiver, &packing->scene->sun);
    for (const CloudLayer *layer = occluder->clouds; layer < occluder->clouds + occluder->cloud_count;
         layer++) {
        const AtlasMap *map = cloud_map(packing, layer);
        const GpuCloudLayer clouds = cloud_layer_pack(layer, map, phase_pack(packing->phases, &layer->phase),
                                                      occluder->radius, 1, true);
        // Layers are taken to overlap as far as they can, as anvils do their towers.
        for (int step = 0; step < REFRACTION_HEIGHTS; step++)
            refraction->clear_shares[step] =
                fmin(refraction->clear_shares[step],
                     cloud_layer_grazing_transmittance(&clouds, map,
                                                       lift_of(refraction_altitude(refraction, step + 0.5))));
    }
    packed->refraction_row = ((float)scene->refraction_count++ + 0.5F) / MAX_REFRACTIONS;
    packed->inverse_table_radius =
        (float)(packing->unit / (occluder->radius * refraction_extent(refraction)));
    packed->radius = (float)((occluder->radius + shell_top(occluder)) / packing->unit);
    scene->features.refraction = true;
}

static bool has_weather(const Body *body) {
    for (int i = 0; i < body->cloud_count; i++)
        if (cloud_layer_has_weather(&body->clouds[i]))
            return true;
    return false;
}

static void pack_occluders(const Packing *packing, int index, GpuBody *packed) {
    const Body *body = packing->cast->bodies[index];
    PackedScene *scene = packing->packed;
    packed->first_occluder = scene->features.occluder_count;
    for (int i = 0; i < packing->cast->count; i++) {
        const Body *other = packing->cast->bodies[i];
        if (!may_shade(other, body, packing->scene->sun.radius))
            continue;
        const bool is_rough = packing->cast->reliefs[i] && !has_media(other) &&
                              terrain_shapes_shadow(packing->scene, other, other->terrain.top, body);
        scene->features.rough_occluders |= is_rough;
        scene->is_calibrated[index] |= has_weather(other); // Its indirect light has come through that.
        GpuOccluder *occluder = &scene->occluders[scene->features.occluder_count++];
        *occluder = (GpuOccluder){
            .offset = pack_offset(packing, vec_sub(other->position, body->position)),
            .radius = (float)((other->radius + (is_rough ? 0 : other->terrain.datum)) / packing->unit),
            .stretch = pack_stretch(packing, other, 0),
            .second_stretch = pack_stretch(packing, other, 1),
            .rough_body = is_rough ? i : NOTHING,
            .refraction_row = -1};
        const bool apart =
            vec_distance(other->position, body->position) > other->radius + shell_top(other) + body->radius;
        if (has_media(other) && apart && scene->refraction_count < MAX_REFRACTIONS)
            add_refraction(packing, other, body, occluder);
    }
    packed->occluder_count = scene->features.occluder_count - packed->first_occluder;
    scene->features.overlaps |= packed->occluder_count > 1;
}

// Air whose whole depth spans little of a pixel, seen from outside, shows no refraction.
static void pack_bending(const Packing *packing, int index, GpuBody *packed) {
    const double least_depth_px = 0.02;
    const Body *body = packing->cast->bodies[index];
    PackedScene *scene = packing->packed;
    const double depth_px = shell_top(body) / vec_distance(body->position, packing->scene->camera.position) /
                            scene->lens.pixel_rad;
    packed->bending = NOTHING;
    if (!body->atmosphere.refraction || !air_can_bend(body) || index >= packing->cast->shown_count ||
        scene->bending_count == MAX_BENDINGS || (depth_px < least_depth_px && !packing->scene->exact))
        return;
    packed->bending = scene->bending_count++;
    bending_init(&scene->bendings[packed->bending], body, shell_top(body));
    packed->bending_reach = (float)bending_reach(&scene->bendings[packed->bending]);
    scene->widest_bend_rad = fmax(scene->widest_bend_rad, packed->bending_reach);
    scene->features.bending = true;
}

// In the body's round axes, turned with its maps.
static Vec3 map_axes_point(const Body *body, Vec3 offset) {
    return vec_rotated(ground_round_point(body, offset), (Vec3){0, 1, 0},
                       -radians(body->maps.longitude_offset_deg));
}

// A giant's cloud deck counts as weather, as does terrain: under air, their indirect light is as smooth and
// as noisy.
static bool is_calibrated(const Body *body) {
    return has_weather(body) ||
           ((body->surface.model == SURFACE_GIANT || body->terrain.present) && has_media(body));
}

void pack_body(const Packing *packing, int index) {
    const Body *body = packing->cast->bodies[index];
    const Camera *camera = &packing->scene->camera;
    const Vec3 centre =
        vec_scale(mat_apply_transposed(camera->orientation, vec_sub(body->position, camera->position)),
                  1 / packing->unit);
    // A volatile, because compilers have folded a rounding to float and back into nothing.
    const volatile Float3 coarse = float3(centre);
    GpuBody *packed = &packing->packed->bodies[index];
    *packed =
        (GpuBody){.centre = coarse,
                  .centre_low = float3(vec_sub(centre, vec_of(coarse))),
                  .radius = (float)(body->radius / packing->unit),
                  .top_lift = (float)lift_of(shell_top(body) / body->radius),
                  .bounds_squared = (float)square((body->radius + shell_top(body)) / packing->unit +
                                                  1e-6 * vec_length(centre)),
                  .stretch = pack_stretch(packing, body, 0),
                  .second_stretch = pack_stretch(packing, body, 1),
                  .latitude_stretch = (float)(ground_map_scale(body).y / ground_map_scale(body).x),
                  .map_roundings = LATITUDE_PLANETOCENTRIC - (int)body->maps.latitude,
                  .camera_local = float3(map_axes_point(body, vec_sub(camera->position, body->position))),
                  .id = (int)(body - packing->scene->bodies) + 1,
                  .to_sun = pack_offset(packing, body->to_sun),
                  .meridian = pack_direction(packing, vec_rotated(body->orientation.x, body->orientation.y,
                                                                  radians(body->maps.longitude_offset_deg))),
                  .pole = pack_direction(packing, body->orientation.y)};
    packing->packed->is_calibrated[index] = is_calibrated(body);
    packed->shell = has_media(body) ? pack_shell(packing, index) : NOTHING;
    packed->ring = body->rings.present ? pack_ring(packing, index) : NOTHING;
    packing->packed->features.bare_bodies |= packed->shell == NOTHING || packed->ring != NOTHING;
    pack_bending(packing, index, packed);
    pack_surface(packing, body, packed);
    pack_season(packing, body, packed);
    pack_irradiances(packing, body, packed);
    pack_occluders(packing, index, packed);
    packed->terrain = packing->cast->reliefs[index] ? pack_terrain(packing, index) : NOTHING;
    packing->packed->features.calibrated |=
        packing->packed->is_calibrated[index] && index < packing->cast->shown_count &&
        lens_may_see(&packing->packed->lens, centre, sqrt((double)packed->bounds_squared));
}
