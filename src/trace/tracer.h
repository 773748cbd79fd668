// The path tracer. It needs a current GL context from creation to destruction.
#pragma once

#include "base/error.h"
#include "scene/pass.h"
#include "scene/scene.h"
#include "trace/film.h"

// What is traced for the beauty pass.
typedef enum {
    PART_WHOLE,
    PART_OPACITY,   // The share of the background that is hidden, for alpha.
    PART_STARLIGHT, // The light of stars and other points that comes straight to the camera.
} BeautyPart;

typedef struct {
    Pass pass;
    BeautyPart part;
    uint32_t seed;
    int frame_width, frame_height; // Of the whole picture; every film passed in has the same.
    bool hide_background;          // The camera sees black in place of the sky and stars.
    bool preview;                  // Biased, for a moving view: paths end after a few bounces.
    bool keep_maps;                // Those already loaded stay, even if their files have changed.
} TraceSettings;

static inline bool trace_shows_stars(const Scene *scene, const TraceSettings *settings) {
    return scene->dated && settings->pass == PASS_BEAUTY && settings->part != PART_OPACITY &&
           !settings->hide_background;
}

// Totals since creation.
typedef struct {
    double compile_s, load_s; // Wall time for kernels, and for maps and tables.
    double upload_gpu_s, trace_gpu_s, readback_s;
    double longest_dispatch_s;
    uint64_t paths, dispatches;
} TraceStatistics;

typedef struct Tracer Tracer;

Tracer *tracer_create(void);
void tracer_destroy(Tracer *tracer);

// Copies what it needs. Kernels, maps and tables are kept while they still fit, so moving the camera or
// the time is cheap; a map whose file has changed is read again. After a failure, set a scene that works
// before advancing.
bool tracer_set_scene(Tracer *tracer, const Scene *scene, const TraceSettings *settings, Error *error);

// Adds samples to blocks that are short of their target, for about `budget_s`, in dispatches that aim at
// under 50 ms. The film is whole between calls. Blocks are served in turn, so raise the target in steps
// (1, 2, 4, ...) to refine a picture evenly; steps of 16 samples or more run fastest. Blocks of empty
// space reach their target at no cost.
bool tracer_advance(Tracer *tracer, Film *film, double budget_s, Error *error);

// Sets the scene and traces `sample_count` samples of the whole picture.
bool tracer_render(Tracer *tracer, const Scene *scene, const TraceSettings *settings, uint32_t sample_count,
                   Image *image, Error *error);

TraceStatistics tracer_statistics(const Tracer *tracer);
