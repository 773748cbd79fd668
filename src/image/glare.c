#include "image/glare.h"

#include "base/memory.h"
#include "base/vec.h"

enum { CELLS_DOWN = 240, OCTAVE_COUNT = 8 };

// Each octave of distance holds this much of the light of the one inside it.
#define OCTAVE_FALLOFF 0.55

// The halo's flat core, in cells, when the picture is exactly CELLS_DOWN cells high.
#define CORE_CELLS 1.5

static int divide_up(int a, int b) {
    return (a + b - 1) / b;
}

static double nominal_cell_px(const Glare *glare) {
    return fmax(glare->height, glare->width / 4.0) / CELLS_DOWN;
}

Glare glare_create(int width, int height) {
    Glare glare = {.width = width, .height = height};
    glare.cell_px = max_int(1, (int)lround(nominal_cell_px(&glare)));
    glare.copy = image_create(divide_up(width, glare.cell_px), divide_up(height, glare.cell_px));
    return glare;
}

void glare_destroy(Glare *glare) {
    image_destroy(&glare->copy);
}

void glare_add_row(Glare *glare, const float *rgb, int y) {
    const float weight = 1 / (float)(glare->cell_px * glare->cell_px);
    float *cell = image_pixel(&glare->copy, 0, y / glare->cell_px);
    for (int left = 0; left < glare->width; left += glare->cell_px, cell += 3) {
        float sum[3] = {0};
        for (int x = left; x < min_int(left + glare->cell_px, glare->width); x++)
            for (int c = 0; c < 3; c++)
                sum[c] += rgb[3 * x + c];
        if (isfinite(sum[0] + sum[1] + sum[2]))
            for (int c = 0; c < 3; c++)
                cell[c] += weight * sum[c];
    }
}

// Filters each column at `height` points, `step` rows apart from `origin`, and returns the transpose, so that
// two calls filter both axes. The kernel is a Gaussian, which stays round however bright the source.
static Image filter_columns(const Image *image, int height, double origin, double step, double sigma) {
    Image result = image_create(height, image->width);
    float *restrict sums = allocate(3 * (size_t)image->width, sizeof *sums);
    for (int y = 0; y < height; y++) {
        const double centre = origin + y * step, reach = 4.5 * sigma;
        for (int row = max_int(0, (int)ceil(centre - reach)); row < image->height && row <= centre + reach;
             row++) {
            const float weight = (float)(exp(-0.5 * square((row - centre) / sigma)) / (sqrt(2 * PI) * sigma));
            const float *from = image_pixel(image, 0, row);
            for (int i = 0; i < 3 * image->width; i++)
                sums[i] += weight * from[i];
        }
        for (int x = 0; x < image->width; x++)
            for (int c = 0; c < 3; c++) {
                image_pixel(&result, y, x)[c] = sums[3 * x + c];
                sums[3 * x + c] = 0;
            }
    }
    free(sums);
    return result;
}

static Image resampled(const Image *image, int width, int height, double origin, double step, double sigma) {
    Image turned = filter_columns(image, height, origin, step, sigma);
    Image result = filter_columns(&turned, width, origin, step, sigma);
    image_destroy(&turned);
    return result;
}

// Each level has a border, for light that leaves the picture and is blurred back into it.
static Image halved(const Image *image) {
    return resampled(image, image->width / 2 + 5, image->height / 2 + 5, -4, 2, 1.3);
}

static Image doubled(const Image *half, int width, int height) {
    return resampled(half, width, height, 2, 0.5, 0.75);
}

static void octave_weights(const Glare *glare, double weights[OCTAVE_COUNT]) {
    double total = 0;
    for (int i = 0; i < OCTAVE_COUNT; i++) {
        const double radius = ldexp(glare->cell_px / nominal_cell_px(glare), i) / CORE_CELLS;
        total += weights[i] = pow(OCTAVE_FALLOFF, log2(radius)) * square(radius) / (1 + square(radius));
    }
    for (int i = 0; i < OCTAVE_COUNT; i++)
        weights[i] /= total;
}

void glare_spread(Glare *glare) {
    double weights[OCTAVE_COUNT];
    octave_weights(glare, weights);
    Image levels[OCTAVE_COUNT] = {resampled(&glare->copy, glare->copy.width, glare->copy.height, 0, 1, 1)};
    for (int i = 1; i < OCTAVE_COUNT; i++)
        levels[i] = halved(&levels[i - 1]);
    Image sum = image_create(1, 1);
    for (int i = OCTAVE_COUNT - 1; i >= 0; i--) {
        Image finer = doubled(&sum, levels[i].width, levels[i].height);
        for (int j = 0; j < 3 * finer.width * finer.height; j++)
            finer.pixels[j] += (float)weights[i] * levels[i].pixels[j];
        image_destroy(&levels[i]);
        image_destroy(&sum);
        sum = finer;
    }
    image_destroy(&glare->copy);
    glare->copy = sum;
}

// The two cells either side of a pixel's centre, and how far it is from the first to the second.
typedef struct {
    int first, second;
    float fraction;
} Between;

static inline Between cells_around(int pixel, float cells_per_px, int cell_count) {
    const float centre = ((float)pixel + 0.5f) * cells_per_px - 0.5f, at = centre > 0 ? centre : 0;
    return (Between){(int)at, min_int((int)at + 1, cell_count - 1), at - (float)(int)at};
}

void glare_mix_row(const Glare *glare, float share, float *rgb, int y) {
    const float cells_per_px = 1 / (float)glare->cell_px;
    const Between rows = cells_around(y, cells_per_px, glare->copy.height);
    const float *above = image_pixel(&glare->copy, 0, rows.first);
    const float *below = image_pixel(&glare->copy, 0, rows.second);
    float *restrict line = allocate(3 * (size_t)glare->copy.width, sizeof *line);
    for (int i = 0; i < 3 * glare->copy.width; i++)
        line[i] = share * (above[i] + rows.fraction * (below[i] - above[i]));
    for (int x = 0; x < glare->width; x++) {
        const Between columns = cells_around(x, cells_per_px, glare->copy.width);
        const float *left = line + 3 * columns.first, *right = line + 3 * columns.second;
        for (int c = 0; c < 3; c++)
            rgb[3 * x + c] = (1 - share) * rgb[3 * x + c] + left[c] + columns.fraction * (right[c] - left[c]);
    }
    free(line);
}
