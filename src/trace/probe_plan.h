// Where the calibration's probes lie, and how many paths each one gets. No GL here.
#pragma once

#include "trace/film.h"
#include "trace/gains.h"
#include "trace/pack/packed_scene.h"

typedef struct {
    bool is_empty;
    double share; // Of all paths, for each of its probes.
} ProbeBlock;

typedef struct {
    Frame frame; // A pixel for each probe.
    float probe_size_px[2];
    GainGrid grid; // If it is closed, the probes are equirectangular too.
    int block_count;
    ProbeBlock *blocks;
    double calibrated_px; // How much of the picture shows calibrated bodies.
    double effort;        // How many times the usual number of paths a gain needs.
    float error_per_cell; // See gains_solve().
} ProbePlan;

ProbePlan probe_plan_create(const PackedScene *packed);
void probe_plan_destroy(ProbePlan *plan);

// For each probe of a block, in all by the end of an epoch.
uint32_t probe_plan_paths(const ProbePlan *plan, int block, int epoch);
