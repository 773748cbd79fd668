// Rows of linear RGB to sRGB levels. `stride` is the number of levels from one pixel to the next.
#pragma once

#include <stdbool.h>
#include <stdint.h>

// The dither depends only on a pixel's place in the picture, whose row is `y`, and keeps black and white
// pure.
void quantize_row_8(const float *rgb, int width, int y, bool dither, uint8_t *levels, int stride);
void quantize_row_16(const float *rgb, int width, uint16_t *levels, int stride);
