// One step of a light path: cross a segment, gather the sunlight along it, and go on from one point of it.
#include "cloud_forecast.glsl"
#include "direct_light.glsl"

// The odds of going on from the middle or the end. Dark ground gets few paths: the air above it needs them.
vec2 branch_odds(GpuPath path, Segment segment, Ground ground) {
    float end_worth = segment.end_kind == END_SPACE    ? 0.0
                      : segment.end_kind == END_GROUND ? min(0.04 + 0.6 * typical_albedo(ground), 1.0)
                                                       : 1.0;
    vec2 masses = vec2(dot(path.throughput, segment.middle_weight),
                       end_worth * dot(path.throughput, segment.end_weight));
    return masses.x + masses.y > 1e-20 ? masses / (masses.x + masses.y) : vec2(0.0);
}

// Russian roulette, by what the path may still bring next to what it has: dark pixels keep their paths.
float survival_odds(GpuPath path, Shine shine) {
    float strength = max(path.throughput.r, max(path.throughput.g, path.throughput.b));
    float worthwhile = sqrt(PI * abs(luminance(path.radiance)) / max(total(shine), TINY));
    return total(shine) > 0.0 ? min(strength / clamp(worthwhile, 2e-3, 32.0), 1.0) : 0.0;
}

// Moves the path to a vertex and on from it. Whether it survives.
bool bounce(inout GpuPath path, int kind, GpuBody body, Segment segment, Ground ground, Sunlight sun,
            Dice dice) {
    Point point = kind == AT_AIR || kind == AT_RING ? segment.middle : segment.end;
    bool in_open = kind == AT_GROUND && body.shell == NOTHING;
    path.offset = point.offset;
    path.lift = point.lift;
    path.depth = kind == AT_RING ? segment.middle_depth : kind == AT_CLOUD ? depth_of(dice.flight) : 0.0;
    path.flags = PATH_SCATTERED | (turns_blunt(path, body) ? PATH_BLUNT : 0u) | (in_open ? 0u : PATH_INSIDE);

    Forecast forecast = forecast_at(path, body, segment.cloud, ground, sun);
    bool forecasts = CLOUD_LAYER_COUNT > 0 && kind == AT_CLOUD && sum(forecast.irradiance) > 0.0;
    if (forecasts)
        path.radiance +=
            path.throughput * forecast_mean(forecast, segment.cloud.lobe, path.direction, dice.direction);

    Shine shine = shine_at(kind, body, path.offset);
    scatter(path, kind, body, segment, ground, shine, dice);
    // Roulette would undo the forecast's work. A preview stops short, and keeps the credit for the rest.
    float odds = forecasts ? min(16.0 * sum(path.throughput), 1.0) : survival_odds(path, shine);
    if (dice.survival >= odds || path.step + 1 == view.step_limit)
        return false;
    path.throughput /= odds;
    if (forecasts)
        path.radiance -= path.throughput * forecast_drawn(forecast, path.direction, path.depth);
    return true;
}

// Whether the path goes on.
bool advance_path(inout GpuPath path, Dice dice, vec3 stars) {
    GpuBody body;
    SunSight sight = sight_sun(path.direction);
    Segment segment = next_segment(path, body, sight, dice);
    if (segment.end_kind == END_SPACE)
        path.radiance += path.throughput * segment.end_weight *
                         (has_flag(path, PATH_SCATTERED) ? sky_radiance(path.direction)
                                                         : camera_background(path.direction, sight, stars));
    // Lanes with no use for the maps read them all the same, so they are sent to one cached texel.
    Ground ground = ground_at(body, ends_at_vertex(segment) ? segment.end.offset : body.pole);
    Sunlight sun = gather_light(path, body, segment, ground, dice);

    vec2 odds = branch_odds(path, segment, ground);
    if (odds == vec2(0.0))
        return false;
    bool at_middle = AIR_SCATTERER_COUNT + RING_COUNT > 0 && (dice.branch < odds.x || odds.y == 0.0);
    path.throughput *= at_middle ? segment.middle_weight / odds.x : segment.end_weight / odds.y;
    if (at_middle || ends_at_vertex(segment))
        return bounce(path,
                      !at_middle      ? kind_at_end(segment)
                      : in_ring(path) ? AT_RING
                                      : AT_AIR,
                      body, segment, ground, sun, dice);
    pass_through(path, segment);
    return true;
}
