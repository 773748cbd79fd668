// Much of a planet's detail runs one way within a pixel: a limb, a ringlet, a giant's bands, a terminator.
// Samples are spread best across that grain. A wrong guess at it costs nothing, since they stay even.
#include "../physics/lens.glsl"
#include "../physics/pixel_warp.glsl"
#include "../scene/search.glsl"

// A kernel whose result goes as the path's throughput defines this as 1.
#ifndef WEIGHS_SAMPLES
#define WEIGHS_SAMPLES 0
#endif

// A pixel's middle ray, and how it changes for a step to the right and one down.
struct PixelRay {
    vec3 origin, direction;
    mat2x3 shift, turn;
};

PixelRay pixel_ray(vec2 middle_px) {
    vec3 direction = lens_ray(PROJECTION, view.lens, middle_px);
    const float STEP_PX = 0.25;
    return PixelRay(lens_origin(view.lens, view.pixel_length, middle_px), direction,
                    mat2x3(view.pixel_length, 0.0, 0.0, 0.0, -view.pixel_length, 0.0),
                    mat2x3(lens_ray(PROJECTION, view.lens, middle_px + vec2(STEP_PX, 0.0)) - direction,
                           lens_ray(PROJECTION, view.lens, middle_px + vec2(0.0, STEP_PX)) - direction) /
                        STEP_PX);
}

// Per pixel, for a field with `gradient` on a surface with `normal`, up to a factor.
vec2 gradient_on_surface(PixelRay ray, vec3 gradient, vec3 normal) {
    vec3 seen = gradient * dot(normal, ray.direction) - normal * dot(gradient, ray.direction);
    return seen * (ray.shift + ray.turn);
}

bool may_show(PixelRay ray, Approach pass, float radius) {
    return pass.distance > 0.0 &&
           length(pass.offset) < radius + view.pixel_length + pass.distance * view.lens.z;
}

void keep_if_foremost(PixelRay ray, vec4 bounds, int index, inout int foremost, inout float nearest) {
    Approach pass = approach(bounds.xyz - ray.origin, ray.direction);
    if (may_show(ray, pass, sqrt(bounds.w)) && pass.distance < nearest) {
        nearest = pass.distance;
        foremost = index;
    }
}

// The nearest body that may show in the pixel, or else the first.
int foremost_body(PixelRay ray) {
    int foremost = 0;
    float nearest = FAR;
#define KEEP_IF_FOREMOST(i) keep_if_foremost(ray, bounds_at(i), i, foremost, nearest);
    EACH_BODY(KEEP_IF_FOREMOST)
    return foremost;
}

struct Grain {
    vec2 across;     // A direction in the picture, of any length.
    vec2 air;        // The shares of the pixel, that way, at which a limb's air begins and ends.
    float air_share; // Of the samples, those that go there on purpose.
};

const Grain NO_GRAIN = Grain(vec2(1.0, 0.0), vec2(0.0), 0.0);

// Against the light, air that is thinner than a pixel may give all of it, unless the Sun itself shows there.
float limb_air_share(GpuBody body, PixelRay ray, float pixel_radii) {
    const float MOST_SHARE = 0.75, BACKLIT_FROM_COSINE = 0.94, BACKLIT_COSINE = 0.99, THICKEST_PX = 2.0;
    Approach sun = approach(view.sun_centre - ray.origin, ray.direction);
    bool is_thin = body.shell != NOTHING && altitude_radii(body.top_lift) < THICKEST_PX * pixel_radii;
    return WEIGHS_SAMPLES != 0 && SHELL_COUNT > 0 && is_thin && !may_show(ray, sun, view.sun_radius)
               ? MOST_SHARE * smoothstep(BACKLIT_FROM_COSINE, BACKLIT_COSINE,
                                         dot(ray.direction, normalize(body.to_sun)))
               : 0.0;
}

Grain grain_at(vec2 middle_px) {
    PixelRay ray = pixel_ray(middle_px);
    Origin origin = Origin(ray.origin, vec3(0.0));
    GpuBody body = body_at(foremost_body(ray));
    Approach pass = approach(from_origin(origin, body.centre, body.centre_low), ray.direction);
    vec3 along = normalize(to_round(ray.direction, stretch_of(body)));
    vec3 closest = to_round(pass.offset, stretch_of(body)) / body.radius;
    closest -= along * dot(along, closest);
    float impact = length(closest);
    vec2 outward = to_round(closest, stretch_of(body)) * (ray.shift + pass.distance * ray.turn) /
                   (body.radius * max(impact, 1e-9));
    float pixel_radii = length(outward), top = sqrt(1.0 + body.top_lift);
    if (impact > 1.0 - pixel_radii && (RING_COUNT == 0 || impact < top + pixel_radii)) {
        float sag = 0.25 * square(pixel_radii); // Of the limb, from its tangent, by the pixel's corner.
        vec2 air =
            vec2(square_share_below(outward, 1.0 - sag - impact), square_share_below(outward, top - impact));
        return Grain(outward, air, pass.distance > 0.0 ? limb_air_share(body, ray, pixel_radii) : 0.0);
    }

    Hit ring = hit_ring(body.ring, origin, ray.direction);
    bool on_ring =
        RING_COUNT > 0 && (impact > 1.0 || (ring.distance < pass.distance && body.ring != NOTHING));
    vec3 up = to_round(closest - along * safe_sqrt(1.0 - square(impact)), stretch_of(body));
    vec3 gradient = on_ring ? ring.offset : body.law == LAW_GIANT ? body.pole : normalize(body.to_sun);
    return Grain(gradient_on_surface(ray, gradient, on_ring ? ring_at(body.ring).pole : up), vec2(0.0), 0.0);
}

// A point of the pixel, from 0 to 1, and its weight.
vec3 point_in_pixel(Grain grain, vec2 u) {
    float weight = crowd_into(grain.air, grain.air_share, u.x);
    return vec3(square_point_along(grain.across, u), weight);
}
