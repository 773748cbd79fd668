#include "export/denoise.h"

#include "base/memory.h"
#include "export/denoise/level.h"

enum {
    HALVINGS = 3,
    COARSEST_PX = 2 << HALVINGS, // Every band of rows starts on a multiple of this, so all are halved alike.
    MARGIN_ROWS = 10 * COARSEST_PX, // Past the reach of all the filters together.
};

static void level_destroy(Level *level) {
    bordered_destroy(level->color, 3);
    bordered_destroy(level->guides, level->guide_count);
    bordered_destroy(&level->variance, 1);
}

static void take_channels(Image image, float scale, Bordered planes[3]) {
    for (int c = 0; c < 3; c++)
        planes[c] = bordered_from(image.pixels + c, 3, scale, image.width, image.height);
    image_destroy(&image);
}

// No filter can tell a faint star from a firefly, so stars are taken out first and put back last.
static void add_starlight(const Canvas *canvas, int layer, int top, float sign, Image *rows) {
    if (layer != PASS_BEAUTY || !canvas_has(canvas, LAYER_STARLIGHT))
        return;
    Image stars = canvas_develop(canvas, LAYER_STARLIGHT, top, rows->height);
    for (size_t i = 0; i < image_value_count(rows); i++)
        rows->pixels[i] += sign * stars.pixels[i];
    image_destroy(&stars);
}

static Level level_from_canvas(const Canvas *canvas, int layer, int top, int row_count) {
    static const struct {
        Pass pass;
        float edge;
    } guides[] = {{PASS_ALBEDO, 0.1f}, {PASS_NORMAL, 0.3f}, {PASS_SUNLIGHT, 0.3f}};
    Film film = canvas_open(canvas, layer, top, row_count);
    Level level = {.width = film.frame.region.width, .height = film.frame.region.height};
    Image color = film_develop(&film);
    add_starlight(canvas, layer, top, -1, &color);
    take_channels(color, 1, level.color);
    float *variance = film_variance(&film);
    level.variance = bordered_from(variance, 1, 1, level.width, level.height);
    free(variance);
    canvas_close(canvas, layer, &film);
    for (int i = 0; i < COUNT_OF(guides); i++)
        if (canvas_has(canvas, guides[i].pass) && (int)guides[i].pass != layer) {
            take_channels(canvas_develop(canvas, guides[i].pass, top, row_count), 1 / guides[i].edge,
                          &level.guides[level.guide_count]);
            level.guide_count += 3;
        }
    return level;
}

// Noise is a quarter in variance, and a guide's edges count double, since averaging has softened them.
static Level level_halved(const Level *level) {
    Level half = {.variance = bordered_halved(&level->variance, 0.25f), .guide_count = level->guide_count};
    half.width = half.variance.width;
    half.height = half.variance.height;
    for (int c = 0; c < 3; c++)
        half.color[c] = bordered_halved(&level->color[c], 1);
    for (int i = 0; i < level->guide_count; i++)
        half.guides[i] = bordered_halved(&level->guides[i], 2);
    return half;
}

// Makes what a level holds at half its size equal to `half`, wherever there is noise.
static void take_coarse_detail(Level *level, const Level *half, int blurs) {
    for (int c = 0; c < 3; c++) {
        Bordered lack = bordered_halved(&level->color[c], -1);
        for (int y = 0; y < half->height; y++)
            for (int x = 0; x < half->width; x++)
                bordered_row(&lack, y)[x] += bordered_row(&half->color[c], y)[x];
        bordered_fill_border(&lack);
        bordered_blur(&lack, blurs);
        for (int y = 0; y < level->height; y++)
            for (int x = 0; x < level->width; x++)
                if (bordered_row(&level->variance, y)[x] > 0)
                    bordered_row(&level->color[c], y)[x] += bordered_doubled_at(&lack, x, y);
        bordered_fill_border(&level->color[c]);
        bordered_destroy(&lack, 1);
    }
}

// Noise as large as the light itself comes in clusters of bright samples, which one filtering takes for
// detail. A second one removes them, but would blur clouds, so it is told only of such noise.
static void filter_heavy_noise_again(Level *level) {
    const double heavy_from = 0.5, heavy_by = 0.8;
    Level again = *level;
    again.variance = bordered_copy(&level->color[1]);
    bordered_blur(&again.variance, 2);
    for (int y = 0; y < level->height; y++)
        for (int x = 0; x < level->width; x++) {
            float *value = &bordered_row(&again.variance, y)[x];
            const double light = fmax(*value, 1e-30), variance = bordered_row(&level->variance, y)[x];
            const double heaviness = (sqrt(variance) / light - heavy_from) / (heavy_by - heavy_from);
            *value = (float)(variance * clamp(heaviness, 0, 1));
        }
    bordered_fill_border(&again.variance);
    level_average_alike(&again);
    bordered_destroy(&again.variance, 1);
}

// Each size decides only the detail that the next one is too small to hold, and the last is not filtered. So
// the picture keeps its light, which filtering alone loses where bright samples are rare.
static void denoise_level(Level *level, int halvings) {
    Level half = level_halved(level);
    level_dim_fireflies(level);
    bordered_blur(&level->variance, 2);
    level_average_alike(level);
    if (halvings == HALVINGS)
        filter_heavy_noise_again(level);
    if (halvings > 0)
        denoise_level(&half, halvings - 1);
    take_coarse_detail(level, &half, halvings == 0 ? 1 : 0);
    level_destroy(&half);
}

Image denoise_rows(const Canvas *canvas, int layer, int top, int row_count) {
    const int margin = min_int(top, MARGIN_ROWS + top % COARSEST_PX);
    Level level = level_from_canvas(canvas, layer, top - margin, margin + row_count + MARGIN_ROWS);
    denoise_level(&level, HALVINGS);
    Image image = image_create(level.width, row_count);
    for (int y = 0; y < row_count; y++)
        for (int x = 0; x < level.width; x++)
            for (int c = 0; c < 3; c++)
                image_pixel(&image, x, y)[c] = bordered_row(&level.color[c], margin + y)[x];
    level_destroy(&level);
    add_starlight(canvas, layer, top, 1, &image);
    return image;
}
