// GPU time between two points in the command stream. It uses a pair of timestamps, because llvmpipe
// reports an elapsed time of 0 around a compute dispatch.
#pragma once

#include "gpu/context.h"

// Start from {0}.
typedef struct {
    GLuint queries[2];
} GpuTimer;

void gpu_timer_start(GpuTimer *timer);
void gpu_timer_stop(GpuTimer *timer);

// Waits for the GPU to reach the stop.
double gpu_timer_seconds(const GpuTimer *timer);

void gpu_timer_destroy(GpuTimer *timer);
