#include "trace/packing.h"

#include "trace/cloud_layer.h"
#include "trace/floats.h"

#include <stdlib.h>
#include <string.h>

_Static_assert(SHELL_LAYERS == (int)MAX_CLOUD_LAYERS, "the kernels hold every layer");

typedef struct {
    PackedScene *packed;
    const Scene *scene;
    const Cast *cast;
    const Atlas *atlases;
    const TraceSettings *settings;
    double unit;
} Packing;

double pixel_tangent(const Camera *camera, int frame_height) {
    return 2 * tan(radians(camera->fov_deg) / 2) / frame_height;
}

static Float3 pack_direction(const Packing *packing, Vec3 world) {
    return float3(mat_apply_transposed(packing->scene->camera.orientation, world));
}

static Float3 pack_offset(const Packing *packing, Vec3 world) {
    return pack_direction(packing, vec_scale(world, 1 / packing->unit));
}

static Float3 pack_stretch(const Packing *packing, const Body *body) {
    return pack_direction(packing, vec_scale(body->orientation.y, sqrt(1 / (1 - body->flattening) - 1)));
}

static double lift_at(const Body *body, Vec3 position) {
    Vec3 local = mat_apply_transposed(body->orientation, vec_sub(position, body->position));
    local.y /= 1 - body->flattening;
    return vec_dot(local, local) / square(body->radius) - 1;
}

static const AtlasMap *cloud_map(const Packing *packing, const CloudLayer *layer) {
    return atlas_find(&packing->atlases[MAP_CLOUDS], layer->map, layer->cover_exponent);
}

static int thickest_first(const void *a, const void *b) {
    const GpuCloudLayer *first = a, *second = b;
    const float excess = first->extinction * (first->top_lift - first->base_lift) -
                         second->extinction * (second->top_lift - second->base_lift);
    return excess != 0 ? (excess < 0) - (excess > 0) : memcmp(a, b, sizeof *first);
}

static int pack_shell(const Packing *packing, const Body *body) {
    Features *features = &packing->packed->features;
    const int index = features->shell_count++;
    GpuShell *shell = &packing->packed->shells[index];
    const Air *air = &packing->packed->airs[index];
    packing->packed->airs[index] = air_of(body);
    *shell = (GpuShell){0};
    memcpy(shell->components, air->components, sizeof shell->components);
    features->air_component_count = max_int(features->air_component_count, air->component_count);
    features->air_scatterer_count = max_int(features->air_scatterer_count, air->scatterer_count);
    features->cloud_layer_count = max_int(features->cloud_layer_count, body->cloud_count);

    // Small pictures are given the detail of a usual one, so that a preview is the same scene.
    const int usual_height_px = 720;
    const Camera *camera = &packing->scene->camera;
    const double altitude_radii = fmax(sqrt(1 + lift_at(body, camera->position)) - 1, 1e-3);
    const CloudViewing viewing = {
        .radius = body->radius,
        .pixel_radii = altitude_radii *
                       pixel_tangent(camera, max_int(packing->settings->frame_height, usual_height_px))};
    for (int i = 0; i < SHELL_LAYERS; i++)
        shell->layers[i] = (GpuCloudLayer){.step_radii = 1, .map_step_radii = 1};
    for (int i = 0; i < body->cloud_count; i++) {
        shell->layers[i] = cloud_layer_pack(&body->clouds[i], cloud_map(packing, &body->clouds[i]), viewing,
                                            &features->fine_billows);
        features->billows |= shell->layers[i].billow_strength > 0;
    }
    qsort(shell->layers, (size_t)body->cloud_count, sizeof *shell->layers, thickest_first);
    return index;
}

static int pack_ring(const Packing *packing, int body_index) {
    // The Henyey-Greenstein lobe with the mean cosine of icy boulders.
    const float boulder_asymmetry = -0.55F;
    const Rings *rings = &packing->cast->bodies[body_index]->rings;
    const GpuBody *body = &packing->packed->bodies[body_index];
    const bool boulders = rings->phase.law == PHASE_ICY_BOULDERS;
    Features *features = &packing->packed->features;
    features->boulders |= boulders;
    packing->packed->rings[features->ring_count] =
        (GpuRing){.centre = body->centre,
                  .centre_low = body->centre_low,
                  .inner = (float)rings->inner_radii * body->radius,
                  .outer = (float)rings->outer_radii * body->radius,
                  .pole = body->pole,
                  .body = body_index,
                  .asymmetry = boulders ? boulder_asymmetry : (float)rings->phase.asymmetry,
                  .law = boulders                             ? RING_BOULDERS
                         : rings->phase.law == PHASE_RAYLEIGH ? RING_RAYLEIGH
                                                              : RING_HENYEY_GREENSTEIN};
    return features->ring_count++;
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
    packed->day_map = atlas_find(&packing->atlases[MAP_DAY], body->maps.day, 1)->place;
    packed->night_map = atlas_find(&packing->atlases[MAP_NIGHT], body->maps.night, 1)->place;
    packed->normal_map = atlas_find(&packing->atlases[MAP_NORMAL], body->maps.normal, 1)->place;
    packed->water_map = atlas_find(&packing->atlases[MAP_WATER], body->maps.specular, 1)->place;
    packing->packed->features.regolith |= surface->model == SURFACE_REGOLITH;
    packing->packed->features.giants |= surface->model == SURFACE_GIANT;
}

