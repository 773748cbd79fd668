// Running sums of samples for one region of a picture, in square blocks. No GL here.
//
// A sample's value depends only on the scene, the seed, its pixel and its index, and each is added to its
// pixel's sum in index order. So the sums are the same bytes however the work was split, paused or tiled.
#pragma once

#include "base/frame.h"
#include "image/image.h"

#include <stdbool.h>
#include <stdint.h>

enum { FILM_BLOCK_SIDE = 8, FILM_BLOCK_PIXELS = FILM_BLOCK_SIDE * FILM_BLOCK_SIDE };

// Past this, float sums start to lose a sample's low bits.
enum { FILM_MAX_SAMPLES = 1 << 20 };

typedef struct {
    uint32_t sample_count; // In every pixel of the block.
    uint32_t target_count; // Set by the caller: tracer_advance() works until the two are equal.
    // Row by row: red, green, blue, and the luminance of even samples minus that of odd ones. The two
    // halves are independent, so that difference measures the noise. Sums of disjoint samples may be added.
    float sums[FILM_BLOCK_PIXELS][4];
} FilmBlock;

typedef struct {
    Frame frame;           // The region's corner is a multiple of FILM_BLOCK_SIDE.
    uint32_t first_sample; // Index of the first sample, for taking a share of them. Default 0.
    int block_columns, block_rows;
    FilmBlock *blocks; // Row by row.
} Film;

Film film_create(Frame frame);
void film_destroy(Film *film);

static inline int blocks_along(int pixels) {
    return (pixels + FILM_BLOCK_SIDE - 1) / FILM_BLOCK_SIDE;
}

static inline int film_block_count(const Film *film) {
    return film->block_columns * film->block_rows;
}

// The part of the region that a block covers.
Rect film_block_rect(const Film *film, int block);

bool film_reached_target(const Film *film);

// Samples a pixel.
typedef struct {
    uint32_t least, most;
    double mean;
} SampleCounts;

SampleCounts film_sample_counts(const Film *film);

// The mean of the samples, the size of the region. Black where there are none yet.
Image film_develop(const Film *film);

// The same with as much noise again, in the luminance.
Image film_develop_disturbed(const Film *film);

// Sums over pixels, so that those of blocks and tiles add up.
typedef struct {
    double variance;          // Of the mean luminance. 0 with fewer than two samples.
    double luminance_squared; // Of the mean.
} FilmNoise;

FilmNoise film_block_noise(const Film *film, int block);

// The mean, and an estimate of the variance of its luminance from one degree of freedom: smooth it before
// use.
void film_read_pixel(const Film *film, int x, int y, float values[4]);
