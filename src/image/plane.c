#include "image/plane.h"

#include "base/memory.h"
#include "base/vec.h"

Plane plane_create(int width, int height) {
    return (Plane){width, height, allocate((size_t)width * (size_t)height, sizeof(float))};
}

void plane_destroy(Plane *plane) {
    free(plane->values);
    *plane = (Plane){0};
}

Kernel kernel_gaussian(double sigma_px, int radius) {
    Kernel kernel = {.radius = radius};
    double sum = 0;
    for (int x = -radius; x <= radius; x++)
        sum += exp(-square(x / sigma_px) / 2);
    for (int x = -radius; x <= radius; x++)
        kernel.weights[x + radius] = exp(-square(x / sigma_px) / 2) / sum;
    return kernel;
}

static void add_weighted(float *restrict sums, const float *restrict values, float weight, int count) {
    for (int i = 0; i < count; i++)
        sums[i] += weight * values[i];
}

Plane plane_filtered(const Plane *plane, const Kernel *across, const Kernel *down) {
    const int width = plane->width, margin = across->radius;
    Plane filtered = plane_create(width, plane->height);
    float *padded = allocate((size_t)width + 2 * (size_t)margin, sizeof *padded), *row = padded + margin;
    for (int y = 0; y < plane->height; y++) {
        for (int x = 0; x < width; x++)
            row[x] = 0;
        for (int k = -down->radius; k <= down->radius; k++) {
            const size_t source = (size_t)min_int(max_int(y + k, 0), plane->height - 1);
            add_weighted(row, plane->values + source * width, down->weights[k + down->radius], width);
        }
        for (int k = 1; k <= margin; k++) {
            row[-k] = row[0];
            row[width - 1 + k] = row[width - 1];
        }
        for (int k = 0; k <= 2 * margin; k++)
            add_weighted(filtered.values + (size_t)y * width, padded + k, across->weights[k], width);
    }
    free(padded);
    return filtered;
}
