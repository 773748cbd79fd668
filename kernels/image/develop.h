// The pixel shaders of the display transform, for a picture that stays on the device.
#include "pixel_shader.h"
#include "tone.h"

UNIFORMS {
    Texel gains;
    float white_radiance; // Both before metering.
    int metered, scales_depth, shows_normals, shows_ids, is_round;
    float glare_share;
    float cells_across_px, cells_down_px;
};

// From a histogram and the meter's reading to one texel: the gain on each channel, and the radiance of white.
PIXEL_SHADER(develop_exposure) {
    const float greatest = UNIFORM(io, scales_depth) != 0 ? fetch(io, 0, 0, 0)[1] : 0.0f;
    const float gain = UNIFORM(io, metered) != 0 ? exp2f(fetch(io, 1, 0, 0)[0]) : 1.0f;
    store(io, 0, x, y,
          with_alpha(UNIFORM(io, gains) * gain / (greatest > 0.0f ? greatest : 1.0f),
                     UNIFORM(io, white_radiance) / gain));
}

FUNCTION Texel levels_of(Texel linear, float threshold) {
    const Texel levels = 255.0f * srgb_encoded_rgb(saturated(linear)) + threshold;
    return TEXEL(floorf(levels[0]), floorf(levels[1]), floorf(levels[2]), 255.0f) / 255.0f;
}

// Both of these go from radiance, that texel and the glare to levels.
PIXEL_SHADER(develop_filmic) {
    const Between cell = between(x, y, UNIFORM(io, cells_across_px), UNIFORM(io, cells_down_px));
    const Texel light =
        lerp(not_negative(fetch(io, 0, x, y)), fetch_bilinear(io, 2, cell), UNIFORM(io, glare_share));
    const Texel exposed = with_spill(fetch(io, 1, 0, 0) * light);
    const Texel gained = film_gain(luminance_of(exposed)) * exposed;
    const Texel shown =
        TEXEL(film_response(gained[0]), film_response(gained[1]), film_response(gained[2]), 0.0f);
    const float radius = 0.5f * to_float(input_height(io, 0));
    const bool masked =
        UNIFORM(io, is_round) != 0 && squaref(to_float(x) + 0.5f - 0.5f * to_float(input_width(io, 0))) +
                                              squaref(to_float(y) + 0.5f - radius) >
                                          squaref(radius + 0.5f);
    store(io, 0, x, y, levels_of(masked ? splat(0.0f) : shown, dither_threshold(x, y)));
}

PIXEL_SHADER(develop_plain) {
    const Texel value = fetch(io, 0, x, y);
    store(io, 0, x, y,
          levels_of(UNIFORM(io, shows_normals) != 0 ? normal_as_color(value)
                    : UNIFORM(io, shows_ids) != 0   ? id_as_color(value[0])
                                                    : fetch(io, 1, 0, 0) * value,
                    0.5f));
}
