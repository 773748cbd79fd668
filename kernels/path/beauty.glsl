// One step of a light path: cross a segment, gather the sunlight along it, and go on from one point of it.
#include "control_variate.glsl"
#include "direct_light.glsl"
#include "tracking.glsl"

// The probabilities of going on from the middle or the end. Dark ground gets few paths: the air above it
// needs them. From the shade, the light lies beyond where a march pauses.
vec2 branch_probabilities(GpuPath path, Segment segment, Ground ground) {
    const float BLACK_GROUND_WORTH = 0.12, WORTH_PER_ALBEDO = 0.6; // Tuned for efficiency on the Earth.
    const float PAUSE_WORTH = HAS_SHADED_CAMERA != 0 ? 2.5 : 1.0;
    float end_worth = segment.end_kind == END_SPACE   ? 0.0
                      : segment.end_kind == END_PAUSE ? PAUSE_WORTH
                      : segment.end_kind == END_GROUND
                          ? min(BLACK_GROUND_WORTH + WORTH_PER_ALBEDO * typical_albedo(ground), 1.0)
                          : 1.0;
    vec2 masses = vec2(dot(path.throughput, segment.middle_weight),
                       end_worth * dot(path.throughput, segment.end_weight));
    return masses.x + masses.y > 1e-20 ? masses / (masses.x + masses.y) : vec2(0.0);
}

// Russian roulette, by what the path may still bring next to what it has, so that dark pixels keep their
// paths (after Vorba and Krivanek 2016). The bounds limit the weight of a survivor, and the length of a dark
// walk. A path that is aimed at a small source has a low throughput, but will find `brightness` times the
// light.
float survival_probability(GpuPath path, IndirectIrradiance indirect, float brightness) {
    const float LEAST_KEPT_THROUGHPUT = HAS_SHADED_CAMERA * CLOUD_LAYER_COUNT != 0 ? 0.02 : 2e-3,
                MOST_KEPT_THROUGHPUT = 32.0;
    float strength = brightness * max(path.throughput.r, max(path.throughput.g, path.throughput.b));
    float worthwhile = sqrt(PI * abs(luminance(path.radiance)) / max(total(indirect), TINY));
    return total(indirect) > 0.0
               ? min(strength / clamp(worthwhile, LEAST_KEPT_THROUGHPUT, MOST_KEPT_THROUGHPUT), 1.0)
               : 0.0;
}

// Moves the path to a vertex and on from it. Whether it survives.
bool bounce(inout GpuPath path, int kind, GpuBody body, Segment segment, Ground ground, Sunlight sun,
            SamplePoint u) {
    Point point = kind == AT_AIR || kind == AT_RING ? segment.middle : segment.end;
    bool in_open = kind == AT_GROUND && body.top_lift == 0.0;
    move_to(path, point);
    path.optical_depth = kind == AT_RING    ? segment.middle_depth
                         : kind == AT_CLOUD ? optical_depth_of(u.flight)
                                            : 0.0;
    path.layer = segment.cloud.layer;
    path.flags =
        PATH_SCATTERED | (truncates_peaks(path, body) ? PATH_TRUNCATED : 0u) | (in_open ? 0u : PATH_INSIDE);

    ControlVariate control = control_variate_at(path, body, segment.cloud, ground, sun);
    bool controlled = HAS_CONTROL_VARIATE != 0 && kind == AT_CLOUD && sum(control.irradiance) > 0.0;
    if (controlled)
        path.radiance +=
            path.throughput * control_mean(control, segment.cloud.lobe, path.direction, u.direction);

    IndirectIrradiance indirect = indirect_irradiance_at(kind, body, path.offset, sun.open_share);
    bool among_hills = has_terrain(body) && kind == AT_GROUND;
    indirect.hills =
        among_hills ? terrain_irradiance(body, path.offset, ground, segment.horizon_slope, sun.open_share)
                    : 0.0;
    float brightness = scatter(path, kind, body, segment, ground, indirect, u);
    // All of the hills' light comes from under their horizon.
    float rise = dot(normalize(path.offset), path.direction), horizon = square(segment.horizon_slope);
    indirect.hills *= rise * abs(rise) * (1.0 + horizon) < horizon ? 4.0 + 4.0 / max(horizon, 1e-4) : 0.0;
    // Roulette would undo the control variate's work, so it ends only walks that are nearly spent. A preview
    // stops short, and keeps the prediction for the rest.
    const float SPENT_THROUGHPUT = 1.0 / 16.0;
    float p_survival = controlled ? min(sum(path.throughput) / SPENT_THROUGHPUT, 1.0)
                                  : survival_probability(path, indirect, brightness);
    if (u.survival >= p_survival || path.step + 1 == view.step_limit)
        return false;
    path.throughput /= p_survival;
    if (controlled)
        path.radiance -= path.throughput * control_drawn(control, path.direction, path.optical_depth);
    return true;
}

// Whether the path goes on.
bool walk(inout GpuPath path, Pixel pixel, SamplePoint u) {
    GpuBody body;
    SunSight sight;
    Segment segment = next_segment(path, body, sight, u);
    if (segment.end_kind == END_SPACE && !leaves_out_direct_light(path))
        path.radiance += path.throughput * segment.end_weight *
                         (IS_PROBE != 0 || has_flag(path, PATH_SCATTERED)
                              ? sky_radiance(segment.onward)
                              : camera_background(segment.onward, sight, pixel.stars));
    // Lanes with no use for the maps read them all the same, so they are sent to one cached texel.
    Point end = segment.end;
    end.offset = ends_at_vertex(segment) ? end.offset : body.pole;
    Ground ground = ground_at(body, end, segment.end_kind == END_GROUND);
    Sunlight middle_sun, sun;
    gather_light(path, body, segment, ground, pixel, u, middle_sun, sun);

    vec2 p = branch_probabilities(path, segment, ground);
    if (p == vec2(0.0))
        return false;
    bool at_middle = AIR_SCATTERER_COUNT + RING_COUNT > 0 && (u.branch < p.x || p.y == 0.0);
    path.throughput /= at_middle ? p.x : p.y;
    if (!at_middle && !ends_at_vertex(segment))
        return pass_through(path, segment);
    path.throughput *= at_middle ? segment.middle_weight : segment.end_weight;
    if (leaves_out_direct_light(path))
        path.first_vertex = at_middle ? middle_vertex(path, segment) : end_vertex(body, segment);
    sun.open_share = at_middle ? middle_sun.open_share : sun.open_share;
    int kind = !at_middle ? kind_at_end(segment) : in_ring(path) ? AT_RING : AT_AIR;
    return bounce(path, kind, body, segment, ground, sun, u);
}

bool advance_path(inout GpuPath path, Pixel pixel, SamplePoint u) {
    bool goes_on = walk(path, pixel, u);
    if (IS_PROBE != 0 && !goes_on) {
        tally(pixel, path.sample_index, path.first_vertex, path.radiance);
        path.radiance = vec3(path.step + 1); // The probe's own sum tells the host what its paths cost.
    }
    return goes_on;
}
