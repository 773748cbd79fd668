// A model of the light that has scattered more than once, from what a shadow ray finds. It has the detail of
// the clouds and no noise, and is right to a few tens of percent; src/trace/calibration.h takes it from
// there.
#include "../physics/eddington.glsl"
#include "moonlight.glsl"
#include "segment.glsl"

layout(binding = UNIT_SKYLIGHT) uniform sampler2DArray skylight_tables;

// The clouds about a point, of which its own layer, if it has one, is kept apart.
struct CloudCover {
    float sun_depth;        // Optical, towards the Sun, through all.
    float own_sun_depth;    // The same through its own layer.
    float others_sun_depth; // And through the rest, with their forward peaks counted as not scattered.
    float above, below;     // Vertical transport depths of the rest, over the region.
    float own_regional;     // The same for its own layer, whole.
    float towers;           // Towards the Sun, in thick layers, beyond what `above` accounts for.
};

// The share of the scattering that delta-Eddington counts as none (Joseph et al. 1976).
float forward_share(GpuCloudLayer layer) {
    return square(max(layer.phase.asymmetry, 0.0));
}

// `breadth` is the share of the point's diffuse light that comes from beyond its own group of clouds.
CloudCover cloud_cover_at(GpuBody body, Point point, Chord chord, CloudStart start, bool is_lit,
                          Stride stride, float breadth) {
    // The light of a point in cloud depends on how deep it is, long after the beam is gone.
    const float DIFFUSING_DEPTH = 60.0, SHADING_DEPTH = 16.0;
    CloudCover cover = CloudCover(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0);
    CloudRay ray = cloud_ray(body, chord);
    for (int i = 0; i < CLOUD_LAYER_COUNT; i++) {
        GpuCloudLayer layer = layer_at(shell_of(body), i);
        bool own = i == start.layer;
        ray.first_top_lift = own ? start.top_lift : 0.0;
        float limit = own ? DIFFUSING_DEPTH : SHADING_DEPTH - (cover.sun_depth - cover.own_sun_depth);
        March march = march_layer(layer, ray, is_lit ? FAR : 0.0, layer.extinction * chord.slowness, limit,
                                  stride, -1.0);
        float thickness = layer.top_lift - layer.base_lift;
        float regional_cover = mix(march.covers.x, march.covers.y, breadth);
        float transport = regional_cover * 0.5 * layer.extinction * thickness * (1.0 - layer.phase.asymmetry);
        float typical_fill =
            mix(1.0, sqrt(amount_of_cover(layer, regional_cover) / TALLEST_FIELD), layer.relief);
        float share_below = saturate((point.lift - layer.base_lift) / max(typical_fill * thickness, TINY));
        cover.sun_depth += march.depth;
        cover.own_sun_depth += own ? march.depth : 0.0;
        cover.others_sun_depth += own ? 0.0 : march.depth * (1.0 - forward_share(layer));
        float above = own ? 0.0 : transport * (1.0 - share_below);
        cover.above += above;
        cover.below += own ? 0.0 : transport * share_below;
        cover.own_regional += own ? transport : 0.0;
        float slant = (1.0 - layer.phase.asymmetry) * min(march.depth, limit);
        cover.towers += layer.sheet_rise * max(slant - above / max(chord.past, 0.02), 0.0);
    }
    return cover;
}

// The light of clear air and of what shines on the body beside the Sun, as radiances that are even over the
// upper hemisphere. High up, most of it is by the horizon, which a level surface hardly sees.
struct Skylight {
    vec3 overhead, by_horizon;
};

// Of the air alone, under a source of this irradiance and height.
Skylight airlight_at(GpuBody body, Point point, float mu, vec3 irradiance) {
    vec2 place = vec2(0.5 + 0.5 * sign(mu) * sqrt(abs(mu)), sqrt(saturate(point.lift / body.top_lift)));
    vec2 size = vec2(SKYLIGHT_COLUMNS, SKYLIGHT_ROWS);
    vec4 texel = textureLod(skylight_tables, vec3((place * (size - 1.0) + 0.5) / size, shell_of(body)), 0.0);
    vec3 air = 2.0 * exp(texel.rgb) * irradiance;
    return Skylight(air * texel.a, air * (1.0 - texel.a));
}

