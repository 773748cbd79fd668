#include "export/denoise.h"

#include "base/memory.h"
#include "base/vec.h"

#include <string.h>

enum {
    SEARCH_PX = 5, // How far neighbours are looked for.
    BORDER_PX = SEARCH_PX + 1,
    MARGIN_ROWS = 2 * FILM_BLOCK_SIDE, // Past the reach of all the filters together.
    MAX_GUIDES = 9,
};

// How many standard deviations two patches may differ by and still be averaged, roughly.
#define TOLERANCE 0.9f

// One value a pixel, with a border that repeats the edge, so that the inner loops need no tests.
typedef struct {
    int width, height;
    float *values;
} Plane;

static Plane plane_create(int width, int height) {
    const size_t count = (size_t)(width + 2 * BORDER_PX) * (size_t)(height + 2 * BORDER_PX);
    return (Plane){width, height, allocate(count, sizeof(float))};
}

static inline float *plane_row(const Plane *plane, int y) {
    return plane->values + (size_t)(y + BORDER_PX) * (size_t)(plane->width + 2 * BORDER_PX) + BORDER_PX;
}

static void fill_border(Plane *plane) {
    for (int y = -BORDER_PX; y < plane->height + BORDER_PX; y++) {
        float *row = plane_row(plane, y);
        if (y < 0 || y >= plane->height)
            memcpy(row, plane_row(plane, y < 0 ? 0 : plane->height - 1), plane->width * sizeof *row);
        for (int x = 1; x <= BORDER_PX; x++) {
            row[-x] = row[0];
            row[plane->width - 1 + x] = row[plane->width - 1];
        }
    }
}

// Takes every `step`-th value, times `scale`.
static Plane plane_from(const float *values, int step, float scale, int width, int height) {
    Plane plane = plane_create(width, height);
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++, values += step)
            plane_row(&plane, y)[x] = scale * *values;
    fill_border(&plane);
    return plane;
}

// Averages each 3x3 square, `times` over.
static void blur(Plane *plane, int times) {
    for (int pass = 0; pass < times; pass++) {
        Plane blurred = plane_create(plane->width, plane->height);
        for (int y = 0; y < plane->height; y++)
            for (int j = -1; j <= 1; j++) {
                const float *from = plane_row(plane, y + j);
                float *restrict to = plane_row(&blurred, y);
                for (int x = 0; x < plane->width; x++)
                    to[x] += (from[x - 1] + from[x] + from[x + 1]) / 9;
            }
        fill_border(&blurred);
        free(plane->values);
        *plane = blurred;
    }
}

typedef struct {
    int width, height;
    Plane color[3], variance;
    Plane guides[MAX_GUIDES]; // Scaled so that a difference of 1 is an edge.
    int guide_count;
} Inputs;

static void take_channels(const Film *film, float scale, Plane planes[3]) {
    Image image = film_develop(film);
    for (int c = 0; c < 3; c++)
        planes[c] = plane_from(image.pixels + c, 3, scale, image.width, image.height);
    image_destroy(&image);
}

static Inputs gather_inputs(const Canvas *canvas, int layer, int top, int row_count) {
    static const struct {
        Pass pass;
        float edge;
    } guides[] = {{PASS_ALBEDO, 0.1f}, {PASS_NORMAL, 0.3f}, {PASS_SUNLIGHT, 0.3f}};
    Film film = canvas_open(canvas, layer, top, row_count);
    Inputs inputs = {.width = film.frame.region.width, .height = film.frame.region.height};
    take_channels(&film, 1, inputs.color);
    float *variance = film_variance(&film);
    inputs.variance = plane_from(variance, 1, 1, inputs.width, inputs.height);
    blur(&inputs.variance, 2);
    free(variance);
    canvas_close(canvas, layer, &film);
    for (int i = 0; i < COUNT_OF(guides); i++)
        if (canvas_has(canvas, guides[i].pass) && (int)guides[i].pass != layer) {
            film = canvas_open(canvas, guides[i].pass, top, row_count);
            take_channels(&film, 1 / guides[i].edge, &inputs.guides[inputs.guide_count]);
            inputs.guide_count += 3;
            canvas_close(canvas, guides[i].pass, &film);
        }
    return inputs;
}

static void inputs_destroy(Inputs *inputs) {
    for (int c = 0; c < 3; c++)
        free(inputs->color[c].values);
    for (int i = 0; i < inputs->guide_count; i++)
        free(inputs->guides[i].values);
    free(inputs->variance.values);
}

static void add_squared_differences(const Plane *planes, int count, int y, int dx, int dy,
                                    float *restrict sums) {
    for (int i = 0; i < count; i++) {
        const float *here = plane_row(&planes[i], y), *there = plane_row(&planes[i], y + dy) + dx;
        for (int x = -1; x <= planes[i].width; x++)
            sums[x] += (here[x] - there[x]) * (here[x] - there[x]);
    }
}

// For each pixel of a row and the one at an offset from it: how far their squared difference exceeds what
// noise would give, in units of that noise.
static void measure_distances(const Inputs *inputs, int y, int dx, int dy, float *restrict distances) {
    memset(distances - 1, 0, (inputs->width + 2) * sizeof *distances);
    add_squared_differences(inputs->color, 3, y, dx, dy, distances);
    const float *here = plane_row(&inputs->variance, y), *there = plane_row(&inputs->variance, y + dy) + dx;
    for (int x = -1; x <= inputs->width; x++) {
        const float expected = here[x] + (here[x] < there[x] ? here[x] : there[x]);
        distances[x] =
            (distances[x] / 3 - expected) / (TOLERANCE * TOLERANCE * (here[x] + there[x]) + 1e-36f);
    }
}

