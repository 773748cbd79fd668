// A firefly is far noisier than the pixels around it, and unlike a city, stands out by little more than that
// noise.
#include "export/denoise/level.h"

#include <stdbool.h>

static float mean_around(const Bordered *plane, int x, int y, int reach_px) {
    float sum = 0;
    for (int dy = -reach_px; dy <= reach_px; dy++)
        for (int dx = -reach_px; dx <= reach_px; dx++)
            sum += dx || dy ? bordered_row(plane, y + dy)[x + dx] : 0;
    return sum / ((2 * reach_px + 1) * (2 * reach_px + 1) - 1);
}

static bool stands_alone(const Bordered *plane, int x, int y) {
    for (int dy = -1; dy <= 1; dy++)
        for (int dx = -1; dx <= 1; dx++)
            if ((dx || dy) && 1.5f * bordered_row(plane, y + dy)[x + dx] > bordered_row(plane, y)[x])
                return false;
    return true;
}

static bool is_open_sky(const Level *level, int x, int y) {
    for (int i = 0; i < level->guide_count; i++)
        if (bordered_row(&level->guides[i], y)[x] != 0)
            return false;
    return level->guide_count > 0;
}

// Two bright samples in opposite halves hide their noise. Amid heavy noise, a modest spike is taken to be
// that. On the ground it may as well be a city, so there it must be lone and smaller.
static bool may_hide_noise(const Level *was, int x, int y, double deviations, double relative_noise) {
    const double heavy_sky_noise = 0.5, modest_sky_deviations = 200;
    const double heavy_noise = 0.2, modest_deviations = 30;
    if (relative_noise > heavy_sky_noise && is_open_sky(was, x, y))
        return deviations < modest_sky_deviations;
    return relative_noise > heavy_noise && deviations < modest_deviations &&
           stands_alone(&was->color[1], x, y);
}

// Reads `was`, so that no pixel depends on the order of work.
static void dim_pixel(const Level *was, Level *level, int x, int y) {
    const float usual_variances = 6, own_variances = 3;
    float around[3], spike[3];
    for (int c = 0; c < 3; c++) {
        around[c] = mean_around(&was->color[c], x, y, 1);
        spike[c] = bordered_row(&was->color[c], y)[x] - around[c];
    }
    const float spike_squared = (float)square(light_of(spike[0], spike[1], spike[2]));
    const float variance_around = mean_around(&was->variance, x, y, 2);
    const double noise = sqrtf(variance_around);
    const bool hides_noise =
        spike[1] > 0 && noise > 0 &&
        may_hide_noise(was, x, y, sqrtf(spike_squared) / noise, noise / fmax(fabsf(around[1]), 1e-30));
    const float own = fmaxf(bordered_row(&was->variance, y)[x], hides_noise ? spike_squared : 0);
    const float usual = usual_variances * variance_around;
    if (own <= usual || spike_squared > own_variances * own)
        return;
    for (int c = 0; c < 3; c++)
        bordered_row(&level->color[c], y)[x] -= spike[c] * (1 - usual / own);
    bordered_row(&level->variance, y)[x] = usual;
}

void level_dim_fireflies(Level *level) {
    Level was = *level;
    was.variance = bordered_copy(&level->variance);
    for (int c = 0; c < 3; c++)
        was.color[c] = bordered_copy(&level->color[c]);
    for (int y = 0; y < level->height; y++)
        for (int x = 0; x < level->width; x++)
            dim_pixel(&was, level, x, y);
    for (int c = 0; c < 3; c++)
        bordered_fill_border(&level->color[c]);
    bordered_fill_border(&level->variance);
    bordered_destroy(was.color, 3);
    bordered_destroy(&was.variance, 1);
}
