// The sums of a whole picture's samples, in layers, at any size.
//
// Work is done a tile at a time, and a tile is a band of whole rows, which suits every file format. A picture
// of one tile is held in memory. A larger one is held in a nameless file, of which only the open rows are
// mapped, so memory does not grow with the picture.
#pragma once

#include "base/error.h"
#include "scene/pass.h"
#include "trace/film.h"

// A layer is a Pass, or one of these.
enum {
    LAYER_OPACITY = PASS_COUNT, // The share of the background that the beauty pass hides.
    LAYER_STARLIGHT,            // The part of the beauty pass that is stars, which the denoiser must leave.
    LAYER_FEATURES,             // Guides for the denoiser: see kernels/features.comp.
    LAYER_COUNT
};

// One bit a layer.
typedef unsigned LayerSet;

static inline LayerSet layer_bit(int layer) {
    return 1u << layer;
}

static inline int alpha_layer(Pass pass) {
    return pass == PASS_BEAUTY ? LAYER_OPACITY : PASS_MASK;
}

// All may be left zero.
typedef struct {
    int tile_rows;
    const char *beside; // A path whose folder takes the file. By default, the working folder.
} CanvasStorage;

// A multiple of FILM_BLOCK_SIDE. With `requested_rows` 0, tiles are about four million pixels,
// and they are never more than twice that.
int tile_rows_for(int width, int requested_rows);

typedef struct {
    int width, height;
    CanvasStorage storage;
    LayerSet present;
    struct {
        FilmBlock *blocks; // NULL if they are in the file.
        int descriptor;
        uint32_t first_sample;
    } layers[LAYER_COUNT];
} Canvas;

// With no layers yet.
Canvas canvas_create(int width, int height, CanvasStorage storage);

// Safe on a zeroed canvas.
void canvas_destroy(Canvas *canvas);

static inline bool canvas_has(const Canvas *canvas, int layer) {
    return canvas->present & layer_bit(layer);
}

// Reserves all of the layer's space at once. Does nothing if the layer is there.
bool canvas_add_layer(Canvas *canvas, int layer, uint32_t first_sample, Error *error);

// Removes all others.
void canvas_keep_layers(Canvas *canvas, LayerSet layers);

// A view of rows, clipped at the bottom, through which the canvas is read and changed. `top` is a multiple of
// FILM_BLOCK_SIDE. Release it with canvas_close(), never film_destroy().
Film canvas_open(const Canvas *canvas, int layer, int top, int row_count);
void canvas_close(const Canvas *canvas, int layer, Film *film);

// The means of the samples in any rows, clipped at the bottom.
Image canvas_develop(const Canvas *canvas, int layer, int top, int row_count);

// Steps through a layer's tiles, from a zeroed film: `for (Film tile = {0}; canvas_next_tile(c, l, &tile);)`.
// A caller that stops early closes the last one.
bool canvas_next_tile(const Canvas *canvas, int layer, Film *tile);

// Adds the samples of a canvas of the same size and storage, in the layers that both have.
void canvas_add_samples(Canvas *canvas, const Canvas *other);

SampleCounts canvas_sample_counts(const Canvas *canvas, int layer);
