// How the calibration shares out its paths, from made-up probes.
#include "check.h"

#include "base/memory.h"
#include "base/vec.h"
#include "trace/probe_plan.h"

enum { SIDE = 24, COUNT = SIDE * SIDE, EPOCH = 4, FIRST_PATHS = 10 };

// Each ninth is one block. A path's variance is `corner_variance` in the first, and `variance` in the rest.
// Gives the paths of the first and of the last, over an even share of the budget.
static void plan_for(double corner_variance, double variance, float steps, double efforts[2]) {
    ProbeBlock blocks[NINTHS] = {0};
    ProbePlan plan = {.frame = frame_whole(SIDE, SIDE), .probe_size_px = {1, 1}, .blocks = blocks};
    for (int i = 0; i < NINTHS; i++) {
        blocks[i].shows_calibrated[i] = true;
        plan.areas[i] = COUNT / NINTHS;
        plan.paths[i] = FIRST_PATHS;
    }
    CellSums *probes = allocate(COUNT, sizeof *probes);
    for (int i = 0; i < COUNT; i++) {
        const double own = ninth_of(i, SIDE, SIDE) == 0 ? corner_variance : variance;
        probes[i].truth[VERTEX_CLOUD] = (Texel){1, 1, 1, (float)(own / FIRST_PATHS)};
        probes[i].steps = steps;
    }
    probe_plan_extend(&plan, EPOCH, probes);
    free(probes);
    efforts[0] = probe_plan_paths(&plan, 0) * COUNT / plan.budget;
    efforts[1] = probe_plan_paths(&plan, NINTHS - 1) * COUNT / plan.budget;
}

static void paths_go_as_the_variance_so_that_every_ninth_is_as_sure(void **state) {
    (void)state;
    double efforts[2];
    plan_for(6, 4, 5, efforts);
    assert_near(efforts[0] / efforts[1], 1.5, 0.01);
    assert_true(efforts[1] > 2);
}

static void quiet_ninths_still_get_their_share(void **state) {
    (void)state;
    double efforts[2];
    plan_for(0, 0.1, 5, efforts);
    assert_near(efforts[0], 1, 0.01);
    assert_near(efforts[1], 1, 0.01);
}

static void neither_long_walks_nor_one_wild_ninth_run_away_with_the_time(void **state) {
    (void)state;
    double efforts[2];
    plan_for(1000, 1000, 200, efforts);
    assert_near(efforts[0], 1, 0.01);
    plan_for(1000, 1, 5, efforts);
    assert_true(efforts[0] > 2 && efforts[0] < 3);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(paths_go_as_the_variance_so_that_every_ninth_is_as_sure),
        cmocka_unit_test(quiet_ninths_still_get_their_share),
        cmocka_unit_test(neither_long_walks_nor_one_wild_ninth_run_away_with_the_time)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
