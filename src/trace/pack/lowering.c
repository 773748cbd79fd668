#include "trace/pack/lowering.h"

#include "base/paths.h"
#include "scene/lens.h"

bool terrain_shapes_shadow(const Scene *scene, const Body *occluder, double height, const Body *receiver) {
    // Of the penumbra's half width. The Moon's mountains are 1%.
    const double least_share = 0.02;
    const double gap = vec_distance(occluder->position, receiver->position) - receiver->radius;
    return scene->exact || height > least_share * gap * scene->sun.radius / vec_length(receiver->to_sun);
}

double gap_to_ground(const Scene *scene, const Body *body, double height) {
    return vec_distance(body->position, scene->camera.position) - body->radius - height;
}

// Where the Sun's limb all but touches the body's, hills far under a pixel decide how much of the Sun shows.
static bool frames_sun(const Scene *scene, const Body *body, double height) {
    const double nearest_heights = 20;
    const Vec3 to_body = vec_sub(body->position, scene->camera.position);
    const Vec3 to_sun = vec_sub(scene->sun.position, scene->camera.position);
    const double distance = vec_length(to_body),
                 sun_radius = scene->sun.radius * distance / vec_length(to_sun);
    return fabs(distance * vec_angle_rad(to_body, to_sun) - fabs(sun_radius - body->radius)) <
           nearest_heights * height;
}

// High ground lies under less air, which changes its light by a few percent however low it is in pixels.
static bool shows(const Scene *scene, const TraceSettings *settings, const Body *body, double height) {
    const double least_px = 0.05;
    const Lens lens = lens_of(&scene->camera, settings->frame_width, settings->frame_height);
    return scene->exact || settings->pass != PASS_BEAUTY || has_media(body) ||
           frames_sun(scene, body, height) ||
           height > least_px * lens_pixel_width(&lens, gap_to_ground(scene, body, height));
}

static bool matters(const Cast *cast, int index, const Scene *scene, const TraceSettings *settings,
                    double height) {
    Body rough = *cast->bodies[index];
    if (index < cast->shown_count && shows(scene, settings, &rough, height))
        return true;
    rough.terrain.top = height;
    for (int i = 0; i < cast->shown_count; i++)
        if (i != index && !has_media(&rough) && may_shade(&rough, cast->bodies[i], scene->sun.radius) &&
            terrain_shapes_shadow(scene, &rough, height, cast->bodies[i]))
            return true;
    return false;
}

static void lower(Body *body, const Relief *relief) {
    const double drop = -relief->lowest * body->radius, share = 1 + relief->lowest;
    body->terrain.datum = body->atmosphere.datum = drop;
    body->terrain.top = drop + fmax(relief->highest, 1e-9) * body->radius;
    body->radius *= share;
    body->radii = vec_scale(body->radii, share);
    body->rings.inner_radii /= share;
    body->rings.outer_radii /= share;
    for (int i = 0; i < body->cloud_count; i++) {
        body->clouds[i].base += drop;
        body->clouds[i].top += drop;
    }
    // The bundled normal maps stand in for their bodies' heights.
    if (body->maps.normal && path_is_bundled(body->maps.normal))
        body->maps.normal = NULL;
}

bool cast_lower(Cast *cast, Scene *scene, const TraceSettings *settings, Error *error) {
    int count = 0;
    for (int i = 0; i < cast->count && count < MAX_TERRAINS; i++) {
        const Body *body = cast->bodies[i];
        const Terrain *terrain = &body->terrain;
        // The scene's own figures spare the reading of heights that are not needed.
        if (!terrain->source ||
            (terrain->high > terrain->low &&
             !matters(cast, i, scene, settings, fmax(terrain->high, 0) - fmin(terrain->low, 0))))
            continue;
        if (!(cast->reliefs[i] = relief_acquire(terrain->source, error)))
            return false;
        count++;
    }
    for (int i = 0; i < cast->count; i++)
        if (cast->reliefs[i])
            lower(&scene->bodies[cast->bodies[i] - scene->bodies], cast->reliefs[i]);
    return true;
}

void cast_release(Cast *cast) {
    for (int i = 0; i < cast->count; i++)
        relief_release(cast->reliefs[i]);
}
