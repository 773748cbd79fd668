// A point of a body's surface: its maps, its reflectance, and the directions to sample from it.
#include "../physics/cascade.glsl"
#include "../physics/reflectance.glsl"
#include "ground_hit.glsl"

layout(binding = UNIT_DAY) uniform sampler2D day_atlas;
layout(binding = UNIT_NIGHT) uniform sampler2D night_atlas;
layout(binding = UNIT_NORMAL) uniform sampler2D normal_atlas;
layout(binding = UNIT_WATER) uniform sampler2D water_atlas;

struct Ground {
    vec3 up;     // The normal of the ellipsoid, or of its terrain.
    vec3 normal; // With the normal map.
    vec3 albedo, emission;
    float water;
};

vec3 mapped_normal(GpuBody body, vec3 up, vec3 texel) {
    vec3 east = cross(body.pole, up);
    east *= inversesqrt(max(length_squared(east), TINY));
    vec3 tilt = 2.0 * texel - 1.0;
    return normalize(tilt.x * east + tilt.y * body.green_north * cross(up, east) + max(tilt.z, 1e-3) * up);
}

// Where a map is partly white, mountains gather the white on their peaks, which keeps the mean colour.
vec3 with_snow_on_peaks(vec3 albedo, TerrainSurface surface) {
    const float BARE = 0.1, SNOW = 0.8, SHARPEST = 5.0;
    float share = clamp((min(albedo.r, min(albedo.g, albedo.b)) - BARE) / (SNOW - BARE), 0.0, 0.9);
    float here = saturate(cascade_ramp(share, SHARPEST * surface.ruggedness, saturate(surface.summit)));
    vec3 bare = (albedo - share * SNOW) / (1.0 - share);
    bare.g = mix(bare.g, min(bare.g, bare.r), saturate(10.0 * share)); // Nothing is green at the snow line.
    return mix(min(bare * mix(surface.brightness, 1.0, share), 1.0), vec3(SNOW), here);
}

void add_terrain(inout Ground ground, GpuBody body, Point point) {
    GpuTerrain terrain = terrain_at(body.terrain);
    vec3 step = to_map(terrain, point.anchored);
    TerrainSurface surface = terrain_surface(
        terrain, step, terrain_footprint(terrain, body, distance(point.anchored, terrain.camera)));
    vec3 outward = to_round(normalize(to_round(point.offset, stretch_of(body))), stretch_of(body));
    vec3 uphill = mat3(terrain.to_map_x, terrain.to_map_y, terrain.to_map_z) * surface.gradient *
                  body.radius / (terrain.sphere_radii * length(terrain.map_anchor + step));
    vec3 normal = normalize(outward - (1.0 - ground.water) * uphill);
    ground.normal = normalize(ground.normal + normal - ground.up);
    ground.up = normal;
    // A white ground cannot get whiter, so its colour varies less.
    float headroom = saturate(2.0 - 2.0 * max(ground.albedo.r, max(ground.albedo.g, ground.albedo.b)));
    surface.brightness = mix(1.0, surface.brightness, headroom);
    ground.albedo = HAS_DAY_MAPS != 0 && terrain.snowy > 0.0 ? with_snow_on_peaks(ground.albedo, surface)
                                                             : ground.albedo * surface.brightness;
}

// With `is_on_it` false, this is the ground beneath the point, as it is over a wide area.
Ground ground_at(GpuBody body, Point point, bool is_on_it) {
    vec3 offset = point.offset, in_round = to_round(offset, stretch_of(body));
    vec3 up = normalize(to_round(in_round, stretch_of(body)));
    vec3 mapped = HAS_FLATTENING == 0 || body.map_roundings == 2 ? up
                  : body.map_roundings == 1                      ? in_round
                                                                 : offset;
    vec2 coordinates = map_coordinates(to_local(mapped, body.meridian, body.pole));
    Ground ground = Ground(up, up, body.albedo, vec3(0.0), 0.0);
#if HAS_DAY_MAPS
    ground.albedo *= read_map(day_atlas, body.day_map, coordinates).rgb;
#endif
#if HAS_SEASONS
    const float WINTER_FROM_SINE = 0.1, WINTER_FULL_SINE = 0.7; // Latitudes of 6 and 44 degrees.
    ground.albedo *=
        mix(vec3(1.0), body.winter_tint,
            smoothstep(WINTER_FROM_SINE, WINTER_FULL_SINE, body.winter_side * dot(up, body.pole)));
#endif
#if HAS_NIGHT_MAPS
    const float LIGHTS_ON_SINE = -0.07, LIGHTS_OFF_SINE = 0.02; // The Sun at -4 and +1 degrees.
    float lit =
        mix(1.0, body.emission_by_day, smoothstep(LIGHTS_ON_SINE, LIGHTS_OFF_SINE, sun_height(body, offset)));
    ground.emission = lit * body.emission * read_map(night_atlas, body.night_map, coordinates).rgb;
#endif
#if HAS_NORMAL_MAPS
    if (body.normal_map.x > 0.0)
        ground.normal = mapped_normal(body, up, read_map(normal_atlas, body.normal_map, coordinates).rgb);
#endif
#if HAS_WATER_MAPS
    ground.water = read_map(water_atlas, body.water_map, coordinates).r;
#endif
    if (has_terrain(body) && is_on_it)
        add_terrain(ground, body, point);
    return ground;
}

