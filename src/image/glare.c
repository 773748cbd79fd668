#include "image/glare.h"

#include "base/memory.h"
#include "base/vec.h"

enum { CELLS_DOWN = 240, OCTAVE_COUNT = 8 };

// Each octave of distance holds this much of the light of the one inside it.
#define OCTAVE_FALLOFF 0.55

// The halo's flat core, in cells, when the picture is exactly CELLS_DOWN cells high.
#define CORE_CELLS 1.5

// An iris of seven blades diffracts light into fourteen rays. They show only around what is far past white,
// and a source of many cells smears them into its halo, so they are drawn for no others.
enum { RAY_COUNT = 14, RAY_SOURCE_WHITES = 20, MOST_RAY_SOURCES = 600 };
#define RAY_SHARE 0.3
#define RAY_CORE_CELLS 5.0
#define RAY_FADE_CELLS 32.0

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

static void splat(Image *image, double x, double y, const float rgb[3], double weight) {
    const int left = (int)floor(x), top = (int)floor(y);
    for (int row = max_int(top, 0); row <= min_int(top + 1, image->height - 1); row++)
        for (int column = max_int(left, 0); column <= min_int(left + 1, image->width - 1); column++)
            for (int c = 0; c < 3; c++)
                image_pixel(image, column, row)[c] +=
                    (float)(weight * (1 - fabs(x - column)) * (1 - fabs(y - row))) * rgb[c];
}

// `scale` is the number of cells in a nominal one.
static void draw_rays(Image *rays, int x, int y, const float rgb[3], double scale) {
    const double core = RAY_CORE_CELLS * scale, fade = RAY_FADE_CELLS * scale;
    for (int ray = 0; ray < RAY_COUNT; ray++) {
        const double angle = 0.2 + 2 * PI * ray / RAY_COUNT, dx = cos(angle), dy = sin(angle);
        const double unevenness = 1 + 0.5 * cos(6 * angle); // No two blades are quite alike.
        for (int step = 1; step < 6 * fade; step++)
            splat(rays, x + step * dx, y + step * dy, rgb,
                  unevenness / RAY_COUNT * core / square(core + step) * exp(-step / fade));
    }
}

// Moves some of the brightest cells' light out of the copy, into rays. Empty if there are none.
static Image take_rays(Glare *glare, double white_radiance) {
    Image *copy = &glare->copy;
    const double threshold = RAY_SOURCE_WHITES * white_radiance;
    int count = 0;
    for (int i = 0; i < copy->width * copy->height; i++)
        count += copy->pixels[3 * i] > threshold;
    if (count == 0 || count >= MOST_RAY_SOURCES)
        return (Image){0};
    Image rays = image_create(copy->width, copy->height);
    for (int i = 0; i < copy->width * copy->height; i++) {
        float *cell = &copy->pixels[3 * i], taken[3];
        if (cell[0] <= threshold) // Red, which is all that is left of a setting Sun.
            continue;
        const double share = RAY_SHARE * (1 - threshold / cell[0]) * (1 - (double)count / MOST_RAY_SOURCES);
        for (int c = 0; c < 3; c++)
            cell[c] -= taken[c] = (float)share * cell[c];
        draw_rays(&rays, i % copy->width, i / copy->width, taken, nominal_cell_px(glare) / glare->cell_px);
    }
    Image smooth = resampled(&rays, rays.width, rays.height, 0, 1, 0.8);
    image_destroy(&rays);
    return smooth;
}

void glare_spread(Glare *glare, double white_radiance) {
    Image rays = take_rays(glare, white_radiance);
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
    for (int i = 0; i < 3 * rays.width * rays.height; i++)
        sum.pixels[i] += rays.pixels[i];
    image_destroy(&rays);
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
