#include "image/ssim.h"

#include "base/vec.h"

enum { MEAN_A, MEAN_B, SQUARES, PRODUCT, MOMENT_COUNT };

static void local_moments(const Image *a, const Image *b, int channel, Plane moments[MOMENT_COUNT]) {
    Plane terms[MOMENT_COUNT];
    for (int i = 0; i < MOMENT_COUNT; i++)
        terms[i] = plane_create(a->width, a->height);
    for (size_t i = 0; i < plane_size(&terms[0]); i++) {
        const float x = linear_to_srgb(clamp(a->pixels[3 * i + channel], 0, 1));
        const float y = linear_to_srgb(clamp(b->pixels[3 * i + channel], 0, 1));
        terms[MEAN_A].values[i] = x;
        terms[MEAN_B].values[i] = y;
        terms[SQUARES].values[i] = x * x + y * y;
        terms[PRODUCT].values[i] = x * y;
    }
    const Kernel window = kernel_gaussian(1.5, 5);
    for (int i = 0; i < MOMENT_COUNT; i++) {
        moments[i] = plane_filtered(&terms[i], &window, &window);
        plane_destroy(&terms[i]);
    }
}

static double similarity(const Plane moments[MOMENT_COUNT], size_t i) {
    const double mean_floor = square(0.01), contrast_floor = square(0.03);
    const double a = moments[MEAN_A].values[i], b = moments[MEAN_B].values[i];
    const double variances = moments[SQUARES].values[i] - (a * a + b * b);
    const double covariance = moments[PRODUCT].values[i] - a * b;
    return (2 * a * b + mean_floor) * (2 * covariance + contrast_floor) /
           ((a * a + b * b + mean_floor) * (variances + contrast_floor));
}

Plane ssim_map(const Image *a, const Image *b) {
    Plane map = plane_create(a->width, a->height);
    for (int channel = 0; channel < 3; channel++) {
        Plane moments[MOMENT_COUNT];
        local_moments(a, b, channel, moments);
        for (size_t i = 0; i < plane_size(&map); i++)
            map.values[i] += similarity(moments, i);
        for (int i = 0; i < MOMENT_COUNT; i++)
            plane_destroy(&moments[i]);
    }
    for (size_t i = 0; i < plane_size(&map); i++)
        map.values[i] /= 3;
    return map;
}
