// One round trip to the GPU: some blocks' sums go up, the bound kernel adds samples, and they come back.
#pragma once

#include "gpu/timer.h"
#include "kernels/layout.h"
#include "trace/tracer.h"

enum { BATCH_MAX_JOBS = 8192 };

// Start from {0}, on the heap.
typedef struct {
    int count;
    int group_count; // Work groups that share the jobs; 0 for one each, which every kernel takes.
    GpuJob jobs[BATCH_MAX_JOBS];
    FilmBlock *blocks[BATCH_MAX_JOBS];
    float sums[BATCH_MAX_JOBS][FILM_BLOCK_PIXELS][4];
    float backdrop[BATCH_MAX_JOBS][FILM_BLOCK_PIXELS][4];
    GLuint buffers[BINDING_BACKDROP - BINDING_JOBS + 1];
    GpuTimer upload_timer, trace_timer;
} Batch;

// `backdrop` is the star light of the block's pixels, to be filled in by the caller if the kernel reads it.
void batch_add(Batch *batch, FilmBlock *block, GpuJob job);

// Adds the samples to the blocks and empties the batch. After a failure the blocks are as they were.
bool batch_run(Batch *batch, bool has_backdrop, TraceStatistics *statistics, Error *error);

void batch_destroy(Batch *batch);
