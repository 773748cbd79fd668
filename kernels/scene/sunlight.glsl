// How much of the Sun a point sees.
#include "../physics/sun_disk.glsl"
#include "air.glsl"
#include "bending.glsl"
#include "ground_hit.glsl"
#include "rings.glsl"

layout(binding = UNIT_REFRACTION) uniform sampler2D refraction_tables;

// Sunlight that the occluder's air lets through and bends, by distance from the shadow's axis.
vec3 refracted_share(GpuOccluder occluder, vec3 offset, Diameter diameter) {
    vec3 centre = to_round(occluder.offset - offset, stretch_of(occluder));
    vec3 axis = normalize(to_round(diameter.axis, stretch_of(occluder)));
    float outward = length(cross(centre, axis)) * occluder.inverse_table_radius;
    bool applies =
        HAS_REFRACTION != 0 && occluder.refraction_row >= 0.0 && outward < 1.0 && dot(centre, axis) > 0.0;
    return applies ? textureLod(refraction_tables, vec2(outward, occluder.refraction_row), 0.0).rgb
                   : vec3(0.0);
}

vec2 span_hidden_by(GpuBody body, int index, vec3 offset, Diameter diameter) {
    GpuOccluder occluder = occluder_at(body.first_occluder + index);
    return index < body.occluder_count
               ? hidden_span(diameter, occluder.offset - offset, occluder.radius, stretch_of(occluder))
               : vec2(0.0);
}

// Whether the terrain of an occluder is in the way.
bool meets_rough_occluder(GpuBody body, vec3 offset, vec3 direction) {
    bool met = false;
    for (int i = 0; i < OCCLUDER_COUNT; i++) {
        GpuOccluder occluder = occluder_at(body.first_occluder + i);
        GpuBody other = body_at(occluder.rough_body);
        Approach pass = approach(occluder.offset - offset, direction);
        vec3 start = pass.offset - min(pass.distance, other.radius * sqrt(1.0 + other.top_lift)) * direction;
        Point point = Point(start, length_squared(to_round(start / other.radius, stretch_of(other))) - 1.0,
                            start - terrain_at(other.terrain).anchor);
        if (i < body.occluder_count && occluder.rough_body != NOTHING)
            met = meets_ground(other, point, direction, chord_near(other, point, direction), MARCH_ECLIPSE);
        if (met || i + 1 >= body.occluder_count)
            break;
    }
    return met;
}

struct SunSample {
    vec3 points; // On the diameter.
    vec3 share;  // That gets past other bodies.
};

// The body that hides the most of the diameter is integrated exactly, and the points are drawn from what it
// leaves. So a penumbra is smooth from the first samples, and overlapping shadows are still right.
SunSample sample_past_bodies(GpuBody body, vec3 offset, Diameter diameter, float u) {
    if (OCCLUDER_COUNT == 0)
        return SunSample(sample_diameter(view.limb_darkening, vec3(u)), vec3(1.0));
    vec2 widest = vec2(0.0);
    int chief = 0, i = 0;
    int first = OCCLUDER_COUNT, last = 0; // Of those that may change the light.
    do {
        vec2 span = span_hidden_by(body, i, offset, diameter);
        if (span.y - span.x > widest.y - widest.x) {
            widest = span;
            chief = i;
        }
        if (span.y > span.x ||
            (HAS_REFRACTION != 0 && occluder_at(body.first_occluder + i).refraction_row >= 0.0)) {
            first = min(first, i);
            last = i;
        }
    } while (HAS_OVERLAPS != 0 && ++i < body.occluder_count);
    vec3 below = light_below(view.limb_darkening, widest.x);
    vec3 hidden = light_below(view.limb_darkening, widest.y) - below;
    vec3 open = u * (1.0 - hidden);
    vec3 points = sample_diameter(view.limb_darkening, open + hidden * step(below, open));

    vec3 share = vec3(1.0);
    i = HAS_OVERLAPS != 0 ? min(first, last) : 0;
    do {
        vec2 span = HAS_OVERLAPS != 0 ? span_hidden_by(body, i, offset, diameter) : widest;
        vec3 direct = i == chief
                          ? 1.0 - hidden
                          : 1.0 - vec3(greaterThan(points, span.xxx)) * vec3(lessThan(points, span.yyy));
        if (i < body.occluder_count)
            share *= direct + refracted_share(occluder_at(body.first_occluder + i), offset, diameter);
    } while (HAS_OVERLAPS != 0 && ++i <= last);
    if (HAS_ROUGH_OCCLUDERS != 0 && meets_rough_occluder(body, offset, sun_direction(diameter, points.g)))
        share = vec3(0.0);
    return SunSample(points, share);
}

struct Sunlight {
    vec3 direction;
    vec3 irradiance;  // Facing the Sun.
    float open_share; // What other bodies and rings leave of it.
    Chord chord;      // Towards it.
};

// One sample of the direct light at a point in or near `body`, but for its clouds. Air and rings use the
// green ray.
Sunlight sunlight_at(GpuBody body, Point point, int own_ring, bool heeds_terrain, vec2 u) {
    vec3 offset = point.offset;
    Diameter diameter = sun_diameter(body.to_sun - offset, view.sun_radius, on_circle(0.5 * u.x));
    SunSample sun = sample_past_bodies(body, offset, diameter, u.y);
    vec3 direction = sun_direction(diameter, sun.points.g);
    vec3 share =
        sun.share * ring_transmittance(origin_near(body, offset), direction, diameter.distance, own_ring);
    float open_share = share.g;
    Bend bend = bend_of(body, chord_near(body, point, direction), true);
    vec3 irradiance = bend.magnification * share * sun_irradiance(diameter, direction, view.sun_intensity);
    if (HAS_BENDING != 0)
        direction = normalize(direction + bend.tangent * upward_across(body, offset, direction));
    Chord chord = bent_chord(chord_near(body, point, direction), bend);
    if (AIR_COMPONENT_COUNT > 0 && body.shell != NOTHING)
        irradiance *= air_transmittance_to_space(body, chord);
    bool is_hidden = HAS_TERRAIN_SHADOWS != 0 && heeds_terrain
                         ? meets_ground(body, point, direction, chord, MARCH_SHADOW)
                         : meets_sphere(chord);
    return Sunlight(direction, is_hidden ? vec3(0.0) : irradiance, open_share, chord);
}
