// The schedule against a model of a GPU: a number of groups run at once, and each of their lanes takes a
// fixed time for a path.
#include "check.h"

#include "base/memory.h"
#include "base/vec.h"
#include "trace/film.h"
#include "trace/schedule.h"

typedef struct {
    int concurrent_groups;
    double path_s;
} Gpu;

typedef struct {
    double slowdown; // Against a device that is always full.
    double longest_dispatch_s;
} Outcome;

static Outcome simulate(Gpu gpu, int block_count, double samples) {
    const double launch_s = 1e-4;
    const DeviceLimits limits = device_limits(0);
    double seconds_per_path = 0, total_s = 0, longest_s = 0;
    for (double left = block_count * samples; left > 0;) {
        const DispatchShape shape = schedule_dispatch(limits, seconds_per_path, block_count);
        const double waves = ceil((double)shape.job_count / gpu.concurrent_groups);
        const double seconds = launch_s + waves * shape.samples_per_job * gpu.path_s;
        const double block_samples = (double)shape.job_count * shape.samples_per_job;
        seconds_per_path =
            schedule_observe(limits, seconds_per_path, block_samples * FILM_BLOCK_PIXELS, seconds);
        left -= block_samples;
        total_s += seconds;
        longest_s = fmax(longest_s, seconds);
    }
    return (Outcome){total_s / (block_count * samples * gpu.path_s / gpu.concurrent_groups), longest_s};
}

static void a_long_render_keeps_any_gpu_full_in_short_dispatches(void **state) {
    (void)state;
    const int widths[] = {48, 320, 1280, 4096};
    const double paths_s[] = {1e-5, 1e-4, 2e-4, 5e-4, 3e-3};
    for (int i = 0; i < COUNT_OF(widths); i++)
        for (int j = 0; j < COUNT_OF(paths_s); j++) {
            const Outcome outcome = simulate((Gpu){widths[i], paths_s[j]}, 240 * 135, 4096);
            assert_near(outcome.slowdown, 1, 0.3);
            assert_near(outcome.longest_dispatch_s, 0, 0.05);
        }
}

static void a_path_longer_than_a_dispatch_does_not_shrink_them_to_nothing(void **state) {
    (void)state;
    assert_near(simulate((Gpu){256, 0.04}, 240 * 135, 64).slowdown, 1, 0.3);
}

static void only_a_device_with_no_watchdog_lengthens_its_dispatches(void **state) {
    (void)state;
    const DeviceLimits gpu = device_limits(0), software = device_limits(2);
    assert_near(schedule_limits_for(gpu, 10, true).dispatch_s, gpu.dispatch_s, 1e-9);
    assert_true(schedule_limits_for(software, 10, true).dispatch_s > software.dispatch_s);
    assert_near(schedule_limits_for(software, 0.01, true).dispatch_s, 0.01, 1e-9);
}

static void a_stride_visits_every_block(void **state) {
    (void)state;
    for (int count = 1; count < 300; count++) {
        int steps = 1;
        while (steps * schedule_stride(count) % count != 0)
            steps++;
        assert_int_equal(steps, count);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_long_render_keeps_any_gpu_full_in_short_dispatches),
        cmocka_unit_test(a_path_longer_than_a_dispatch_does_not_shrink_them_to_nothing),
        cmocka_unit_test(only_a_device_with_no_watchdog_lengthens_its_dispatches),
        cmocka_unit_test(a_stride_visits_every_block)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