// Close to exp(-distance), and the compiler can vectorise it. A distance that is not a number gives 0.
static inline float falloff(float distance) {
    const float base = 1 - distance / 8, kept = base > 0 ? base : 0;
    const float squared = kept * kept, fourth = squared * squared;
    return fourth * fourth;
}

// Adds each pixel's neighbour at one offset to `sums`: red, green, blue and the weight. `lines` is scratch.
static void add_neighbours(const Inputs *inputs, int dx, int dy, const Plane *lines, Plane sums[4]) {
    for (int y = -1; y < 1; y++)
        measure_distances(inputs, y, dx, dy, plane_row(lines, (y + 3) % 3));
    for (int y = 0; y < inputs->height; y++) {
        measure_distances(inputs, y + 1, dx, dy, plane_row(lines, (y + 1) % 3));
        const float *above = plane_row(lines, (y + 2) % 3), *level = plane_row(lines, y % 3);
        const float *below = plane_row(lines, (y + 1) % 3);
        float *restrict weights = plane_row(lines, 3), *restrict total = plane_row(&sums[3], y);
        memset(weights - 1, 0, (inputs->width + 2) * sizeof *weights);
        add_squared_differences(inputs->guides, inputs->guide_count, y, dx, dy, weights);
        for (int x = 0; x < inputs->width; x++) {
            const float patch = (above[x - 1] + above[x] + above[x + 1] + level[x - 1] + level[x] +
                                 level[x + 1] + below[x - 1] + below[x] + below[x + 1]) /
                                9;
            weights[x] = falloff(patch < weights[x] ? weights[x] : patch);
            total[x] += weights[x];
        }
        for (int c = 0; c < 3; c++) {
            const float *neighbours = plane_row(&inputs->color[c], y + dy) + dx;
            float *restrict sum = plane_row(&sums[c], y);
            for (int x = 0; x < inputs->width; x++)
                sum[x] += weights[x] * neighbours[x];
        }
    }
}

// The filter darkens where bright samples are rare, and a small patch's mean has little noise to lose. So
// each patch keeps the light that it had.
static void remove_local_mean(Plane *change) {
    Plane mean = plane_create(change->width, change->height);
    for (int y = 0; y < mean.height; y++)
        memcpy(plane_row(&mean, y), plane_row(change, y), mean.width * sizeof(float));
    fill_border(&mean);
    blur(&mean, 3);
    for (int y = 0; y < mean.height; y++)
        for (int x = 0; x < mean.width; x++)
            plane_row(change, y)[x] -= plane_row(&mean, y)[x];
    free(mean.values);
}

// Leaves in `changes` what the filter would add to each channel, and in the fourth its mean square nearby.
static void filter(const Inputs *inputs, Plane changes[4]) {
    Plane lines = plane_create(inputs->width, 4);
    for (int dy = -SEARCH_PX; dy <= SEARCH_PX; dy++)
        for (int dx = -SEARCH_PX; dx <= SEARCH_PX; dx++)
            if (dx * dx + dy * dy <= SEARCH_PX * (SEARCH_PX + 1))
                add_neighbours(inputs, dx, dy, &lines, changes);
    free(lines.values);
    for (int y = 0; y < inputs->height; y++)
        for (int x = 0; x < inputs->width; x++) {
            float *weight = &plane_row(&changes[3], y)[x], change[3];
            for (int c = 0; c < 3; c++) {
                float *sum = &plane_row(&changes[c], y)[x];
                *sum = change[c] = *weight > 0 ? *sum / *weight - plane_row(&inputs->color[c], y)[x] : 0;
            }
            *weight = (float)square(luminance((Vec3){change[0], change[1], change[2]}));
        }
    fill_border(&changes[3]);
    blur(&changes[3], 2);
    for (int c = 0; c < 3; c++)
        remove_local_mean(&changes[c]);
}

Image denoise_rows(const Canvas *canvas, int layer, int top, int row_count) {
    const int margin = min_int(top, MARGIN_ROWS);
    Inputs inputs = gather_inputs(canvas, layer, top - margin, margin + row_count + MARGIN_ROWS);
    Plane changes[4];
    for (int i = 0; i < 4; i++)
        changes[i] = plane_create(inputs.width, inputs.height);
    filter(&inputs, changes);
    Image image = image_create(inputs.width, row_count);
    for (int y = margin; y < margin + row_count; y++)
        for (int x = 0; x < inputs.width; x++) {
            // Where the filter takes out more than the noise could be, the rest was detail.
            const float noise = plane_row(&inputs.variance, y)[x], removed = plane_row(&changes[3], y)[x];
            const float trust = noise > 0 ? (removed > noise ? noise / removed : 1) : 0;
            for (int c = 0; c < 3; c++)
                image_pixel(&image, x, y - margin)[c] =
                    plane_row(&inputs.color[c], y)[x] + trust * plane_row(&changes[c], y)[x];
        }
    for (int i = 0; i < 4; i++)
        free(changes[i].values);
    inputs_destroy(&inputs);
    return image;
}
