// Where the calibration's probes lie, and how many paths each one gets. No GL here.
#pragma once

#include "trace/film.h"
#include "trace/ninths.h"
#include "trace/pack/packed_scene.h"

typedef struct {
    bool is_empty;
    bool shows_calibrated[NINTHS]; // In each ninth of the picture.
} ProbeBlock;

typedef struct {
    Frame frame; // A pixel for each probe.
    float probe_size_px[2];
    GainGrid grid; // If it is closed, the probes are equirectangular too.
    int block_count;
    ProbeBlock *blocks;
    double budget;        // In paths, before noisy ninths get more.
    int areas[NINTHS];    // How many of each one's probes may see a calibrated body.
    double paths[NINTHS]; // For each of those probes.
    float error_per_cell; // See gains_solve().
} ProbePlan;

// With the paths of the first epoch.
ProbePlan probe_plan_create(const PackedScene *packed);
void probe_plan_destroy(ProbePlan *plan);

// Moves on to `epoch`, by the noise and the cost of the paths so far.
void probe_plan_extend(ProbePlan *plan, int epoch, const CellSums *probes);

// For each probe of a block, in all by the end of the present epoch.
uint32_t probe_plan_paths(const ProbePlan *plan, int block);
