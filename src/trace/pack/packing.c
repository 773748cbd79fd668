#include "trace/pack/packing.h"

#include "astro/real_body.h"
#include "scene/ground.h"
#include "trace/pack/pack_body.h"

// A camera in a body's air or near its ground starts there, with a lift that was found in doubles.
static void pack_camera(const Packing *packing, GpuView *view) {
    const Camera *camera = &packing->scene->camera;
    double nearest = INFINITY;
    view->camera_body = NOTHING;
    for (int i = 0; i < packing->cast->shown_count; i++) {
        const Body *body = packing->cast->bodies[i];
        const GpuBody *packed = &packing->packed->bodies[i];
        const double lift = fmax(ground_lift(body, vec_sub(camera->position, body->position)), 0);
        if (lift < fmaxf(packed->top_lift, packed->bending == NOTHING ? NEAR_GROUND_LIFT : 0) &&
            lift * body->radius < nearest) {
            nearest = lift * body->radius;
            view->camera_body = i;
            view->camera_lift = (float)lift;
            view->camera_offset = pack_offset(packing, vec_sub(camera->position, body->position));
        }
    }
    view->world_x = pack_direction(packing, (Vec3){1, 0, 0});
    view->world_y = pack_direction(packing, (Vec3){0, 1, 0});
    const Lens *lens = &packing->packed->lens;
    view->lens = float3((Vec3){lens->width_px / 2, lens->height_px / 2, lens->pixel_rad});
    view->pixel_length = (float)lens->pixel_length;
}

// In an umbra or at dusk. Deep in the night, far air is no better lit than near air.
static bool is_in_shaded_air(const Packing *packing, const GpuView *view) {
    if (view->camera_body == NOTHING || !packing->cast->bodies[view->camera_body]->atmosphere.component_count)
        return false;
    const Vec3 camera = packing->scene->camera.position,
               to_sun = vec_sub(packing->scene->sun.position, camera);
    for (int i = 0; i < packing->cast->count; i++) {
        const Body *body = packing->cast->bodies[i];
        const Vec3 to_body = vec_sub(body->position, camera);
        const double covered_rad = asin(fmin(1 / vec_length(ground_round_point(body, to_body)), 1));
        const double under_rad = covered_rad - vec_angle_rad(to_body, to_sun);
        const double dusk_rad =
            1.4 * sqrt(lift_of(shell_top(body) / body->radius)); // 14 degrees on the Earth.
        if (under_rad > 0.9 * packing->scene->sun.radius / vec_length(to_sun) &&
            (i != view->camera_body || under_rad < dusk_rad))
            return true;
    }
    return false;
}

// The body whose relief is the most pixels high, if that is enough for a march to be long.
static void choose_scouted_body(const Packing *packing, GpuView *view) {
    double most_px = 4;
    view->scouted_body = NOTHING;
    for (int i = 0; i < packing->cast->shown_count && !packing->settings->preview; i++) {
        const Body *body = packing->cast->bodies[i];
        const double gap = vec_distance(body->position, packing->scene->camera.position) - body->radius;
        const double height_px =
            body->terrain.top / packing->unit /
            lens_pixel_width(&packing->packed->lens, fmax(gap, body->terrain.top) / packing->unit);
        if (height_px > most_px) {
            most_px = height_px;
            view->scouted_body = i;
        }
    }
    packing->packed->features.scouts = view->scouted_body != NOTHING;
}

static void pack_sun(const Packing *packing, GpuView *view) {
    // A granule lives for about half of its period. The clocks start again before floats would lose count.
    const double granule_period_s = 1000, most_turns = 1000, smallest_pattern_px = 8;
    const Sun *sun = &packing->scene->sun;
    const Vec3 offset = vec_sub(sun->position, packing->scene->camera.position);
    view->sun_centre = pack_offset(packing, offset);
    view->sun_radius = (float)(sun->radius / packing->unit);
    view->sun_intensity = float3(vec_scale(sun->irradiance, square(sun->reference_distance / packing->unit)));
    view->limb_darkening = float3(sun->limb_darkening);
    view->sun_turbulence = (float)sun->turbulence;
    view->sun_id = packing->scene->body_count + 1;
    view->corona = (float)sun->corona;
    view->granule_turns = (float)remainder(sun->age_s / granule_period_s, most_turns);
    view->sun_days = (float)remainder(sun->age_s / DAY_S, 4 * most_turns);
    view->sun_pole = float3(sun->pole);
    view->sun_seed = sun->seed;
    view->spot_groups = sun->spot_groups;
    view->faculae = (float)sun->faculae;

    const Lens *lens = &packing->packed->lens;
    const double sine = sun->radius / vec_length(offset);
    Features *features = &packing->packed->features;
    features->sees_sun = sine > 0 && lens_may_see(lens, vec_of(view->sun_centre),
                                                  packed_sun_reach(packing->packed, sun->corona > 0));
    features->corona = features->sees_sun && sun->corona > 0;
    const double pixel = lens_pixel_width(lens, fmax(vec_length(offset) - sun->radius, 0) / packing->unit);
    features->sun_pattern = features->sees_sun && (sun->turbulence > 0 || sun->spot_groups > 0) &&
                            view->sun_radius > smallest_pattern_px * pixel;
    view->granules_per_px = features->sun_pattern ? (float)(pixel / (GRANULE_RADII * view->sun_radius)) : 0;
    features->granules = features->sun_pattern && view->granules_per_px < COARSEST_GRANULES;
}

