#include "trace/schedule.h"

#include "base/vec.h"
#include "trace/film.h"

// A lane that finishes a path starts its next sample at once, so it takes a run of them to even lanes out.
#define EVEN_RUN_SAMPLES 16.0
#define LONGEST_RUN_SAMPLES 1024.0

// Slower than any GPU, so that the first dispatch is short.
#define FIRST_GUESS_S_PER_PATH 1e-5

DeviceLimits device_limits(int software_threads) {
    // The largest GPUs hold about 4000 groups of 64 at once. Their dispatches aim at half of the 50 ms that a
    // desktop can spare, since blocks differ in cost. A software driver has no watchdog, and its threads wait
    // for one another after each dispatch.
    return software_threads > 0
               ? (DeviceLimits){.parallel_groups = software_threads, .dispatch_s = 0.1}
               : (DeviceLimits){.parallel_groups = 4096, .dispatch_s = 0.025, .has_watchdog = true};
}

DeviceLimits schedule_limits_for(DeviceLimits device, double budget_s, bool shares_lanes) {
    const double shortest_dispatch_s = 0.002, lengthening = 5;
    const int least_jobs_a_group = 24;
    DeviceLimits limits = device;
    limits.dispatch_s = clamp(budget_s, shortest_dispatch_s, device.dispatch_s);
    // Lanes wait for a dispatch's longest walk through cloud. With no watchdog, longer dispatches hide that.
    if (shares_lanes && !device.has_watchdog && budget_s > device.dispatch_s) {
        limits.dispatch_s *= lengthening;
        limits.least_jobs = least_jobs_a_group * device.parallel_groups;
    }
    return limits;
}

static double known_or_guessed(double seconds_per_path) {
    return seconds_per_path > 0 ? seconds_per_path : FIRST_GUESS_S_PER_PATH;
}

// Width comes before depth. On a GPU a narrow dispatch takes as long as a full one, so its paths look dear,
// and answering that with a narrower one still would starve the device for good. For the same reason there is
// a least width, however slow one path is.
DispatchShape schedule_dispatch(DeviceLimits limits, double seconds_per_path, int waiting_blocks) {
    const double block_samples = limits.dispatch_s / known_or_guessed(seconds_per_path) / FILM_BLOCK_PIXELS;
    const double busy_width =
        clamp(block_samples, ceil(limits.parallel_groups / 16.0), limits.parallel_groups);
    const double jobs =
        fmin(fmax(block_samples / EVEN_RUN_SAMPLES, busy_width), clamp(waiting_blocks, 1, SCHEDULE_MAX_JOBS));
    return (DispatchShape){(int)jobs, (uint32_t)clamp(round(block_samples / jobs), 1, LONGEST_RUN_SAMPLES)};
}

// A short dispatch of few paths says little. The estimate rises quickly, and falls by at most half.
double schedule_observe(DeviceLimits limits, double seconds_per_path, double paths, double seconds) {
    const double before = known_or_guessed(seconds_per_path), measured = seconds / paths;
    const double trust = fmin(fmax(paths * before, seconds) / limits.dispatch_s, 1);
    return before + trust * (measured > before ? 0.7 : 0.5) * (measured - before);
}

static int greatest_common_divisor(int a, int b) {
    return b ? greatest_common_divisor(b, a % b) : a;
}

int schedule_stride(int count) {
    const double golden_section = 0.618034;
    int stride = (int)(golden_section * count) + 1;
    while (greatest_common_divisor(stride, count) != 1)
        stride++;
    return stride;
}
