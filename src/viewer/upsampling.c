#include "viewer/upsampling.h"

#include "base/memory.h"

// Variations in the guide smaller than this, in levels, explain nothing.
#define LEAST_CONTRAST 9.0

// For each traced channel, a gain on each of the guide's and an offset.
enum { TERMS = 4, COEFFICIENTS = 3 * TERMS };

static void smooth(Plane *plane, double sigma_px) {
    const Kernel window = kernel_gaussian(sigma_px, (int)ceil(2 * sigma_px));
    const Plane smoothed = plane_filtered(plane, &window, &window);
    plane_destroy(plane);
    *plane = smoothed;
}

static Plane reduced_channel(const Picture *picture, int channel, int width, int height) {
    Plane sums = plane_create(width, height), counts = plane_create(width, height);
    for (int y = 0; y < picture->height; y++) {
        const int row = (2 * y + 1) * height / (2 * picture->height) * width;
        const float scale = (float)width / picture->width;
        for (int x = 0; x < picture->width; x++) {
            const int i = row + (int)((x + 0.5F) * scale);
            sums.values[i] += picture->levels[4 * ((size_t)y * picture->width + x) + channel];
            counts.values[i]++;
        }
    }
    for (size_t i = 0; i < plane_size(&sums); i++)
        sums.values[i] /= fmaxf(counts.values[i], 1);
    plane_destroy(&counts);
    return sums;
}

// The local mean of a product, or with no `b` of `a` alone.
static Plane local_mean(const Plane *a, const Plane *b) {
    Plane mean = plane_create(a->width, a->height);
    for (size_t i = 0; i < plane_size(a); i++)
        mean.values[i] = a->values[i] * (b ? b->values[i] : 1);
    smooth(&mean, 2);
    return mean;
}

// Of the guide's three channels and then the preview's: means, and mean products with each of the guide's.
typedef struct {
    Plane means[6], products[6][3];
} Moments;

static Vec3 texel(const Plane planes[3], size_t i) {
    return (Vec3){planes[0].values[i], planes[1].values[i], planes[2].values[i]};
}

static Vec3 covariance_with_guide(const Moments *moments, int channel, size_t i) {
    return vec_add_scaled(texel(moments->products[channel], i), texel(moments->means, i),
                          -moments->means[channel].values[i]);
}

// Least squares, by Cramer's rule.
static void fit_pixel(const Moments *moments, size_t i, Plane coefficients[COEFFICIENTS]) {
    Mat3 spread = {covariance_with_guide(moments, 0, i), covariance_with_guide(moments, 1, i),
                   covariance_with_guide(moments, 2, i)};
    spread.x.x += square(LEAST_CONTRAST);
    spread.y.y += square(LEAST_CONTRAST);
    spread.z.z += square(LEAST_CONTRAST);
    const Mat3 adjugate = {vec_cross(spread.y, spread.z), vec_cross(spread.z, spread.x),
                           vec_cross(spread.x, spread.y)};
    for (int channel = 0; channel < 3; channel++) {
        const Vec3 gains = vec_scale(mat_apply(adjugate, covariance_with_guide(moments, 3 + channel, i)),
                                     1 / vec_dot(spread.x, adjugate.x));
        const double terms[TERMS] = {gains.x, gains.y, gains.z,
                                     moments->means[3 + channel].values[i] -
                                         vec_dot(gains, texel(moments->means, i))};
        for (int k = 0; k < TERMS; k++)
            coefficients[TERMS * channel + k].values[i] = terms[k];
    }
}

static void fit(const Picture *preview, const Picture *guide, Plane coefficients[COEFFICIENTS]) {
    Plane channels[6];
    Moments moments;
    for (int i = 0; i < 6; i++) {
        channels[i] = reduced_channel(i < 3 ? guide : preview, i % 3, preview->width, preview->height);
        // The preview has been filtered, so the guide is blurred to match.
        if (i < 3)
            smooth(&channels[i], 0.7);
    }
    for (int i = 0; i < 6; i++) {
        moments.means[i] = local_mean(&channels[i], NULL);
        for (int k = 0; k < 3; k++)
            moments.products[i][k] = local_mean(&channels[i], &channels[k]);
    }
    for (int k = 0; k < COEFFICIENTS; k++)
        coefficients[k] = plane_create(preview->width, preview->height);
    for (size_t i = 0; i < plane_size(&channels[0]); i++)
        fit_pixel(&moments, i, coefficients);
    for (int k = 0; k < COEFFICIENTS; k++)
        smooth(&coefficients[k], 1);
    for (int i = 0; i < 6; i++) {
        plane_destroy(&channels[i]);
        plane_destroy(&moments.means[i]);
        for (int k = 0; k < 3; k++)
            plane_destroy(&moments.products[i][k]);
    }
}

// The coarse cell before a fine pixel's centre, and how far the centre is towards the next.
static int cell_before(int pixel, float cells_per_px, int cell_count, float *fraction) {
    const float centre = (pixel + 0.5F) * cells_per_px - 0.5F, at = centre > 0 ? centre : 0;
    const int cell = min_int((int)at, cell_count - 1);
    *fraction = cell + 1 < cell_count ? at - cell : 0;
    return cell;
}

// `row` holds the coefficients of each coarse column, and a spare set at the end.
static void apply_row(const float *row, int cell_count, const uint8_t *guide, int width, uint8_t *levels) {
    for (int x = 0; x < width; x++, guide += 4, levels += 4) {
        float fraction = 0, here[COEFFICIENTS];
        const float *left =
            row + COEFFICIENTS * cell_before(x, (float)cell_count / width, cell_count, &fraction);
        for (int k = 0; k < COEFFICIENTS; k++)
            here[k] = left[k] + fraction * (left[COEFFICIENTS + k] - left[k]);
        for (int channel = 0; channel < 3; channel++) {
            const float *terms = here + TERMS * channel;
            const float level = terms[0] * guide[0] + terms[1] * guide[1] + terms[2] * guide[2] + terms[3];
            levels[channel] = (uint8_t)min_int(max_int((int)(level + 0.5F), 0), UINT8_MAX);
        }
        levels[3] = UINT8_MAX;
    }
}

uint8_t *upsample_guided(const Picture *preview, const Picture *guide) {
    Plane coefficients[COEFFICIENTS];
    fit(preview, guide, coefficients);
    const int columns = preview->width;
    float *row = allocate((size_t)columns + 1, COEFFICIENTS * sizeof *row);
    uint8_t *levels = allocate((size_t)guide->width * (size_t)guide->height, 4);
    for (int y = 0; y < guide->height; y++) {
        float fraction = 0;
        const int above = cell_before(y, (float)preview->height / guide->height, preview->height, &fraction);
        const int below = above + (fraction > 0);
        for (int i = 0; i < columns * COEFFICIENTS; i++) {
            const float *column = coefficients[i % COEFFICIENTS].values + i / COEFFICIENTS;
            row[i] = column[above * columns] + fraction * (column[below * columns] - column[above * columns]);
        }
        const size_t start = 4 * (size_t)y * guide->width;
        apply_row(row, columns, guide->levels + start, guide->width, levels + start);
    }
    for (int k = 0; k < COEFFICIENTS; k++)
        plane_destroy(&coefficients[k]);
    free(row);
    return levels;
}