static void pack_shine(const Packing *packing, const Body *body, GpuBody *packed) {
    // Typical shares of the sunshine or emission that come back to a vertex.
    const double ring_share = 0.02, city_share = 0.01, hidden_neighbour_share = 0.02;
    const Sun *sun = &packing->scene->sun;
    double brightest = 0, all = 0;
    packed->neighbour_offset = (Float3){0, 4 * packed->radius, 0};
    for (int i = 0; i < packing->cast->count; i++) {
        const Body *source = packing->cast->bodies[i];
        const double shine = source == body ? 0 : shine_on(body, source, sun);
        all += shine;
        if (shine > brightest) {
            brightest = shine;
            packed->neighbour_offset = pack_offset(packing, vec_sub(source->position, body->position));
            packed->neighbour_radius = (float)((source->radius + shell_top(source)) / packing->unit);
        }
    }
    double glow = PI * luminance(packing->scene->sky.radiance);
    for (int i = 0; i < packing->cast->count; i++) {
        const Body *source = packing->cast->bodies[i];
        const double nearness =
            fmin(square(source->radius / vec_distance(source->position, body->position)), 1);
        if (source->maps.night && (source != body || shell_top(body) > 0))
            glow += city_share * nearness * luminance(source->surface.emission);
    }
    packed->sunshine = (float)sunshine_on(body, sun);
    packed->neighbour_shine = (float)brightest;
    packed->ring_shine = body->rings.present ? (float)(ring_share * packed->sunshine) : 0;
    packed->other_shine = (float)(all - (1 - hidden_neighbour_share) * brightest + glow);
}

static void add_refraction(const Packing *packing, const Body *occluder, const Body *receiver,
                           GpuOccluder *packed) {
    PackedScene *scene = packing->packed;
    double covers[MAX_CLOUD_LAYERS];
    for (int i = 0; i < occluder->cloud_count; i++)
        covers[i] = occluder->clouds[i].map ? cloud_map(packing, &occluder->clouds[i])->mean : 1;
    Refraction *refraction = &scene->refractions[scene->refraction_count];
    *refraction = refraction_between(occluder, covers, receiver, &packing->scene->sun);
    packed->refraction_row = ((float)scene->refraction_count++ + 0.5F) / MAX_REFRACTIONS;
    packed->inverse_table_radius =
        (float)(packing->unit / (occluder->radius * refraction_extent(refraction)));
    packed->radius = (float)((occluder->radius + shell_top(occluder)) / packing->unit);
    scene->features.refraction = true;
}

static void pack_occluders(const Packing *packing, const Body *body, GpuBody *packed) {
    PackedScene *scene = packing->packed;
    packed->first_occluder = scene->features.occluder_count;
    for (int i = 0; i < packing->cast->count; i++) {
        const Body *other = packing->cast->bodies[i];
        if (!may_shade(other, body, packing->scene->sun.radius))
            continue;
        GpuOccluder *occluder = &scene->occluders[scene->features.occluder_count++];
        *occluder = (GpuOccluder){.offset = pack_offset(packing, vec_sub(other->position, body->position)),
                                  .radius = (float)(other->radius / packing->unit),
                                  .stretch = pack_stretch(packing, other),
                                  .refraction_row = -1};
        const bool apart =
            vec_distance(other->position, body->position) > other->radius + shell_top(other) + body->radius;
        if (shell_top(other) > 0 && apart && scene->refraction_count < MAX_REFRACTIONS)
            add_refraction(packing, other, body, occluder);
    }
    packed->occluder_count = scene->features.occluder_count - packed->first_occluder;
}

static void pack_body(const Packing *packing, int index) {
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
                  .stretch = pack_stretch(packing, body),
                  .to_sun = pack_offset(packing, body->to_sun),
                  .meridian = pack_direction(packing, vec_rotated(body->orientation.x, body->orientation.y,
                                                                  radians(body->maps.longitude_offset_deg))),
                  .pole = pack_direction(packing, body->orientation.y)};
    packed->shell = packed->top_lift > 0 ? pack_shell(packing, body) : NOTHING;
    packed->ring = body->rings.present ? pack_ring(packing, index) : NOTHING;
    packing->packed->features.flattening |= body->flattening != 0;
    pack_surface(packing, body, packed);
    pack_shine(packing, body, packed);
    pack_occluders(packing, body, packed);
}

