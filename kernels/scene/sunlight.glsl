// How much of the Sun a point sees.
#include "../physics/sun_disk.glsl"
#include "air.glsl"
#include "clouds.glsl"
#include "rings.glsl"

layout(binding = UNIT_REFRACTION) uniform sampler2D refraction_tables;

// Sunlight that the occluder's air lets through and bends, by distance from the shadow's axis.
vec3 refracted_share(GpuOccluder occluder, vec3 centre, SunRays rays) {
    vec3 axis = normalize(to_round(rays.axis, occluder.stretch));
    float outward = length(cross(centre, axis)) * occluder.inverse_table_radius;
    bool applies = occluder.refraction_row >= 0.0 && outward < 1.0 && dot(centre, axis) > 0.0;
    return applies ? textureLod(refraction_tables, vec2(outward, occluder.refraction_row), 0.0).rgb : vec3(0.0);
}

vec3 share_past(GpuOccluder occluder, vec3 offset, SunRays rays) {
    vec3 centre = to_round(occluder.offset - offset, occluder.stretch);
    vec3 share;
    for (int channel = 0; channel < 3; channel++) {
        vec3 direction = to_round(sun_direction(rays, channel), occluder.stretch);
        float speed_squared = HAS_FLATTENING != 0 ? length_squared(direction) : 1.0;
        bool blocked = dot(centre, direction) > 0.0 &&
                       length_squared(cross(centre, direction)) < square(occluder.radius) * speed_squared;
        share[channel] = blocked ? 0.0 : 1.0;
    }
    return HAS_REFRACTION != 0 ? share + refracted_share(occluder, centre, rays) : share;
}

vec3 share_past_other_bodies(GpuBody body, vec3 offset, SunRays rays) {
    vec3 share = vec3(1.0);
#if OCCLUDER_COUNT == 1
    if (body.occluder_count > 0)
        share = share_past(occluders[0], offset, rays);
#elif OCCLUDER_COUNT > 1
    int i = 0;
    do {
        if (i < body.occluder_count)
            share *= share_past(occluders[body.first_occluder + i], offset, rays);
    } while (++i < body.occluder_count);
#endif
    return share;
}

struct Sunlight {
    vec3 direction;
    vec3 irradiance;
};

// One sample of the direct light at a point in or near `body`. Air, clouds and rings use the green ray.
Sunlight sunlight_at(GpuBody body, vec3 offset, float lift, int own_ring, DiskPoints disk, bool blunt) {
    SunRays rays = sun_rays(body.to_sun - offset, view.sun_radius, disk);
    vec3 direction = sun_direction(rays, 1);
    Chord chord = chord_from(offset / body.radius, lift, direction, body.stretch);
    vec3 share = share_past_other_bodies(body, offset, rays) *
                 ring_transmittance(origin_near(body, offset), direction, rays.distance, own_ring);
    if (AIR_COMPONENT_COUNT > 0 && body.shell != NOTHING)
        share *= air_transmittance_to_space(body, chord);
    if (CLOUD_LAYER_COUNT > 0 && body.shell != NOTHING && !meets_ground(chord))
        share *= cloud_transmittance_to_space(body, chord, blunt, square(disk.radii.g));
    return Sunlight(direction, meets_ground(chord) ? vec3(0.0) : share * sun_irradiance(rays, view.sun_intensity));
}
