// The one filter for noise, on any backend. docs/export.md has the method.
//
// It works from a small copy of the picture up to its full size. At each level it predicts the new detail
// from that of the guides, and keeps as much of the rest as stands out from the noise.
#pragma once

#include "image/texture.h"

enum {
    DENOISE_HALVINGS = 5, // At most.
    // In a level's own pixels: how far the filter looks, and a number that every band's top is a multiple of.
    DENOISE_REACH_PX = 40,
    DENOISE_ALIGNMENT_PX = 8,
};

// The picture at one size, or a band of its rows.
typedef struct {
    Texture picture, guides;
    int top; // Of the band.
} DenoiseLevel;

// `film` has means and, in alpha, the variance of their luminance, or a negative number to leave a pixel
// alone. So is one brighter than `source_radiance`, unless that is 0. The level takes over `guides`, which
// holds albedo, opacity, cloud height and the model's light, or three channels of anything that looks like
// the picture.
DenoiseLevel denoise_first_level(Backend *backend, Texture film, Texture guides, double source_radiance);

// `halvings` is how often the given level has been halved already.
DenoiseLevel denoise_next_level(Backend *backend, const DenoiseLevel *level, int halvings);

void denoise_level_destroy(Backend *backend, DenoiseLevel *level);

// The first level without its noise, from it and `halvings` more. Each band has to cover the one before it.
Texture denoise_levels(Backend *backend, const DenoiseLevel *levels, int halvings);

typedef struct {
    Texture picture, enlarged;
} DenoisedPreview;

// A whole picture, with fewer levels. `guide` may be zeroed. If not, it has the sRGB levels of a sharper
// likeness of the picture, and the result is also enlarged to its size.
DenoisedPreview denoise_preview(Backend *backend, Texture film, Texture guide, double source_radiance);
