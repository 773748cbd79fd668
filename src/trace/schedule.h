// How much work goes into a dispatch: enough to fill the device, and little enough to end on time.
// Pure functions, so that they can be tested against a model of a GPU.
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum { SCHEDULE_MAX_JOBS = 16384 };

typedef struct {
    int parallel_groups; // Work groups that keep the device busy.
    double dispatch_s;   // The time that a dispatch should take.
    int least_jobs;
    bool has_watchdog;
} DeviceLimits;

// `software_threads` is 0 for a real GPU.
DeviceLimits device_limits(int software_threads);

// The limits for work that has `budget_s` in all. For `shares_lanes`, see kernels/path/pixel_loop.glsl.
DeviceLimits schedule_limits_for(DeviceLimits device, double budget_s, bool shares_lanes);

// A job is a run of samples in one block of pixels.
typedef struct {
    int job_count;
    uint32_t samples_per_job;
} DispatchShape;

// `seconds_per_path` is the device's throughput so far, or 0 before anything has run.
DispatchShape schedule_dispatch(DeviceLimits limits, double seconds_per_path, int waiting_blocks);

// The throughput after a dispatch of `paths` has taken `seconds`.
double schedule_observe(DeviceLimits limits, double seconds_per_path, double paths, double seconds);

// A step through `count` blocks that visits each once and scatters them evenly over the picture. Then every
// dispatch, and each thread's part of it, gets a like mix of cheap and dear blocks.
int schedule_stride(int count);