Skylight skylight_at(GpuBody body, Point point, float open_share) {
    const float UMBRA_SHARE = 3e-4; // Of the open sky's light, what is left in a total eclipse.
    vec3 sunlight = view.sun_intensity / length_squared(body.to_sun);
    Skylight sky =
        airlight_at(body, point, sun_height(body, point.offset), (open_share + UMBRA_SHARE) * sunlight);
    if (HAS_MOONLIGHT) {
        float mu_moon = dot(normalize(point.offset), normalize(body.neighbour_offset));
        Skylight moonlit = airlight_at(body, point, mu_moon, body.moonlight * sunlight);
        sky = Skylight(sky.overhead + moonlit.overhead, sky.by_horizon + moonlit.by_horizon);
    }
    vec3 rings = RING_COUNT > 0 && body.ring != NOTHING ? ringshine_at(body, point.offset) : vec3(0.0);
    sky.overhead += (rings * sunlight + body.ambient_irradiance) / PI;
    return sky;
}

// Dust diffracts half of what it stops by only a few degrees, so that light is still the Sun's to the next
// grain.
vec3 aureole(GpuBody body, vec3 direction, Sunlight sun) {
    const float WIDELY_SCATTERED_SHARE = 0.55, TWICE_SCATTERED_ASYMMETRY = 0.8;
    vec3 open = sun.open_share * view.sun_intensity / length_squared(body.to_sun);
    vec3 diffracted = open * pow(max(sun.irradiance / max(open, TINY), TINY), vec3(WIDELY_SCATTERED_SHARE)) -
                      sun.irradiance;
    return max(diffracted, 0.0) *
           henyey_greenstein(TWICE_SCATTERED_ASYMMETRY, min(dot(direction, sun.direction), 1.0));
}

// Radiances from above and from below, each as if it were even over its hemisphere.
struct DiffuseLight {
    vec3 down, up;
    vec3 level; // From near the horizon: it lights the air, and the sides of clouds.
};

// Two streams through the region's clouds, by the adding method. The point's own layer shades the floor, but
// its own light is left to cloud_light.glsl.
DiffuseLight diffuse_light_at(GpuBody body, Point point, Sunlight sun, Skylight sky, CloudCover cover,
                              Ground ground) {
    const float SEA_ALBEDO = 0.05;         // Of its mirror, under a whole sky.
    const float BEAM_PER_TRANSPORT = 1.85; // 1 + g: delta-Eddington's optical depth over the transport depth.
    float mu_sun = max(dot(normalize(point.offset), sun.direction), 0.02);
    float unscattered = exp(-BEAM_PER_TRANSPORT * cover.above / mu_sun);
    // A tower's shadow is wide enough to darken the whole region, and some of the air that is seen from it.
    const float SHADED_AIR_SHARE = 0.3;
    vec3 beam = sun.irradiance * mu_sun / PI * diffuse_transmittance(cover.towers);
    float t_above = diffuse_transmittance(cover.above), t_own = diffuse_transmittance(cover.own_regional);
    vec3 arriving = beam * beam_transmittance(cover.above, mu_sun, unscattered) + sky.overhead * t_above;

    // Far clouds light a clear place too. The gains find by how much, but they need something to multiply.
    const float FAR_CLOUDS_SHARE = 0.02;
    arriving += CLOUD_LAYER_COUNT > 0 ? FAR_CLOUDS_SHARE * beam * t_above : vec3(0.0);

    vec3 albedo = min(mix(ground.albedo, body.water_albedo + SEA_ALBEDO, ground.water), 0.98);
    float t_below = diffuse_transmittance(cover.below);
    vec3 between = t_below / (1.0 - (1.0 - t_below) * albedo);
    vec3 floor_albedo = 1.0 - t_below + t_below * albedo * between;
    float t_ceiling = diffuse_transmittance(cover.above + cover.own_regional);
    vec3 up = (floor_albedo * arriving * t_ceiling / t_above + ground.emission * between) /
              (1.0 - (1.0 - t_ceiling) * floor_albedo);
    vec3 returned = (1.0 - t_above) * (up * t_own + (1.0 - t_own) * arriving);
    // Half of the horizon's glow is from air that clouds beneath the point may hide.
    float horizon_share =
        t_above * (0.5 + 0.5 * t_below) * diffuse_transmittance(SHADED_AIR_SHARE * cover.towers);
    return DiffuseLight(arriving - beam * unscattered + returned, up, sky.by_horizon * horizon_share);
}
