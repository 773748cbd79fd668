// Cloud layers. Cover sets the height of the cloud's top and its density, whose product is the column's
// optical depth. Rays are tracked only inside a layer, from column to column: between two, the top and
// the density are linear, so that depth is integrated and inverted in closed form with no null collisions.
#include "../physics/chord.glsl"
#include "../physics/phase.glsl"
#include "billows.glsl"
#include "tables.glsl"

layout(binding = UNIT_CLOUDS) uniform sampler2D cloud_atlas;

// Breaks the map's cover into heaps and gaps, and keeps its mean.
float billowed_cover(GpuCloudLayer layer, vec3 local, float cover) {
    vec3 tiles = local * layer.billow_frequency;
    float noise = billows(tiles);
#if HAS_FINE_BILLOWS
    noise = saturate(noise + 0.3 * (billows(tiles.yzx * 7.3) - 0.5));
#endif
    float heaps = 4.0 * noise * noise * noise - 1.0;
    float ripples = 2.0 * noise - 1.0;
    return cover +
           layer.billow_strength * min(cover, 1.0 - cover) * mix(heaps, ripples, saturate(2.0 * cover));
}

struct Column {
    float top_lift;
    float density;
    float ceiling_lift; // A local bound: billows that grow from this cover stay below it.
};

Column cloud_column(GpuCloudLayer layer, vec3 local) {
#if HAS_CLOUD_MAPS
    vec2 coordinates = map_coordinates(local);
    float cover =
        read_map(cloud_atlas, layer.map, vec2(fract(coordinates.x + layer.map_shift), coordinates.y)).r;
    float ceiling = mix(layer.base_lift, layer.top_lift, mix(1.0, min(2.0 * sqrt(cover), 1.0), layer.relief));
#if HAS_BILLOWS
    cover = saturate(billowed_cover(layer, local, cover));
#endif
    float fill = mix(1.0, sqrt(cover), layer.relief);
    return Column(mix(layer.base_lift, layer.top_lift, fill), cover / max(fill, 1e-6), ceiling);
#else
    return Column(layer.top_lift, 1.0, layer.top_lift);
#endif
}

struct March {
    float x;
    float depth_left; // In units of x times density. 0 once the ray has collided.
    Column column;    // At x.
};

// Advances to `end`, or to the collision before it.
March cross_columns(March march, float end, Column far, float lowest_lift) {
    Column near = march.column;
    float inverse_span = 1.0 / max(end - march.x, 1e-12);
    // Where the ray's lift, a parabola in x, is under the straight top.
    float middle = 0.5 * (far.top_lift - near.top_lift) * inverse_span;
    float reach = safe_sqrt(middle * (middle - 2.0 * march.x) + near.top_lift - lowest_lift);
    float entry = clamp(middle - reach, march.x, end);
    float inside = clamp(middle + reach, march.x, end) - entry;

    float gradient = (far.density - near.density) * inverse_span;
    float density = near.density + gradient * (entry - march.x);
    float depth = inside * (density + 0.5 * gradient * inside);
    if (depth <= march.depth_left)
        return March(end, march.depth_left - max(depth, 0.0), far);
    float final_density = safe_sqrt(density * density + 2.0 * gradient * march.depth_left);
    float x = entry + min(2.0 * march.depth_left / max(density + final_density, TINY), inside);
    return March(x, 0.0,
                 Column(near.top_lift + 2.0 * middle * (x - march.x), final_density, far.ceiling_lift));
}

// Strides start at `first` times the layer's step, and grow: far clouds matter less to a scattered ray.
struct Pace {
    float first, growth;
    int step_count;
};

// Billows need short steps, but only from a ray that is near them.
float step_at(GpuCloudLayer layer, Chord chord, March march) {
#if HAS_BILLOWS
    float lift = lift_at(chord, march.x), thickness = max(layer.top_lift - layer.base_lift, TINY);
    float to_ceiling = (lift - march.column.ceiling_lift) / max(2.0 * abs(march.x), 1e-6);
    float near_tops = layer.step_radii * (1.0 + 2.0 * saturate((lift - march.column.top_lift) / thickness));
    return min(max(to_ceiling, near_tops), layer.map_step_radii);
#else
    return layer.step_radii;
#endif
}

