// Non-local means, after Rousselle, Manzi and Zwicker (2013). A pixel is averaged with neighbours whose
// surroundings differ from its own by no more than their noise, and that agree with it in the guides.
#include "export/denoise/level.h"

#include <string.h>

enum { SEARCH_PX = BORDER_PX - 1 };

// How many standard deviations two patches may differ by and still be averaged, roughly.
#define TOLERANCE 0.9f

// Only the luminance's noise is measured, and hue is noisier, so a difference of hue counts for less.
static inline float squared_difference(float red, float green, float blue) {
    const float hue_weight = 0.1f, light = light_of(red, green, blue);
    return light * light + hue_weight * ((red - light) * (red - light) + (blue - light) * (blue - light));
}

typedef struct {
    int dx, dy;
} Offset;

// For each pixel of a row and its neighbour: how far their squared difference exceeds what noise would give,
// in units of that noise.
static void measure_distances(const Level *level, int y, Offset offset, float *restrict distances) {
    const float *here[4], *there[4];
    for (int c = 0; c < 4; c++) {
        const Bordered *plane = c < 3 ? &level->color[c] : &level->variance;
        here[c] = bordered_row(plane, y);
        there[c] = bordered_row(plane, y + offset.dy) + offset.dx;
    }
    for (int x = -1; x <= level->width; x++) {
        const float own = here[3][x], other = there[3][x], expected = own + (own < other ? own : other);
        const float found =
            squared_difference(here[0][x] - there[0][x], here[1][x] - there[1][x], here[2][x] - there[2][x]);
        distances[x] = (found - expected) / (TOLERANCE * TOLERANCE * (own + other) + 1e-36f);
    }
}

static void measure_guides(const Level *level, int y, Offset offset, float *restrict distances) {
    memset(distances, 0, level->width * sizeof *distances);
    for (int i = 0; i < level->guide_count; i++) {
        const float *here = bordered_row(&level->guides[i], y);
        const float *there = bordered_row(&level->guides[i], y + offset.dy) + offset.dx;
        for (int x = 0; x < level->width; x++)
            distances[x] += (here[x] - there[x]) * (here[x] - there[x]);
    }
}

// Close to exp(-distance), and the compiler can vectorise it. A distance that is not a number gives 0.
static inline float falloff(float distance) {
    const float base = 1 - distance / 8, kept = base > 0 ? base : 0;
    const float squared = kept * kept, fourth = squared * squared;
    return fourth * fourth;
}

// Adds each pixel's neighbour at one offset to `sums`: red, green, blue and the weight.
static void add_neighbours(const Level *level, Offset offset, Bordered sums[4]) {
    Bordered lines = bordered_create(level->width, 4);
    for (int y = -1; y < 1; y++)
        measure_distances(level, y, offset, bordered_row(&lines, (y + 3) % 3));
    for (int y = 0; y < level->height; y++) {
        measure_distances(level, y + 1, offset, bordered_row(&lines, (y + 1) % 3));
        const float *above = bordered_row(&lines, (y + 2) % 3), *middle = bordered_row(&lines, y % 3);
        const float *below = bordered_row(&lines, (y + 1) % 3);
        float *restrict weights = bordered_row(&lines, 3), *restrict total = bordered_row(&sums[3], y);
        measure_guides(level, y, offset, weights);
        for (int x = 0; x < level->width; x++) {
            const float patch = (above[x - 1] + above[x] + above[x + 1] + middle[x - 1] + middle[x] +
                                 middle[x + 1] + below[x - 1] + below[x] + below[x + 1]) /
                                9;
            weights[x] = falloff(patch < weights[x] ? weights[x] : patch);
            total[x] += weights[x];
        }
        for (int c = 0; c < 3; c++) {
            const float *neighbours = bordered_row(&level->color[c], y + offset.dy) + offset.dx;
            float *restrict sum = bordered_row(&sums[c], y);
            for (int x = 0; x < level->width; x++)
                sum[x] += weights[x] * neighbours[x];
        }
    }
    bordered_destroy(&lines, 1);
}

// What non-local means would add to each channel, and in the fourth its mean square nearby.
static void find_changes(const Level *level, Bordered changes[4]) {
    for (int i = 0; i < 4; i++)
        changes[i] = bordered_create(level->width, level->height);
    for (int dy = -SEARCH_PX; dy <= SEARCH_PX; dy++)
        for (int dx = -SEARCH_PX; dx <= SEARCH_PX; dx++)
            if (dx * dx + dy * dy <= SEARCH_PX * (SEARCH_PX + 1))
                add_neighbours(level, (Offset){dx, dy}, changes);
    for (int y = 0; y < level->height; y++)
        for (int x = 0; x < level->width; x++) {
            float *weight = &bordered_row(&changes[3], y)[x], change[3];
            for (int c = 0; c < 3; c++) {
                float *sum = &bordered_row(&changes[c], y)[x];
                *sum = change[c] = *weight > 0 ? *sum / *weight - bordered_row(&level->color[c], y)[x] : 0;
            }
            *weight = (float)square(light_of(change[0], change[1], change[2]));
        }
    bordered_fill_border(&changes[3]);
    bordered_blur(&changes[3], 2);
}

void level_average_alike(Level *level) {
    Bordered changes[4];
    find_changes(level, changes);
    for (int c = 0; c < 3; c++) {
        for (int y = 0; y < level->height; y++)
            for (int x = 0; x < level->width; x++) {
                // Where the filter takes out more than the noise could be, the rest was detail.
                const float noise = 2 * bordered_row(&level->variance, y)[x],
                            removed = bordered_row(&changes[3], y)[x];
                const float trust = noise > 0 ? (removed > noise ? noise / removed : 1) : 0;
                bordered_row(&level->color[c], y)[x] += trust * bordered_row(&changes[c], y)[x];
            }
        bordered_fill_border(&level->color[c]);
    }
    bordered_destroy(changes, 4);
}
