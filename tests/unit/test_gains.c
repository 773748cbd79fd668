// Gains from made-up sums, whose true gain and noise are known.
#include "check.h"

#include "base/memory.h"
#include "base/vec.h"
#include "trace/ninths.h"

enum { COLUMNS = 32, ROWS = 18, COUNT = COLUMNS * ROWS };

static Texel gains[VERTEX_KINDS][COUNT];

// `noise` is relative, in each cell. Gives the sum of the truth.
static double solve(bool is_closed, double (*gain)(int column), double (*light)(int column), double noise) {
    CellSums *cells = allocate(COUNT, sizeof *cells);
    unsigned short state[3] = {1, 2, 3};
    double total = 0;
    for (int i = 0; i < COUNT; i++) {
        const float model = (float)light(i % COLUMNS), mean = model * (float)gain(i % COLUMNS);
        const float truth = mean * (float)(1 + noise * sqrt(12) * (erand48(state) - 0.5));
        cells[i].model[VERTEX_CLOUD] = (Texel){model, model, model, 100};
        cells[i].truth[VERTEX_CLOUD] = (Texel){truth, truth, truth, (float)square(noise * mean)};
        total += truth;
    }
    gains_solve((GainGrid){COLUMNS, ROWS, is_closed}, cells, 0.012F, gains[0]);
    free(cells);
    return total;
}

static double rms_error(double (*gain)(int column)) {
    double total = 0;
    for (int i = 0; i < COUNT; i++)
        total += square(gains[VERTEX_CLOUD][i][1] / gain(i % COLUMNS) - 1);
    return sqrt(total / COUNT);
}

static double even(int column) {
    (void)column;
    return 1.5;
}

static double ripple(int column) {
    return 1 + 0.2 * sin(2 * PI * column / 8);
}

static double day_and_dusk(int column) {
    return column < COLUMNS / 2 ? 1 : 1e-3;
}

static double more_at_dusk(int column) {
    return column < COLUMNS / 2 ? 1 : 2;
}

static void noise_is_averaged_away(void **state) {
    (void)state;
    solve(false, even, even, 0.2);
    assert_true(rms_error(even) < 0.2 / 4);
}

static void detail_that_stands_above_the_noise_is_kept(void **state) {
    (void)state;
    solve(false, ripple, even, 0.02);
    assert_true(rms_error(ripple) < 0.025);
}

static void the_total_light_is_that_of_the_paths(void **state) {
    (void)state;
    for (int is_closed = 0; is_closed <= 1; is_closed++) {
        const double truth = solve(is_closed, ripple, ripple, 0.3);
        double total = 0;
        for (int i = 0; i < COUNT; i++)
            total += gains[VERTEX_CLOUD][i][1] * ripple(i % COLUMNS);
        assert_near(total / truth, 1, 0.003);
    }
}

static void dusk_keeps_its_own_gain_beside_the_day(void **state) {
    (void)state;
    solve(false, more_at_dusk, day_and_dusk, 0.1);
    assert_true(rms_error(more_at_dusk) < 0.05);
}

static double bright_at_the_side(int column) {
    return column < 11 ? 1.5 : 1;
}

// Smoothing alone leaves the first third 2% too dark.
static void each_ninth_keeps_the_light_of_its_own_paths(void **state) {
    (void)state;
    CellSums *cells = allocate(COUNT, sizeof *cells);
    for (int i = 0; i < COUNT; i++) {
        const float truth = (float)bright_at_the_side(i % COLUMNS);
        cells[i].model[VERTEX_CLOUD] = (Texel){1, 1, 1, 1};
        cells[i].truth[VERTEX_CLOUD] = (Texel){truth, truth, truth, 0.01F};
    }
    const GainGrid grid = {COLUMNS, ROWS, false};
    gains_solve(grid, cells, 0.004F, gains[0]);
    ninths_hold(grid, cells, grid, gains[0]);
    free(cells);
    double errors[3] = {0};
    for (int i = 0; i < COUNT; i++)
        errors[i % COLUMNS / 11] += gains[VERTEX_CLOUD][i][1] / bright_at_the_side(i % COLUMNS) - 1;
    for (int third = 0; third < 3; third++)
        assert_near(errors[third] / (11 * ROWS), 0, 0.004);
}

static void a_dim_ninth_whose_paths_found_nothing_leaves_the_rest_alone(void **state) {
    (void)state;
    CellSums *cells = allocate(COUNT, sizeof *cells);
    for (int i = 0; i < COUNT; i++) {
        const bool is_dim = i % COLUMNS < 11;
        const float model = is_dim ? 1e-4F : 1, truth = is_dim ? 1e-7F : 1;
        cells[i].model[VERTEX_CLOUD] = (Texel){model, model, model, 1};
        cells[i].truth[VERTEX_CLOUD] = (Texel){truth, truth, truth, 0.01F * truth * truth};
        for (int kind = 0; kind < VERTEX_KINDS; kind++)
            gains[kind][i] = (Texel){1, 1, 1, 1};
    }
    const GainGrid grid = {COLUMNS, ROWS, false};
    ninths_hold(grid, cells, grid, gains[0]);
    free(cells);
    assert_near(gains[VERTEX_CLOUD][ROWS / 2 * COLUMNS + COLUMNS / 2][1], 1, 0.02);
}

// The light reaches one cell into a corner ninth, where the model is 6% short and the probes good to 2%.
static void a_sliver_by_the_edge_of_its_ninth_is_held_too(void **state) {
    (void)state;
    enum { SLIVER = (ROWS / 3 - 1) * COLUMNS + 10 };
    CellSums *cells = allocate(COUNT, sizeof *cells);
    for (int i = 0; i < COUNT; i++) {
        const float model = i == SLIVER || ninth_of(i, COLUMNS, ROWS) != 0 ? 1 : 0;
        const float truth = i == SLIVER ? 1.06F : model;
        cells[i].model[VERTEX_CLOUD] = (Texel){model, model, model, 1};
        cells[i].truth[VERTEX_CLOUD] = (Texel){truth, truth, truth, 0.02F * 0.02F * model};
        for (int kind = 0; kind < VERTEX_KINDS; kind++)
            gains[kind][i] = (Texel){1, 1, 1, 1};
    }
    const GainGrid grid = {COLUMNS, ROWS, false};
    ninths_hold(grid, cells, grid, gains[0]);
    free(cells);
    assert_near(gains[VERTEX_CLOUD][SLIVER][1], 1.06, 0.01);
}

static void a_kind_with_no_light_has_a_gain_of_one(void **state) {
    (void)state;
    solve(false, even, even, 0.2);
    assert_near(gains[VERTEX_GROUND][0][1], 1, 0);
    assert_true(gains[VERTEX_GROUND][0][3] > 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(noise_is_averaged_away),
        cmocka_unit_test(detail_that_stands_above_the_noise_is_kept),
        cmocka_unit_test(the_total_light_is_that_of_the_paths),
        cmocka_unit_test(dusk_keeps_its_own_gain_beside_the_day),
        cmocka_unit_test(each_ninth_keeps_the_light_of_its_own_paths),
        cmocka_unit_test(a_dim_ninth_whose_paths_found_nothing_leaves_the_rest_alone),
        cmocka_unit_test(a_sliver_by_the_edge_of_its_ninth_is_held_too),
        cmocka_unit_test(a_kind_with_no_light_has_a_gain_of_one)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