// For steering samples.
float typical_albedo(Ground ground) {
    return luminance(ground.albedo) * (1.0 - ground.water);
}

// Roughly, what sunlit slopes send to the ground among them. A horizon of slope s hides s^2 / (1 + s^2) of
// its sky, and `horizon_slope` is that of the highest part.
float terrain_irradiance(GpuBody body, vec3 offset, Ground ground, float horizon_slope, float open_share) {
    float slope = 0.5 * horizon_slope;
    float mu_sun = saturate(sun_height(body, offset) + 0.3 * min(slope, 0.3));
    return open_share * body.sun_irradiance * mu_sun * typical_albedo(ground) * square(slope) /
           (1.0 + square(slope));
}

// The BRDF times the light's cosine. A normal map may face away from the view, so that cosine has a floor.
vec3 land_reflectance(GpuBody body, Ground ground, vec3 to_view, vec3 to_light) {
    float mu_light = max(dot(ground.normal, to_light), 1e-9);
    float mu_view = max(dot(ground.normal, to_view), 0.02);
    float phase_rad = angle_from_cosine(dot(to_view, to_light));
    if (HAS_REGOLITH != 0 && body.law == LAW_REGOLITH)
        return ground.albedo * regolith(mu_light, mu_view, phase_rad);
    if (HAS_GIANTS != 0 && body.law == LAW_GIANT)
        return giant_planet(ground.albedo, mu_light, mu_view, phase_rad);
    return ground.albedo * mu_light / PI;
}

// The BRDF times the light's cosine, and the pdf, per steradian, with which sample_ground() gives that
// direction.
struct Response {
    vec3 value;
    float pdf;
};

// Of the samples on open water; the rest are for the light from beneath it.
const float GLINT_PROBABILITY = 0.6;

Response ground_response(GpuBody body, Ground ground, vec3 to_view, vec3 to_light) {
    float mu_light = dot(ground.up, to_light);
    if (mu_light <= 1e-7)
        return Response(vec3(0.0), 0.0);
    Response response = Response(land_reflectance(body, ground, to_view, to_light), mu_light / PI);
#if HAS_WATER_MAPS
    float mu_view = max(dot(ground.up, to_view), 1e-4);
    float twice_incidence = max(length(to_view + to_light), 1e-6);
    // A coast's slope may face away from the view.
    float mu_facet = max(dot(ground.up, to_view) + mu_light, 0.0) / twice_incidence;
    vec3 sea = body.water_albedo * mu_light / PI +
               glint(body.slope_variance, mu_light, mu_view, mu_facet, 0.5 * twice_incidence);
    float mirrored = facet_pdf(body.slope_variance, mu_facet) / (2.0 * twice_incidence);
    response.value = mix(response.value, sea, ground.water);
    response.pdf = mix(response.pdf, mirrored, GLINT_PROBABILITY * ground.water);
#endif
    return response;
}

// Roughly, the radiance that the ground sends to the view under an even sky of radiance 1. Waves turn their
// faces towards a low view, by about their RMS slope.
vec3 sky_reflectance(GpuBody body, Ground ground, vec3 to_view) {
    float mirror = water_fresnel(min(sqrt(square(dot(ground.up, to_view)) + body.slope_variance), 1.0));
    return HAS_WATER_MAPS != 0 ? mix(ground.albedo, body.water_albedo + mirror, ground.water) : ground.albedo;
}

bool picks_glint(Ground ground, float u) {
    return HAS_WATER_MAPS != 0 && u < GLINT_PROBABILITY * ground.water;
}

// The cosine, from `ground.up`, of the new direction or of the facet that mirrors it.
float sample_ground(GpuBody body, bool glinting, float u) {
    return glinting ? sample_facet(body.slope_variance, u) : sqrt(1.0 - u);
}
