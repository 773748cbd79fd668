// The picture at one size, and the filters that work on it in place.
#pragma once

#include "base/vec.h"
#include "export/denoise/bordered.h"

enum { MAX_GUIDES = 9 };

typedef struct {
    int width, height;
    Bordered color[3];
    Bordered variance;           // Of the luminance.
    Bordered guides[MAX_GUIDES]; // Scaled so that a difference of 1 is an edge.
    int guide_count;
} Level;

// Needs each pixel's own estimate of its variance, not yet smoothed.
void level_dim_fireflies(Level *level);

// Non-local means.
void level_average_alike(Level *level);

static inline float light_of(float red, float green, float blue) {
    return (float)luminance((Vec3){red, green, blue});
}
