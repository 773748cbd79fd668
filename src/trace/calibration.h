// Makes the model of indirect light in kernels/path/diffuse_light.glsl agree with path tracing, all over the
// picture. docs/tracer.md has the method and its error.
//
// Probes are a coarse film over the whole picture. Each sums its indirect light twice, by full paths and by
// the model, apart for each kind of first vertex. The ratio of the two, smoothed as in gains.h, is a gain on
// the model. Later samples of a pixel get gains from more probe paths. The gains depend on nothing but the
// scene, the seed and the picture's size, so a sample is still the same however a render is tiled, shared or
// resumed.
#pragma once

#include "trace/probe_plan.h"
#include "trace/queue.h"

// Start from {0}.
typedef struct {
    uint64_t key;
    ProbePlan plan;
    int epochs_ready;
    Film films[2]; // The truth, and the model.
    DeviceFilm device_films[2];
    Texel *gain_totals; // Over a pixel's samples in the epochs that are ready.
    GLuint gains;
} Calibration;

// Starts anew, unless it is already for the scene that `key` stands for.
void calibration_set_scene(Calibration *calibration, uint64_t key, const PackedScene *packed,
                           KernelCache *kernels);

// Works for about `budget_s` towards the gains of the next epoch. The scene is already bound.
bool calibration_advance(Calibration *calibration, CachedKernel *truth, CachedKernel *model, Queue *queue,
                         double budget_s, TraceStatistics *statistics, Error *error);

void calibration_bind(const Calibration *calibration);
void calibration_destroy(Calibration *calibration);
