#include "trace/coverage.h"

#include "trace/pack/floats.h"

// From the point of a block that is tested to its furthest corner.
static double reach_px(const Coverage *coverage) {
    return (coverage->lens.projection == PROJECTION_CUBE ? 1.15 : 0.75) * coverage->block_px;
}

static void add_sphere(Coverage *coverage, Vec3 centre, double radius) {
    if (coverage->lens.projection == PROJECTION_ORTHOGRAPHIC) {
        coverage->cones[coverage->cone_count].axis = (Vec3){centre.x, centre.y, 0};
        coverage->cones[coverage->cone_count++].chord_squared =
            square((1 + 1e-5) * radius + reach_px(coverage) * coverage->lens.pixel_length);
        return;
    }
    const double block_rad = reach_px(coverage) * coverage->lens.pixel_rad;
    const double sine = (1 + 1e-5) * radius / vec_length(centre);
    if (sine >= 1) {
        coverage->everywhere = true;
        return;
    }
    coverage->cones[coverage->cone_count].axis = vec_unit(centre);
    coverage->cones[coverage->cone_count++].chord_squared =
        square(2 * sin(fmin(asin(sine) + block_rad, PI) / 2));
}

Coverage coverage_of(const PackedScene *packed, const Lens *lens, unsigned things, double block_px) {
    const GpuView *view = &packed->view;
    Coverage coverage = {.everywhere =
                             things & COVER_SKY && vec_max_component(vec_of(view->sky_radiance)) > 0,
                         .lens = *lens,
                         .block_px = block_px};
    coverage.everywhere |= lens->projection == PROJECTION_CUBE && lens->width_px < block_px;
    for (int i = 0; i < view->shown_body_count; i++) {
        const GpuBody *body = &packed->bodies[i];
        const double rings =
            body->ring == NOTHING || !(things & COVER_BODIES) ? 0 : packed->rings[body->ring].farthest;
        if (things & COVER_BODIES || (things & COVER_CALIBRATED && packed->is_calibrated[i]))
            add_sphere(&coverage, vec_of(body->centre),
                       fmax(body->radius * sqrt(1.0 + body->top_lift), rings));
    }
    if (things & COVER_SUN && packed->features.sees_sun)
        add_sphere(&coverage, vec_of(view->sun_centre), packed_sun_reach(packed, packed->features.corona));
    return coverage;
}

static bool is_near(const Coverage *coverage, PixelPoint point) {
    const Lens *lens = &coverage->lens;
    const Vec3 sight =
        lens->projection == PROJECTION_ORTHOGRAPHIC ? lens_origin(lens, point) : lens_ray(lens, point);
    for (int i = 0; i < coverage->cone_count; i++) {
        const Vec3 chord = vec_sub(sight, coverage->cones[i].axis);
        if (vec_dot(chord, chord) <= coverage->cones[i].chord_squared)
            return true;
    }
    return coverage->everywhere;
}

// A block may lie across two faces of a cube, so its top and bottom are tested.
bool coverage_touches(const Coverage *coverage, PixelPoint middle) {
    const double half = 0.499 * coverage->block_px;
    if (coverage->lens.projection == PROJECTION_CUBE)
        return is_near(coverage, (PixelPoint){middle.x, middle.y - half}) ||
               is_near(coverage, (PixelPoint){middle.x, middle.y + half});
    return lens_shows(&coverage->lens, middle, reach_px(coverage)) && is_near(coverage, middle);
}
