// Lee's eclipse: the Sun and each occluder are flat uniform disks on the sky. The formulas are arranged to
// survive real scale, where the Sun may be a thousandth of the occluder's size.
#include "maths.glsl"
#include "uniforms.glsl"

uniform vec4 u_occluders[MAX_OCCLUDERS]; // Centre and radius.
uniform int u_occluder_count;

// Drivers' asin is too coarse for small angles.
float angular_radius(float radius, float distance) {
    return atan(radius, sqrt(max((distance - radius) * (distance + radius), 0.0)));
}

// The part of a disk beyond a chord that lies `offset` from its centre.
float segment_area(float radius, float half_chord, float offset) {
    float angle = atan(half_chord, offset);
    float thin = square(radius) * (2.0 / 3.0) * cube(angle) * (1.0 - 0.2 * square(angle));
    return angle < 0.2 ? thin : square(radius) * angle - half_chord * offset;
}

float open_share(float sun, float occluder, float separation) {
    if (separation >= sun + occluder)
        return 1.0;
    if (separation <= abs(sun - occluder))
        return saturate(1.0 - square(occluder / sun));
    float offset = ((separation - occluder) * (separation + occluder) + square(sun)) / (2.0 * separation);
    float half_chord = sqrt(max(square(sun) - square(offset), 0.0));
    float lens = segment_area(sun, half_chord, offset) + segment_area(occluder, half_chord, separation - offset);
    return saturate(1.0 - lens / (PI * square(sun)));
}

float eclipse(vec3 position) {
    float open = 1.0;
#ifdef OCCLUDERS
    float sun = angular_radius(u_sun_radius, length(u_sun));
    for (int i = 0; i < u_occluder_count; i++) {
        vec3 to_centre = u_occluders[i].xyz - position;
        float separation = atan(length(cross(u_to_sun, to_centre)), dot(u_to_sun, to_centre));
        open *= open_share(sun, angular_radius(u_occluders[i].w, length(to_centre)), separation);
    }
#endif
    return open;
}
