// One channel of a picture, and separable filters over it.
#pragma once

#include <stddef.h>

// Top row first.
typedef struct {
    int width, height;
    float *values;
} Plane;

enum { KERNEL_MAX_RADIUS = 10 };

typedef struct {
    int radius;
    float weights[2 * KERNEL_MAX_RADIUS + 1]; // From -radius to radius.
} Kernel;

// Zeros.
Plane plane_create(int width, int height);
void plane_destroy(Plane *plane);

static inline size_t plane_size(const Plane *plane) {
    return (size_t)plane->width * (size_t)plane->height;
}

// The weights sum to 1.
Kernel kernel_gaussian(double sigma_px, int radius);

// A new plane. Coordinates are clamped at the edges.
Plane plane_filtered(const Plane *plane, const Kernel *across, const Kernel *down);