// llvmpipe silently ends all loops once one invocation has run 65,535 iterations of them. Long marches count
// their own: see kernels/path/pixel_loop.glsl. A GPU has no such limit, and waits for the host after each
// budget.
static int step_budget(const Features *features, const GpuView *view, bool software) {
    const bool marches = features->maps[MAP_CLOUDS] || features->terrain_count > 0;
    const int most_steps = 1024, iterations = !software ? 600000 : marches ? 12000 : 60000;
    const int per_step = 32 + features->sun_pattern * (3 * 27 + 3 * view->spot_groups + 3 * SPOTS_IN_GROUP) +
                         2 * SKY_GUIDE_DEPTH * (view->sky_excess > 0) + 22 * features->body_count +
                         8 * features->ring_count + 12 * features->air_component_count +
                         40 * features->cloud_layer_count;
    return max_int(min_int(iterations / per_step, most_steps), 1);
}

static void set_effort(GpuView *view, const Features *features, bool preview, bool software) {
    // A walk of a million steps is lost in a medium with no way out; the limit is there to end those alone.
    const int preview_steps = 5, endless_steps = 1 << 20;
    view->is_preview = preview;
    view->step_limit = preview ? preview_steps : endless_steps;
    // Four steps always move a ray on; fewer may only bring it to a layer's faces.
    const bool weather = features->maps[MAP_CLOUDS];
    view->flight_steps = features->cloud_detail ? 6 : 4;
    view->camera_steps = !weather ? 4 : preview ? 32 : features->cloud_detail ? 200 : 64;
    // A shadow ray's long steps can miss the tower that shades a cumulus. From orbit such errors cancel.
    const bool among_clouds = features->cloud_detail && view->camera_body != NOTHING;
    view->shadow_steps = !weather ? 4 : preview ? 8 : features->exact ? 96 : among_clouds ? 48 : 32;
    view->shadow_growth = preview ? 1 : features->exact ? 0.04F : among_clouds ? 0.1F : 0.25F;
    view->terrain_steps = preview ? 96 : 256;
    view->step_scale = preview ? 2 : features->exact ? EXACT_STEP_SCALE : 1;
    view->noon_cap_cosine = preview ? 0 : weather ? 0.7F : 0.5F;
    view->dusk_cap_cosine = preview ? 0.3F : 0.9F;
    view->step_budget = step_budget(features, view, software);
}

void scene_pack(PackedScene *packed, const Scene *scene, const Cast *cast,
                const Atlas atlases[MAP_KIND_COUNT], const PhaseTables *phases,
                const TerrainTextures *terrains, const TraceSettings *settings) {
    const double unit =
        cast->count ? cast->bodies[0]->radius : vec_distance(scene->sun.position, scene->camera.position);
    const Packing packing = {packed, scene, cast, atlases, phases, terrains, settings, unit};
    Features *features = &packed->features;
    *features = (Features){.body_count = cast->count, .exact = scene->exact};
    for (int kind = 0; kind < MAP_KIND_COUNT; kind++)
        features->maps[kind] = atlases[kind].in_use;
    features->stars = trace_shows_stars(scene, settings);
    packed->lens = lens_of(&scene->camera, settings->frame_width, settings->frame_height);
    packed->lens.pixel_length /= unit;
    packed->refraction_count = packed->bending_count = 0;
    packed->widest_bend_rad = 0;
    packed->bodies[0] = (GpuBody){0};
    for (int i = 0; i < cast->count; i++)
        pack_body(&packing, i);
    features->calibrated &= !features->exact;
    features->uses_model = features->calibrated || settings->part == PART_FEATURES;

    packed->view = (GpuView){.sky_radiance = float3(scene->sky.radiance),
                             .sky_map = atlas_find(&atlases[MAP_SKY], map_file(scene->sky.map))->place,
                             .seed = settings->seed * UINT32_C(0x9e3779b1) + UINT32_C(0x7f4a7c15),
                             .shown_body_count = cast->shown_count,
                             .background = settings->hide_background ? 0 : 1,
                             .scene_unit = (float)unit};
    const SkyGuide *guide = atlas_guide(&atlases[MAP_SKY]);
    packed->view.sky_excess = guide ? (float)(guide->excess_sr * luminance(scene->sky.radiance)) : 0;
    pack_sun(&packing, &packed->view);
    pack_camera(&packing, &packed->view);
    set_effort(&packed->view, features, settings->preview, packed->for_software);
    features->shaded_camera = is_in_shaded_air(&packing, &packed->view);
    choose_scouted_body(&packing, &packed->view);
}