// Goes on to `end`, unless `depth` runs out or the steps do. The chord is in the body's own axes.
March march_layer(GpuCloudLayer layer, Chord chord, float end, float depth, Pace pace) {
    float outer = half_length(chord, layer.top_lift), inner = half_length(chord, layer.base_lift);
    float last = min(end, end < inner ? -inner : outer);
    float start = max(chord.start, -outer);
    start = min(start >= -inner ? max(start, inner) : start, last);
    // A ray that misses the layer is sent to one cached texel.
    vec3 closest = start < last ? chord.closest : vec3(1.0),
         direction = start < last ? chord.direction : vec3(0.0);
    March march = March(start, depth, cloud_column(layer, closest + start * direction));
    float stride = pace.first * inversesqrt(max(1.0 + chord.lowest_lift, 1e-6));
    int steps = 0;
    do {
        bool beneath = march.x >= -inner && march.x < inner;
        float wall = march.x < -inner && inner > 0.0 ? -inner : last;
        float next = min(beneath ? inner : min(march.x + stride * step_at(layer, chord, march), wall), last);
        Column far = cloud_column(layer, closest + next * direction);
        march =
            beneath ? March(next, march.depth_left, far) : cross_columns(march, next, far, chord.lowest_lift);
        stride *= pace.growth;
    } while (++steps < pace.step_count && march.x < last && march.depth_left > 0.0);
    return March(march.x < last || march.depth_left <= 0.0 ? march.x : end, march.depth_left, march.column);
}

Chord in_body_axes(Chord chord, GpuBody body) {
    chord.closest = to_local(chord.closest, body.meridian, body.pole);
    chord.direction = to_local(chord.direction, body.meridian, body.pole);
    return chord;
}

// The cosine above which peaks are flattened; 1 to keep them. A low Sun needs more of the peak, since a small
// turn then changes how far its light has to go.
float bluntness_at(GpuBody body, vec3 offset, bool blunt) {
    return blunt ? mix(view.dusk_cap_cosine, view.noon_cap_cosine, saturate(sun_height(body, offset))) : 1.0;
}

struct CloudOptics {
    Lobe lobe;
    vec3 albedo;
    float extinction; // Per body radius, at density 1.
};

CloudOptics layer_optics(GpuCloudLayer layer, float cap_cosine) {
    Lobe lobe = layer.can_blunt != 0 && cap_cosine < 1.0 ? blunt_lobe(layer.asymmetry, cap_cosine)
                                                         : whole_lobe(layer.rayleigh != 0, layer.asymmetry);
    vec3 remaining = 1.0 - layer.albedo * (1.0 - lobe.kept_share);
    return CloudOptics(lobe, layer.albedo * lobe.kept_share / remaining,
                       max(layer.extinction * remaining.g, 1e-9));
}

// Past a certain depth the ray is stopped at random, in place of being dimmed further. `u` is for that, and
// for the length of the steps.
float cloud_transmittance_to_space(GpuBody body, Chord chord, float cap_cosine, vec2 u) {
    const float SURE_DEPTH = 2.5;
    Chord local = in_body_axes(chord, body);
    Pace pace = Pace(0.75 + 0.5 * u.y, 2.0, view.shadow_steps);
    float limit = SURE_DEPTH + depth_of(u.x), depth_left = limit;
    for (int i = 0; i < CLOUD_LAYER_COUNT; i++) {
        GpuCloudLayer layer = layer_at(shell_of(body), i);
        float extinction = layer_optics(layer, cap_cosine).extinction * chord.slowness;
        depth_left = extinction * march_layer(layer, local, FAR, depth_left / extinction, pace).depth_left;
    }
    return depth_left > 0.0 ? exp(-min(limit - depth_left, SURE_DEPTH)) : 0.0;
}
