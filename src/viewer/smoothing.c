#include "viewer/smoothing.h"

#include "base/vec.h"
#include "image/plane.h"

// A window's estimate of its noise is itself noisy, and too little smoothing shows more than too much.
#define NOISE_MARGIN 1.5F

enum { RED, GREEN, BLUE, SQUARED_LUMINANCE, NOISE, PLANE_COUNT };

static float luminance_of(float red, float green, float blue) {
    return luminance((Vec3){red, green, blue});
}

static void local_means(const Film *film, const Image *image, Plane means[PLANE_COUNT]) {
    Plane planes[PLANE_COUNT] = {[NOISE] = {image->width, image->height, film_variance(film)}};
    for (int i = 0; i < NOISE; i++)
        planes[i] = plane_create(image->width, image->height);
    for (size_t i = 0; i < plane_size(&planes[NOISE]); i++) {
        const float *rgb = image->pixels + 3 * i;
        for (int channel = RED; channel <= BLUE; channel++)
            planes[channel].values[i] = rgb[channel];
        planes[SQUARED_LUMINANCE].values[i] = square(luminance_of(rgb[RED], rgb[GREEN], rgb[BLUE]));
    }
    const Kernel window = kernel_gaussian(1.2, 2);
    for (int i = 0; i < PLANE_COUNT; i++) {
        means[i] = plane_filtered(&planes[i], &window, &window);
        plane_destroy(&planes[i]);
    }
}

Image film_develop_smoothed(const Film *film) {
    const Image image = film_develop(film);
    Plane means[PLANE_COUNT];
    local_means(film, &image, means);
    for (size_t i = 0; i < plane_size(&means[NOISE]); i++) {
        const float mean = luminance_of(means[RED].values[i], means[GREEN].values[i], means[BLUE].values[i]);
        const float variance = means[SQUARED_LUMINANCE].values[i] - mean * mean;
        const float noise = NOISE_MARGIN * means[NOISE].values[i];
        const float share = noise <= 0 ? 0 : noise < variance ? noise / variance : 1;
        for (int channel = RED; channel <= BLUE; channel++)
            image.pixels[3 * i + channel] +=
                share * (means[channel].values[i] - image.pixels[3 * i + channel]);
    }
    for (int i = 0; i < PLANE_COUNT; i++)
        plane_destroy(&means[i]);
    return image;
}
