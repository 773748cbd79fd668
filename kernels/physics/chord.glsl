// Rays in a body's round space, where its flattened ground is the unit sphere.
//
// Height is carried as lift = r^2 - 1, apart from the position: 2 m above the Earth r is 1.0000003, which
// a float cannot hold, but the lift is 6.3e-7 with all its digits.
#include "math.glsl"

// `stretch` is the pole times sqrt(1 / (1 - flattening) - 1). The result is in the unit of `v`.
vec3 to_round(vec3 v, vec3 stretch) {
#if HAS_FLATTENING
    return v + stretch * dot(stretch, v);
#else
    return v;
#endif
}

// A point on a chord is x, its signed distance past the closest approach to the centre.
struct Chord {
    vec3 closest;
    vec3 direction;
    float lowest_lift; // Negative if the line meets the ground.
    float start;
    float slowness; // True length of a unit step in x, in body radii.
};

Chord chord_from(vec3 offset_radii, float lift, vec3 direction, vec3 stretch) {
    Chord chord;
    vec3 point = to_round(offset_radii, stretch);
    vec3 velocity = to_round(direction, stretch);
    chord.slowness = HAS_FLATTENING != 0 ? inversesqrt(length_squared(velocity)) : 1.0;
    chord.direction = velocity * chord.slowness;
    chord.start = dot(point, chord.direction);
    chord.closest = point - chord.start * chord.direction;
    chord.lowest_lift = lift - square(chord.start);
    return chord;
}

float lift_at(Chord chord, float x) {
    return max(chord.lowest_lift + x * x, 0.0);
}

// The positive x at which the chord has this lift; 0 if it stays above.
float half_length(Chord chord, float lift) {
    return safe_sqrt(lift - chord.lowest_lift);
}

bool meets_ground(Chord chord) {
    return chord.start < 0.0 && chord.lowest_lift < 0.0;
}

float altitude_radii(float lift) {
    return lift / (1.0 + sqrt(1.0 + lift));
}

// How a ray passes a sphere that may be very far off. The cross product takes the place of the usual
// difference of two huge squares.
struct Approach {
    float distance; // To the closest point.
    vec3 offset;    // Of that point, from the centre.
};

Approach approach(vec3 to_centre, vec3 direction) {
    return Approach(dot(to_centre, direction), cross(direction, cross(direction, to_centre)));
}

// Where the ray enters and leaves a spheroid, measured from its closest point; x >= y if it misses.
vec2 spheroid_span(vec3 closest_offset, vec3 direction, vec3 stretch, float radius_squared) {
#if HAS_FLATTENING
    vec3 point = to_round(closest_offset, stretch);
    vec3 velocity = to_round(direction, stretch);
    float inverse_speed_squared = 1.0 / length_squared(velocity);
    float middle = -dot(point, velocity) * inverse_speed_squared;
    float reach_squared =
        (radius_squared - length_squared(point + middle * velocity)) * inverse_speed_squared;
#else
    float middle = 0.0;
    float reach_squared = radius_squared - length_squared(closest_offset);
#endif
    return middle + vec2(-1.0, 1.0) * safe_sqrt(reach_squared);
}
