#include "trace/ninths.h"

#include "base/vec.h"
#include "kernels/image/portable.h"

// How much of a third's factor a column or a row takes: all of it inside, and smoothly less across its edges.
static double share_of_third(int third, int cell, int count, bool wraps) {
    const double blur = 0.35, place = 3 * (cell + 0.5) / count - 0.5; // In thirds.
    const double distance = fabs(wraps ? remainder(place - third, 3) : clamp(place, 0, 2) - third);
    return smoothstep(clamp(0.5 + (0.5 - distance) / (2 * blur), 0, 1));
}

static double share_of_ninth(GainGrid grid, int ninth, int cell) {
    return share_of_third(ninth % 3, cell % grid.columns, grid.columns, grid.is_closed) *
           share_of_third(ninth / 3, cell / grid.columns, grid.rows, false);
}

typedef struct {
    double missing, variance; // Of its light, by the probes.
    double responses[NINTHS]; // What each ninth's factor adds to it.
} Ninth;

// A sliver of light by the edge of its ninth feels little of that ninth's factor, and so needs a larger one.
static double expected_factor(const Ninth *ninth, int which) {
    const double expected_error = 0.085, least_own_share = 0.2;
    double light = 0;
    for (int i = 0; i < NINTHS; i++)
        light += ninth->responses[i];
    return expected_error / (light > 0 ? fmax(ninth->responses[which] / light, least_own_share) : 1);
}

// Least squares by coordinate descent, with the factors drawn towards 0 as far as the probes are unsure.
static void fit_factors(Ninth ninths[NINTHS], double factors[NINTHS]) {
    const int sweeps = 50;
    for (int step = 0; step < sweeps * NINTHS; step++) {
        const int which = step % NINTHS;
        double stiffness = 1 / square(expected_factor(&ninths[which], which));
        double pull = -factors[which] * stiffness;
        for (const Ninth *ninth = ninths; ninth < ninths + NINTHS; ninth++)
            if (ninth->variance > 0) {
                pull += ninth->responses[which] * ninth->missing / ninth->variance;
                stiffness += square(ninth->responses[which]) / ninth->variance;
            }
        factors[which] += pull / stiffness;
        for (Ninth *ninth = ninths; ninth < ninths + NINTHS; ninth++)
            ninth->missing -= ninth->responses[which] * pull / stiffness;
    }
}

// As gain_at() in kernels/calibrated.comp has it. `u` and `v` run from 0 to 1 over the picture.
static Texel gain_at(GainGrid grid, const Texel *plane, double u, double v) {
    const double x = u * grid.columns - 0.5, y = v * grid.rows - 0.5;
    Texel weighted = {0};
    for (int row = (int)floor(y); row <= (int)floor(y) + 1; row++)
        for (int column = (int)floor(x); column <= (int)floor(x) + 1; column++) {
            const int across = grid.is_closed ? (column + grid.columns) % grid.columns
                                              : (int)clamp(column, 0, grid.columns - 1);
            const Texel gain = plane[(int)clamp(row, 0, grid.rows - 1) * grid.columns + across];
            weighted += (float)((1 - fabs(x - column)) * (1 - fabs(y - row))) * gain[3] * with_alpha(gain, 1);
        }
    return weighted / weighted[3];
}

static void add_probe(Ninth ninths[NINTHS], GainGrid probe_grid, int index, const CellSums *probe,
                      GainGrid grid, const Texel *gains) {
    const int column = index % probe_grid.columns, row = index / probe_grid.columns;
    Ninth *own = &ninths[ninth_of(index, probe_grid.columns, probe_grid.rows)];
    double light = 0;
    for (int kind = 0; kind < VERTEX_KINDS; kind++) {
        const Texel gain = gain_at(grid, gains + (size_t)kind * (size_t)gain_grid_size(grid),
                                   (column + 0.5) / probe_grid.columns, (row + 0.5) / probe_grid.rows);
        light += luminance_of(gain * probe->model[kind]);
        own->missing += luminance_of(probe->truth[kind]);
        own->variance += probe->truth[kind][3];
    }
    own->missing -= light;
    for (int ninth = 0; ninth < NINTHS; ninth++)
        own->responses[ninth] += light * share_of_ninth(probe_grid, ninth, index);
}

void ninths_hold(GainGrid probe_grid, const CellSums *probes, GainGrid grid, Texel *gains) {
    const double most_change = 0.5;
    Ninth ninths[NINTHS] = {0};
    for (int i = 0; i < gain_grid_size(probe_grid); i++)
        add_probe(ninths, probe_grid, i, &probes[i], grid, gains);
    // A dim ninth whose paths all missed the light would be sure of that, and drag its neighbours down.
    const double doubted_share = 0.25;
    for (Ninth *ninth = ninths; ninth < ninths + NINTHS; ninth++)
        ninth->variance += square(doubted_share * ninth->missing);
    double factors[NINTHS] = {0};
    fit_factors(ninths, factors);
    for (int i = 0; i < gain_grid_size(grid); i++) {
        double change = 0;
        for (int ninth = 0; ninth < NINTHS; ninth++)
            change += factors[ninth] * share_of_ninth(grid, ninth, i);
        for (int kind = 0; kind < VERTEX_KINDS; kind++)
            gains[kind * gain_grid_size(grid) + i] *=
                with_alpha(splat((float)(1 + clamp(change, -most_change, most_change))), 1);
    }
}
