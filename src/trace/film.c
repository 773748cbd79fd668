#include "trace/film.h"

#include "base/memory.h"
#include "base/vec.h"

Film film_create(Frame frame) {
    Film film = {.frame = frame,
                 .block_columns = (frame.region.width + FILM_BLOCK_SIDE - 1) / FILM_BLOCK_SIDE,
                 .block_rows = (frame.region.height + FILM_BLOCK_SIDE - 1) / FILM_BLOCK_SIDE};
    film.blocks = allocate((size_t)film_block_count(&film), sizeof *film.blocks);
    return film;
}

void film_destroy(Film *film) {
    free(film->blocks);
    *film = (Film){0};
}

void film_set_target(Film *film, uint32_t sample_count) {
    for (int i = 0; i < film_block_count(film); i++)
        film->blocks[i].target_count = sample_count;
}

bool film_reached_target(const Film *film) {
    for (int i = 0; i < film_block_count(film); i++)
        if (film->blocks[i].sample_count < film->blocks[i].target_count)
            return false;
    return true;
}

typedef struct {
    Vec3 mean;
    double variance;
} PixelEstimate;

static PixelEstimate estimate_pixel(const Film *film, int x, int y) {
    const FilmBlock *block = &film->blocks[y / FILM_BLOCK_SIDE * film->block_columns + x / FILM_BLOCK_SIDE];
    const float *sums = block->sums[y % FILM_BLOCK_SIDE * FILM_BLOCK_SIDE + x % FILM_BLOCK_SIDE];
    const double count = block->sample_count;
    if (count == 0)
        return (PixelEstimate){0};
    const Vec3 mean = {sums[0] / count, sums[1] / count, sums[2] / count};
    // An odd count leaves one half a sample ahead of the other.
    const double excess = block->sample_count % 2 ? (film->first_sample % 2 ? -1 : 1) : 0;
    const double difference = sums[3] - excess * luminance(mean);
    return (PixelEstimate){mean, count > 1 ? square(difference) / (square(count) - square(excess)) : 0};
}

Image film_develop(const Film *film) {
    Image image = image_create(film->frame.region.width, film->frame.region.height);
    for (int y = 0; y < image.height; y++)
        for (int x = 0; x < image.width; x++) {
            const Vec3 mean = estimate_pixel(film, x, y).mean;
            float *pixel = image_pixel(&image, x, y);
            pixel[0] = (float)mean.x;
            pixel[1] = (float)mean.y;
            pixel[2] = (float)mean.z;
        }
    return image;
}

FilmNoise film_block_noise(const Film *film, int block) {
    const int left = block % film->block_columns * FILM_BLOCK_SIDE;
    const int top = block / film->block_columns * FILM_BLOCK_SIDE;
    FilmNoise noise = {0};
    for (int y = top; y < min_int(top + FILM_BLOCK_SIDE, film->frame.region.height); y++)
        for (int x = left; x < min_int(left + FILM_BLOCK_SIDE, film->frame.region.width); x++) {
            const PixelEstimate pixel = estimate_pixel(film, x, y);
            noise.variance += pixel.variance;
            noise.luminance_squared += square(luminance(pixel.mean));
        }
    return noise;
}

double film_relative_noise(const Film *film) {
    FilmNoise total = {0};
    for (int i = 0; i < film_block_count(film); i++) {
        const FilmNoise noise = film_block_noise(film, i);
        total.variance += noise.variance;
        total.luminance_squared += noise.luminance_squared;
    }
    return total.luminance_squared == 0 ? 0 : sqrt(total.variance / total.luminance_squared);
}

float *film_variance(const Film *film) {
    const Rect region = film->frame.region;
    float *variance = allocate((size_t)region.width * (size_t)region.height, sizeof *variance);
    for (int y = 0; y < region.height; y++)
        for (int x = 0; x < region.width; x++)
            variance[(size_t)y * (size_t)region.width + (size_t)x] =
                (float)estimate_pixel(film, x, y).variance;
    return variance;
}
