#include "trace/film.h"

#include "base/memory.h"
#include "base/vec.h"
#include "kernels/film/estimate.h"

Film film_create(Frame frame) {
    Film film = {.frame = frame,
                 .block_columns = blocks_along(frame.region.width),
                 .block_rows = blocks_along(frame.region.height)};
    film.blocks = allocate((size_t)film_block_count(&film), sizeof *film.blocks);
    return film;
}

void film_destroy(Film *film) {
    free(film->blocks);
    *film = (Film){0};
}

Rect film_block_rect(const Film *film, int block) {
    const int x = block % film->block_columns * FILM_BLOCK_SIDE;
    const int y = block / film->block_columns * FILM_BLOCK_SIDE;
    return (Rect){x, y, min_int(FILM_BLOCK_SIDE, film->frame.region.width - x),
                  min_int(FILM_BLOCK_SIDE, film->frame.region.height - y)};
}

SampleCounts film_sample_counts(const Film *film) {
    SampleCounts counts = {.least = UINT32_MAX};
    for (int i = 0; i < film_block_count(film); i++) {
        const uint32_t count = film->blocks[i].sample_count;
        counts.least = count < counts.least ? count : counts.least;
        counts.most = count > counts.most ? count : counts.most;
        counts.mean += count;
    }
    counts.mean /= film_block_count(film);
    return counts;
}

bool film_reached_target(const Film *film) {
    for (int i = 0; i < film_block_count(film); i++)
        if (film->blocks[i].sample_count < film->blocks[i].target_count)
            return false;
    return true;
}

typedef struct {
    Vec3 mean;
    double error; // Of the luminance.
} PixelEstimate;

static PixelEstimate estimate_pixel(const Film *film, int x, int y) {
    const int slot = film_slot(film->block_columns, x, y);
    const FilmBlock *block = &film->blocks[slot / FILM_BLOCK_PIXELS];
    const float *sums = block->sums[slot % FILM_BLOCK_PIXELS];
    const double count = block->sample_count;
    if (count == 0)
        return (PixelEstimate){0};
    const Vec3 mean = {sums[0] / count, sums[1] / count, sums[2] / count};
    return (PixelEstimate){
        mean, luminance_error(sums[3], (float)luminance(mean), film->first_sample, block->sample_count)};
}

// A colour keeps its hue. Values of mixed sign, such as normals, move alike.
static Vec3 disturbed(PixelEstimate pixel) {
    const Vec3 mean = pixel.mean;
    const bool is_color = fmin(mean.x, fmin(mean.y, mean.z)) >= 0 && luminance(mean) > 0;
    return vec_add_scaled(mean, is_color ? vec_scale(mean, 1 / luminance(mean)) : vec_splat(1), pixel.error);
}

static Image develop(const Film *film, bool disturb) {
    Image image = image_create(film->frame.region.width, film->frame.region.height);
    for (int y = 0; y < image.height; y++)
        for (int x = 0; x < image.width; x++) {
            const PixelEstimate estimate = estimate_pixel(film, x, y);
            const Vec3 value = disturb ? disturbed(estimate) : estimate.mean;
            float *pixel = image_pixel(&image, x, y);
            pixel[0] = (float)value.x;
            pixel[1] = (float)value.y;
            pixel[2] = (float)value.z;
        }
    return image;
}

Image film_develop(const Film *film) {
    return develop(film, false);
}

Image film_develop_disturbed(const Film *film) {
    return develop(film, true);
}

FilmNoise film_block_noise(const Film *film, int block) {
    const Rect place = film_block_rect(film, block);
    FilmNoise noise = {0};
    for (int y = place.y; y < place.y + place.height; y++)
        for (int x = place.x; x < place.x + place.width; x++) {
            const PixelEstimate pixel = estimate_pixel(film, x, y);
            noise.variance += square(pixel.error);
            noise.luminance_squared += square(luminance(pixel.mean));
        }
    return noise;
}

void film_read_pixel(const Film *film, int x, int y, float values[4]) {
    const PixelEstimate pixel = estimate_pixel(film, x, y);
    values[0] = (float)pixel.mean.x;
    values[1] = (float)pixel.mean.y;
    values[2] = (float)pixel.mean.z;
    values[3] = (float)square(pixel.error);
}
