// What a worker thread hands back. It never changes once published, so threads share it by counting.
#pragma once

#include "base/file_set.h"
#include "image/display.h"
#include "image/metrics.h"

#include <stdatomic.h>

typedef struct {
    atomic_int references;
    uint64_t generation; // Of the request that it answers.
    uint64_t version;    // Of the scene's description.
    uint64_t content;    // As in the request.
    char *error;         // With pixels, they are the last good version's.

    int width, height;
    uint8_t *levels; // RGBA as shown, top row first. NULL after a failure.
    Image values;    // Before the display transform. Empty where the levels are all there is.
    bool finished;   // Nothing better will follow.
    double gpu_s;    // For the raster picture, or for one sample of each traced pixel.

    uint32_t sample_count; // Traced.
    bool filtered, preview;
    bool plain; // Raster: with no wireframe or axes.
    FileSet shaders;
    uint64_t shader_stamp;
    Scores frame_scores, body_scores; // Error map.
} Picture;

Picture *picture_create(void);

// Both are safe on NULL.
Picture *picture_retain(Picture *picture);
void picture_release(Picture *picture);

// Takes over `values`, and makes the levels from them.
void picture_develop(Picture *picture, Image values, const Display *display);

// The levels as a linear image no larger than they are.
Image picture_reduced(const Picture *picture, int width, int height);
