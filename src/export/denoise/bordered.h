// One value a pixel, with a border that mirrors the edge, so that a filter's inner loops need no tests.
#pragma once

#include <stddef.h>

enum { BORDER_PX = 4 };

typedef struct {
    int width, height;
    float *values;
} Bordered;

// Zeros.
Bordered bordered_create(int width, int height);
void bordered_destroy(Bordered *planes, int count);

// Rows and columns run from -BORDER_PX.
static inline float *bordered_row(const Bordered *plane, int y) {
    return plane->values + (size_t)(y + BORDER_PX) * (size_t)(plane->width + 2 * BORDER_PX) + BORDER_PX;
}

// Call it after writing to the rows.
void bordered_fill_border(Bordered *plane);

// Takes every `step`-th value, times `scale`.
Bordered bordered_from(const float *values, int step, float scale, int width, int height);

Bordered bordered_copy(const Bordered *plane);

// A new plane: the mean of each 2x2 square, times `scale`.
Bordered bordered_halved(const Bordered *plane, float scale);

// Averages each 3x3 square, `times` over.
void bordered_blur(Bordered *plane, int times);

// A pixel of the plane, enlarged bilinearly to twice its size.
float bordered_doubled_at(const Bordered *plane, int x, int y);
