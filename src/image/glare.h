// The light that a lens scatters away from where it belongs: a halo that falls off nearly as the cube of the
// distance. It is smooth, so it is worked out on a small copy of the whole picture, and its size follows the
// picture's, so that a poster looks like its preview.
#pragma once

#include "image/image.h"

typedef struct {
    int width, height; // Of the picture.
    int cell_px;       // Picture pixels along a pixel of the copy.
    Image copy;
} Glare;

Glare glare_create(int width, int height);
void glare_destroy(Glare *glare);

// Each row once, from the top down.
void glare_add_row(Glare *glare, const float *rgb, int y);

// After the last row. A small source far above `white_radiance` also gets the rays of the lens's iris.
void glare_spread(Glare *glare, double white_radiance);

// Replaces `share` of the row's light with the scattered light.
void glare_mix_row(const Glare *glare, float share, float *rgb, int y);
