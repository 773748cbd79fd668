// Where the Sun has set, the model lights air and cloud by the brightest neighbour in its place, so that a
// moonlit night has shadows and shading too.
#include "../scene/sunlight.glsl"

const bool HAS_MOONLIGHT = BODY_COUNT > 1 && SHELL_COUNT > 0;

// Whether all of the Sun is sure to be under the horizon.
bool is_night_at(GpuBody body, Point point) {
    vec3 to_sun = body.to_sun - point.offset;
    float sine = dot(normalize(to_round(point.offset, stretch_of(body))),
                     normalize(to_round(to_sun, stretch_of(body))));
    return -sine > safe_sqrt(point.lift) + 2.0 * view.sun_radius / length(to_sun) + body.bending_reach;
}

// The neighbour is given the Sun's disk.
Sunlight sun_or_moon_at(GpuBody body, Point point, int own_ring, bool is_moon, vec2 u) {
    body.to_sun = is_moon ? normalize(body.neighbour_offset) * length(body.to_sun) : body.to_sun;
    body.occluder_count = is_moon ? 0 : body.occluder_count;
    Sunlight light = sunlight_at(body, point, own_ring, true, u);
    light.irradiance *= is_moon ? body.moonlight : vec3(1.0);
    light.open_share *= is_moon ? body.moonlight.g : 1.0;
    return light;
}