// A camera in a body's air or near its ground starts there, with a lift that was found in doubles.
static void pack_camera(const Packing *packing, GpuView *view) {
    const double near_lift = 0.02;
    const Camera *camera = &packing->scene->camera;
    double nearest = INFINITY;
    view->camera_body = NOTHING;
    for (int i = 0; i < packing->cast->shown_count; i++) {
        const Body *body = packing->cast->bodies[i];
        const double lift = fmax(lift_at(body, camera->position), 0);
        if (lift < fmax(packing->packed->bodies[i].top_lift, near_lift) && lift * body->radius < nearest) {
            nearest = lift * body->radius;
            view->camera_body = i;
            view->camera_lift = (float)lift;
            view->camera_offset = pack_offset(packing, vec_sub(camera->position, body->position));
        }
    }
    view->world_x = pack_direction(packing, (Vec3){1, 0, 0});
    view->world_y = pack_direction(packing, (Vec3){0, 1, 0});
    view->pixel_tangent = (float)pixel_tangent(camera, packing->settings->frame_height);
    view->half_width_px = 0.5F * (float)packing->settings->frame_width;
    view->half_height_px = 0.5F * (float)packing->settings->frame_height;
}

static void pack_sun(const Packing *packing, GpuView *view) {
    const double drift_tiles_per_s = 2e-4, smallest_pattern_px = 8;
    const Sun *sun = &packing->scene->sun;
    const Vec3 offset = vec_sub(sun->position, packing->scene->camera.position);
    view->sun_centre = pack_offset(packing, offset);
    view->sun_radius = (float)(sun->radius / packing->unit);
    view->sun_intensity = float3(vec_scale(sun->irradiance, square(sun->reference_distance / packing->unit)));
    view->limb_darkening = float3(sun->limb_darkening);
    view->sun_turbulence = (float)sun->turbulence;
    view->corona = (float)sun->corona;
    const double drift = drift_tiles_per_s * packing->scene->time_s;
    view->sun_drift =
        float3((Vec3){remainder(drift, 1), remainder(0.618 * drift, 1), remainder(0.414 * drift, 1)});

    const double half_diagonal_rad =
        atan(view->pixel_tangent * hypot(view->half_width_px, view->half_height_px));
    const double sine = sun->radius / vec_length(offset);
    const double extent_rad = asin(fmin(sine * (sun->corona > 0 ? CORONA_EXTENT_RADII : 1), 1));
    Features *features = &packing->packed->features;
    features->sees_sun = sine > 0 && vec_angle_rad(vec_of(view->sun_centre), (Vec3){0, 0, -1}) <
                                         half_diagonal_rad + extent_rad;
    features->corona = features->sees_sun && sun->corona > 0;
    features->sun_pattern =
        features->sees_sun && sun->turbulence > 0 && sine > smallest_pattern_px * view->pixel_tangent;
}

// llvmpipe silently ends all loops once one invocation has run 65,535 iterations of them.
static int step_budget(const Features *features, const GpuView *view) {
    const int safe_iterations = 60000, most_steps = 1024;
    const int per_step = 32 + 3 * features->body_count + 4 * features->ring_count +
                         6 * features->air_component_count +
                         features->cloud_layer_count * (3 + view->camera_steps + view->shadow_steps);
    return min_int(safe_iterations / per_step, most_steps);
}

void scene_pack(PackedScene *packed, const Scene *scene, const Cast *cast,
                const Atlas atlases[MAP_KIND_COUNT], const TraceSettings *settings) {
    const double unit =
        cast->count ? cast->bodies[0]->radius : vec_distance(scene->sun.position, scene->camera.position);
    const Packing packing = {packed, scene, cast, atlases, settings, unit};
    Features *features = &packed->features;
    *features = (Features){.body_count = cast->count};
    for (int kind = 0; kind < MAP_KIND_COUNT; kind++)
        features->maps[kind] = atlases[kind].in_use;
    features->stars =
        scene->dated && settings->pass == PASS_BEAUTY && !settings->opacity && !settings->hide_background;
    packed->refraction_count = 0;
    packed->bodies[0] = (GpuBody){0};
    for (int i = 0; i < cast->count; i++)
        pack_body(&packing, i);
    for (int i = 0; i < features->ring_count; i++)
        packed->rings[i].strip_row = ((float)i + 0.5F) / (float)features->ring_count;

    features->shares_lanes = features->cloud_layer_count > 0;

    // A walk of a million steps is lost in a medium with no way out; the limit is there to end those alone.
    const int preview_steps = 5, endless_steps = 1 << 20;
    packed->view = (GpuView){
        .sky_radiance = float3(scene->sky.radiance),
        .sky_map = atlas_find(&atlases[MAP_SKY], scene->sky.map, 1)->place,
        .seed = settings->seed * UINT32_C(0x9e3779b1) + UINT32_C(0x7f4a7c15),
        .shown_body_count = cast->shown_count,
        .step_limit = settings->preview ? preview_steps : endless_steps,
        .background = settings->hide_background ? 0 : 1,
        .flight_steps =
            packed->features.billows ? 6 : 3, // Three always move on; two may only reach a layer's faces.
        .noon_cap_cosine = settings->preview ? 0 : 0.5F,
        .dusk_cap_cosine = settings->preview            ? 0.3F
                           : features->maps[MAP_CLOUDS] ? 0.7F
                                                        : 0.9F,
        .camera_steps = 48,
        .shadow_steps = 16,
        .scene_unit = (float)unit};
    packed->view.step_budget = step_budget(features, &packed->view);
    pack_camera(&packing, &packed->view);
    pack_sun(&packing, &packed->view);
}
