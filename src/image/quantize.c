#include "image/quantize.h"

#include "image/curve.h"
#include "image/image.h"

#include <pthread.h>

static Curve srgb_curve;
static pthread_once_t srgb_curve_once = PTHREAD_ONCE_INIT;

static float clamped_srgb(float linear) {
    return linear < 1 ? linear_to_srgb(linear) : 1;
}

static void tabulate_srgb(void) {
    curve_tabulate(&srgb_curve, clamped_srgb);
}

// Roberts' R2 sequence, in [0, 1). It is even over any small patch, so the eye averages it away.
static float dither_threshold(uint32_t x, uint32_t y) {
    return (float)((x * 0xc13fa9a9u + y * 0x91e10da5u) >> 24) / 256;
}

void quantize_row_8(const float *rgb, int width, int y, bool dither, uint8_t *levels, int stride) {
    pthread_once(&srgb_curve_once, tabulate_srgb);
    for (int x = 0; x < width; x++) {
        const float threshold = dither ? dither_threshold((uint32_t)x, (uint32_t)y) : 0.5f;
        for (int c = 0; c < 3; c++)
            levels[x * stride + c] = (uint8_t)(255 * curve_at(&srgb_curve, rgb[3 * x + c]) + threshold);
    }
}

void quantize_row_16(const float *rgb, int width, uint16_t *levels, int stride) {
    pthread_once(&srgb_curve_once, tabulate_srgb);
    for (int x = 0; x < width; x++)
        for (int c = 0; c < 3; c++)
            levels[x * stride + c] = (uint16_t)(65535 * curve_at(&srgb_curve, rgb[3 * x + c]) + 0.5f);
}
