// Directions towards where the light is: a bright sphere, a ring or the horizon. Each pdf is per steradian.
#include "math.glsl"

struct Cone {
    vec3 axis;
    float versine; // Of the half angle.
};

Cone cone_around(vec3 to_centre, float radius) {
    float distance_squared = max(length_squared(to_centre), TINY);
    float sine_squared = clamp(radius * radius / distance_squared, 1e-12, 1.0);
    return Cone(to_centre * inversesqrt(distance_squared), sine_squared / (1.0 + sqrt(1.0 - sine_squared)));
}

bool cone_holds(Cone cone, vec3 direction) {
    return length_squared(direction - cone.axis) < 2.0 * cone.versine;
}

float cone_pdf(Cone cone) {
    return 1.0 / (2.0 * PI * cone.versine);
}

// The part of a ring that a point on its planet can see. Points are uniform in azimuth and log radius.
struct Arc {
    vec3 viewpoint; // From the ring's centre.
    vec3 pole, middle;
    float inner, outer;
};

const float ARC_HALF_ANGLE_RAD = 1.2; // What a point at middle latitudes sees of Saturn's rings.

Arc arc_facing(vec3 viewpoint, vec3 pole, float inner, float outer) {
    vec3 outward = viewpoint - pole * dot(viewpoint, pole);
    bool at_pole = length_squared(outward) < 1e-6 * inner * inner;
    return Arc(viewpoint, pole, at_pole ? across(pole, vec2(1.0, 0.0)) : normalize(outward), inner, outer);
}

vec3 sample_arc(Arc arc, vec2 u) {
    float azimuth = (2.0 * u.y - 1.0) * ARC_HALF_ANGLE_RAD;
    vec3 outward = arc.middle * cos(azimuth) + cross(arc.pole, arc.middle) * sin(azimuth);
    return normalize(outward * arc.inner * pow(arc.outer / arc.inner, u.x) - arc.viewpoint);
}

// The pdf per area, 1 / (extent r^2), times distance^2 / cosine.
// `sampled` says that sample_arc() gave the direction, which rounding must then not push off the arc.
float arc_pdf(Arc arc, vec3 direction, bool sampled) {
    float mu = dot(direction, arc.pole);
    float steepness = max(abs(mu), 1e-7);
    float distance = -dot(arc.viewpoint, arc.pole) * sign(mu) / steepness;
    vec3 point = arc.viewpoint + distance * direction;
    float radius = length(point);
    bool held = distance > 0.0 && radius > arc.inner && radius < arc.outer &&
                dot(point, arc.middle) > radius * cos(ARC_HALF_ANGLE_RAD);
    float extent = 2.0 * ARC_HALF_ANGLE_RAD * log(arc.outer / arc.inner);
    return held || sampled ? square(distance / radius) / (extent * steepness) : 0.0;
}

// A band round the horizon, which holds the lit air and cloud that are seen from inside the Moon's umbra. The
// cosine from the zenith has a Laplace distribution. From higher up, the band lies lower and is wider.
struct Band {
    float middle, width;
};

const float BAND_REACH = 0.75; // Either way from its middle, where the distribution is cut off.

Band horizon_band(float lift) {
    float dip_rad = min(safe_sqrt(lift), 0.2);
    return Band(0.03 - 1.2 * dip_rad, 0.05 + 0.8 * dip_rad);
}

float sample_band(Band band, float u) {
    float side = 2.0 * u - 1.0;
    return band.middle +
           sign(side) * band.width * optical_depth_of(abs(side) * opacity_of(BAND_REACH / band.width));
}

float band_pdf(Band band, float cosine) {
    float away = abs(cosine - band.middle);
    return step(away, BAND_REACH) * exp(-away / band.width) /
           (4.0 * PI * band.width * opacity_of(BAND_REACH / band.width));
}
