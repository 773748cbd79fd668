// From exposed light to a display's levels.
#ifndef PENUMBRA_TONE_H
#define PENUMBRA_TONE_H

#include "portable.h"

// The film's curve is fitted to the levels of sea, desert and cloud in DSCOVR EPIC's pictures; the spill is
// chosen by eye. The curve has a little more contrast than the scene, keeps middle grey nearly in place, and
// has a shoulder that holds detail for two stops above white.
#define FILM_CONTRAST 1.2f
#define FILM_SPEED 1.3f
#define FILM_SHOULDER 2.8f
#define FILM_BURNT_OUT 4096.0f // An exposure past which the response is 1 to the last bit.
#define HIGHLIGHT_SPILL 0.04f

// The contrast is the luminance's. In each channel it would make a sea bluer than it is.
FUNCTION float film_gain(float luminance) {
    return FILM_SPEED * power(minf(luminance, FILM_BURNT_OUT), FILM_CONTRAST - 1.0f);
}

// Of one channel's exposure, times that gain.
FUNCTION float film_response(float gained) {
    const float density = minf(maxf(gained, 0.0f), FILM_BURNT_OUT);
    return minf(density / powf(1.0f + power(density, FILM_SHOULDER), 1.0f / FILM_SHOULDER), 1.0f);
}

// Light far past white spills into the other channels, so that a bright colour burns out as it does on film.
FUNCTION Texel with_spill(Texel exposed) {
    return exposed + HIGHLIGHT_SPILL * maxf(maxf(maxf(exposed[0], exposed[1]), exposed[2]) - 1.0f, 0.0f);
}

// IEC 61966-2-1.
FUNCTION float srgb_encoded(float linear) {
    return linear <= 0.0031308f ? linear * 12.92f : 1.055f * powf(linear, 1.0f / 2.4f) - 0.055f;
}

FUNCTION float srgb_decoded(float encoded) {
    return encoded <= 0.04045f ? encoded / 12.92f : powf((encoded + 0.055f) / 1.055f, 2.4f);
}

FUNCTION Texel srgb_encoded_rgb(Texel rgb) {
    return TEXEL(srgb_encoded(rgb[0]), srgb_encoded(rgb[1]), srgb_encoded(rgb[2]), 0.0f);
}

FUNCTION Texel srgb_decoded_rgb(Texel rgb) {
    return TEXEL(srgb_decoded(rgb[0]), srgb_decoded(rgb[1]), srgb_decoded(rgb[2]), 0.0f);
}

// A normal is shown with the levels of a normal map, so the sRGB encoding to come is undone.
FUNCTION Texel normal_as_color(Texel normal) {
    return dot3(normal, normal) > 0.0f ? srgb_decoded_rgb(0.5f + 0.5f * normal) : splat(0.0f);
}

// Each id gets its own colour, from steps that are far apart and do not repeat.
FUNCTION Texel id_as_color(float id) {
    const Texel turns = id * TEXEL(0.8191725f, 0.6710436f, 0.5497005f, 0.0f);
    const Texel shares = turns - TEXEL(floorf(turns[0]), floorf(turns[1]), floorf(turns[2]), 0.0f);
    return id > 0.5f ? 0.05f + 0.95f * shares * shares : splat(0.0f);
}

// Roberts' R2 sequence, in [0, 1): the factors are 2^32 over the plastic number and over its square. It is
// even over any small patch, so the eye averages it away.
FUNCTION float dither_threshold(int x, int y) {
    return to_float((to_uint(x) * 0xc13fa9a9u + to_uint(y) * 0x91e10da5u) >> 24) / 256.0f;
}

#endif
