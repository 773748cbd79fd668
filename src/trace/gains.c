#include "trace/gains.h"

#include "base/memory.h"
#include "kernels/image/portable.h"

#include <string.h>

#define TINY 1e-30F

// The scales, each half of the last, by how far a cell's neighbours reach.
#define WIDEST_REACH_CELLS 12.0F
enum { SCALE_COUNT = 4 };

typedef struct {
    int count;
    const CellSums *cells;
    bool is_lit[VERTEX_KINDS];
    Vec3 *places;      // In cells.
    float *brightness; // Of a sample, over all kinds: one kind may be a mere trace in a cell.
    float *weights;    // A row for each cell, of how much each other one counts in it at the present scale.
    Texel *truths;     // A plane for each kind.
    Texel *refined;    // Of the present kind.
} Solver;

static Vec3 cell_place(GainGrid grid, int cell) {
    const int column = cell % grid.columns, row = cell / grid.columns;
    const double longitude = 2 * PI * column / grid.columns, polar = PI * (row + 0.5) / grid.rows;
    const Vec3 on_sphere = {sin(polar) * cos(longitude), sin(polar) * sin(longitude), cos(polar)};
    return grid.is_closed ? vec_scale(on_sphere, grid.rows / PI) : (Vec3){column, row, 0};
}

static Solver solver_create(GainGrid grid, const CellSums *cells) {
    const size_t count = (size_t)gain_grid_size(grid);
    Solver solver = {.count = (int)count,
                     .cells = cells,
                     .places = allocate(count, sizeof(Vec3)),
                     .brightness = allocate(count, sizeof(float)),
                     .weights = allocate(count * count, sizeof(float)),
                     .truths = allocate(VERTEX_KINDS * count, sizeof(Texel)),
                     .refined = allocate(count, sizeof(Texel))};
    for (int i = 0; i < solver.count; i++) {
        Texel model = {0};
        for (int kind = 0; kind < VERTEX_KINDS; kind++) {
            model += cells[i].model[kind];
            solver.is_lit[kind] |= cells[i].model[kind][3] > 0;
        }
        solver.places[i] = cell_place(grid, i);
        solver.brightness[i] = luminance_of(model) / maxf(model[3], TINY);
    }
    return solver;
}

static void solver_destroy(const Solver *solver) {
    free(solver->places);
    free(solver->brightness);
    free(solver->weights);
    free(solver->truths);
    free(solver->refined);
}

// A neighbour counts by its light, which keeps the total right, unless it is far brighter than the cell
// itself: so day and twilight each keep their gain.
static void set_reach(const Solver *solver, float reach_cells) {
    float *weight = solver->weights;
    for (int i = 0; i < solver->count; i++)
        for (int j = 0; j < solver->count; j++) {
            const Vec3 offset = vec_sub(solver->places[i], solver->places[j]);
            const float near = maxf(1 - (float)vec_dot(offset, offset) / squaref(reach_cells), 0);
            const float alike = 2 * solver->brightness[i], other = solver->brightness[j];
            *weight++ = near * near * near * (alike > 0 && alike < other ? squaref(alike / other) : 1);
        }
}

// 1 where there is nothing to divide by.
static Texel ratio(Texel above, Texel below) {
    Texel result = {0};
    for (int c = 0; c < 3; c++)
        result[c] = below[c] > TINY ? maxf(above[c], 0) / below[c] : 1;
    return result;
}

static Texel overall_gain(const Solver *solver, int kind) {
    Texel truth = {0}, model = {0};
    for (int i = 0; i < solver->count; i++) {
        truth += solver->cells[i].truth[kind];
        model += solver->cells[i].model[kind];
    }
    return with_alpha(ratio(truth, model), TINY);
}

// A few paths that all missed the light would be sure that there is none. So a cell is taken to have at least
// half of the variance that is usual for its light.
static void set_truths(const Solver *solver, int kind) {
    double variance = 0, light = 0;
    for (int i = 0; i < solver->count; i++)
        if (solver->brightness[i] > 0) {
            variance += solver->cells[i].truth[kind][3] / square(solver->brightness[i]);
            light += luminance_of(solver->cells[i].model[kind]) / solver->brightness[i];
        }
    for (int i = 0; i < solver->count; i++) {
        const Texel truth = solver->cells[i].truth[kind];
        const double usual =
            variance / fmax(light, TINY) * luminance_of(solver->cells[i].model[kind]) * solver->brightness[i];
        solver->truths[kind * solver->count + i] = with_alpha(truth, (float)fmax(truth[3], 0.5 * usual));
    }
}

static Texel refined_gain(const Solver *solver, int kind, int cell, const Texel *gains,
                          float expected_error) {
    const float *weights = &solver->weights[(size_t)cell * (size_t)solver->count];
    Texel truth = {0}, fitted = {0}, model = {0};
    float total = 0;
    for (int i = 0; i < solver->count; i++)
        if (weights[i] > 0) {
            truth += weights[i] * TEXEL(1, 1, 1, weights[i]) * solver->truths[kind * solver->count + i];
            fitted += weights[i] * gains[i] * solver->cells[i].model[kind];
            model += weights[i] * solver->cells[i].model[kind];
            total += weights[i];
        }
    const double signal = square(expected_error * (double)luminance_of(fitted));
    const float kept = signal > 0 ? (float)(signal / (signal + truth[3])) : 0;
    // A gain's colour changes less than its level, and its noise shows more.
    const Texel correction = ratio(truth, fitted);
    const float level = luminance_of(correction * fitted) / maxf(luminance_of(fitted), TINY);
    const Texel trusted = lerp(splat(level), correction, squaref(kept * kept));
    const float wider_share = 0.1F; // Of the light: it serves a cell that has none nearby.
    return with_alpha(gains[cell] * lerp(splat(1), trusted, kept),
                      maxf(luminance_of(model) / total + wider_share * gains[cell][3], TINY));
}

void gains_solve(GainGrid grid, const CellSums *cells, float error_per_cell, Texel *gains) {
    const Solver solver = solver_create(grid, cells);
    for (int kind = 0; kind < VERTEX_KINDS; kind++) {
        const Texel overall = overall_gain(&solver, kind);
        set_truths(&solver, kind);
        for (int i = 0; i < solver.count; i++)
            gains[kind * solver.count + i] = overall;
    }
    for (int scale = 0; scale < SCALE_COUNT; scale++) {
        const float reach_cells = ldexpf(WIDEST_REACH_CELLS, -scale);
        set_reach(&solver, reach_cells);
        for (int kind = 0; kind < VERTEX_KINDS; kind++) {
            if (!solver.is_lit[kind])
                continue;
            Texel *plane = gains + (size_t)kind * (size_t)solver.count;
            for (int i = 0; i < solver.count; i++)
                solver.refined[i] = refined_gain(&solver, kind, i, plane, error_per_cell * reach_cells);
            memcpy(plane, solver.refined, (size_t)solver.count * sizeof *plane);
        }
    }
    solver_destroy(&solver);
}
