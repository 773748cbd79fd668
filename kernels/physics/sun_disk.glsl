// The Sun as a light: a sphere whose radiance falls as mu^alpha towards the limb.
#include "math.glsl"

// One point of the disk for each channel, on a shared azimuth. Each follows its own channel's limb
// darkening exactly, so the points carry no weights and open sunlight has no noise.
struct DiskPoints {
    vec3 radii;
    vec2 azimuth;
};

DiskPoints sample_sun_disk(vec3 limb_darkening, vec2 u) {
    vec3 mu_squared = exp2(log2(1.0 - u.x) * 2.0 / (limb_darkening + 2.0));
    return DiskPoints(sqrt(max(1.0 - mu_squared, 0.0)), on_circle(u.y));
}

// Relative to the disk's mean. It is also the density of sample_sun_disk() over the disk, times pi.
vec3 limb_profile(vec3 limb_darkening, float mu) {
    return (1.0 + 0.5 * limb_darkening) * exp2(limb_darkening * log2(max(mu, 1e-6)));
}

struct SunRays {
    vec3 axis, side;
    vec3 sines, cosines; // Of each channel's angle from the axis.
    float distance;
};

SunRays sun_rays(vec3 to_sun, float sun_radius, DiskPoints points) {
    SunRays rays;
    rays.distance = length(to_sun);
    rays.axis = to_sun / rays.distance;
    rays.side = across(rays.axis, points.azimuth);
    rays.sines = points.radii * min(sun_radius / rays.distance, 0.999);
    rays.cosines = sqrt(1.0 - rays.sines * rays.sines);
    return rays;
}

vec3 sun_direction(SunRays rays, int channel) {
    return rays.axis * rays.cosines[channel] + rays.side * rays.sines[channel];
}

// Radiance over density along the rays.
vec3 sun_irradiance(SunRays rays, vec3 intensity) {
    return intensity / (square(rays.distance) * rays.cosines.g);
}
