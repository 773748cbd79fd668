#include "export/denoise/bordered.h"

#include "base/memory.h"
#include "base/vec.h"

#include <string.h>

static size_t value_count(int width, int height) {
    return (size_t)(width + 2 * BORDER_PX) * (size_t)(height + 2 * BORDER_PX);
}

Bordered bordered_create(int width, int height) {
    return (Bordered){width, height, allocate(value_count(width, height), sizeof(float))};
}

void bordered_destroy(Bordered *planes, int count) {
    for (int i = 0; i < count; i++) {
        free(planes[i].values);
        planes[i] = (Bordered){0};
    }
}

// The place inside that one outside mirrors. Repeating the edge instead would give its noise extra weight.
static int mirrored(int place, int size) {
    return max_int(min_int(place < 0 ? -place : 2 * size - 2 - place, size - 1), 0);
}

void bordered_fill_border(Bordered *plane) {
    const int width = plane->width, height = plane->height;
    for (int y = -BORDER_PX; y < height + BORDER_PX; y++) {
        float *row = bordered_row(plane, y);
        if (y < 0 || y >= height)
            memcpy(row, bordered_row(plane, mirrored(y, height)), width * sizeof *row);
        for (int x = 1; x <= BORDER_PX; x++) {
            row[-x] = row[mirrored(-x, width)];
            row[width - 1 + x] = row[mirrored(width - 1 + x, width)];
        }
    }
}

Bordered bordered_from(const float *values, int step, float scale, int width, int height) {
    Bordered plane = bordered_create(width, height);
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++, values += step)
            bordered_row(&plane, y)[x] = scale * *values;
    bordered_fill_border(&plane);
    return plane;
}

Bordered bordered_copy(const Bordered *plane) {
    Bordered copy = bordered_create(plane->width, plane->height);
    memcpy(copy.values, plane->values, value_count(plane->width, plane->height) * sizeof(float));
    return copy;
}

Bordered bordered_halved(const Bordered *plane, float scale) {
    Bordered half = bordered_create((plane->width + 1) / 2, (plane->height + 1) / 2);
    for (int y = 0; y < half.height; y++) {
        const float *upper = bordered_row(plane, 2 * y), *lower = bordered_row(plane, 2 * y + 1);
        for (int x = 0; x < half.width; x++)
            bordered_row(&half, y)[x] =
                scale / 4 * (upper[2 * x] + upper[2 * x + 1] + lower[2 * x] + lower[2 * x + 1]);
    }
    bordered_fill_border(&half);
    return half;
}

void bordered_blur(Bordered *plane, int times) {
    for (int pass = 0; pass < times; pass++) {
        Bordered blurred = bordered_create(plane->width, plane->height);
        for (int y = 0; y < plane->height; y++)
            for (int j = -1; j <= 1; j++) {
                const float *from = bordered_row(plane, y + j);
                float *restrict to = bordered_row(&blurred, y);
                for (int x = 0; x < plane->width; x++)
                    to[x] += (from[x - 1] + from[x] + from[x + 1]) / 9;
            }
        bordered_fill_border(&blurred);
        memcpy(plane->values, blurred.values, value_count(plane->width, plane->height) * sizeof(float));
        bordered_destroy(&blurred, 1);
    }
}

float bordered_doubled_at(const Bordered *plane, int x, int y) {
    const float *near = bordered_row(plane, y / 2), *far = bordered_row(plane, y / 2 + (y % 2 ? 1 : -1));
    const int own = x / 2, other = own + (x % 2 ? 1 : -1);
    return (9 * near[own] + 3 * (near[other] + far[own]) + far[other]) / 16;
}
