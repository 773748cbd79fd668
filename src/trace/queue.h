// Keeps the device's queue full of dispatches of one kernel, until a film's blocks reach their targets.
#pragma once

#include "trace/device_film.h"
#include "trace/dispatch.h"

// One dispatch runs while the host looks at the one before and fills the one after.
enum { QUEUE_LENGTH = 3 };

// Large: keep it on the heap.
typedef struct {
    DeviceLimits limits;
    Dispatch dispatches[QUEUE_LENGTH];
    int length;
    int turn; // Of the next block to be served.
} Queue;

void queue_init(Queue *queue, bool software);
void queue_destroy(Queue *queue);

// The scene is already bound.
typedef struct {
    CachedKernel *kernel;
    bool shares_lanes;      // See kernels/path/pixel_loop.glsl.
    float probe_size_px[2]; // See kernels/path/path.glsl.
    BlockState serves;
    Film *film;
    DeviceFilm *device_film;
} Workload;

// For about `budget_s`. The counts rise in the film and the sums on the device, and the two agree at the end.
bool queue_run(Queue *queue, const Workload *work, double budget_s, TraceStatistics *statistics,
               Error *error);
