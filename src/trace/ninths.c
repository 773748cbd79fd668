#include "trace/ninths.h"

#include "base/vec.h"

// How much of a third's factor a column or a row takes: all of it inside, and smoothly less across its edges.
static double share_of_third(int third, int cell, int count, bool wraps) {
    const double blur = 0.35, place = 3 * (cell + 0.5) / count - 0.5; // In thirds.
    const double distance = fabs(wraps ? remainder(place - third, 3) : clamp(place, 0, 2) - third);
    const double inside = clamp(0.5 + (0.5 - distance) / (2 * blur), 0, 1);
    return square(inside) * (3 - 2 * inside);
}

static double share_of_ninth(GainGrid grid, int ninth, int cell) {
    return share_of_third(ninth % 3, cell % grid.columns, grid.columns, grid.is_closed) *
           share_of_third(ninth / 3, cell / grid.columns, grid.rows, false);
}

typedef struct {
    double missing, variance; // Of its light, by the probes.
    double responses[NINTHS]; // What each ninth's factor adds to it.
} Ninth;

// Least squares by coordinate descent, with the factors drawn towards 0 as far as the probes are unsure.
static void fit_factors(Ninth ninths[NINTHS], double factors[NINTHS]) {
    const double expected_factor = 0.12;
    const int sweeps = 50;
    for (int step = 0; step < sweeps * NINTHS; step++) {
        const int which = step % NINTHS;
        double pull = -factors[which] / square(expected_factor), stiffness = 1 / square(expected_factor);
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

void ninths_balance(GainGrid grid, CellBalance *cells) {
    const double most_change = 0.5;
    Ninth ninths[NINTHS] = {0};
    for (int i = 0; i < gain_grid_size(grid); i++) {
        Ninth *own = &ninths[ninth_of(i, grid.columns, grid.rows)];
        own->missing += cells[i].truth - cells[i].light;
        own->variance += cells[i].variance;
        for (int ninth = 0; ninth < NINTHS; ninth++)
            own->responses[ninth] += cells[i].light * share_of_ninth(grid, ninth, i);
    }
    double factors[NINTHS] = {0};
    fit_factors(ninths, factors);
    for (int i = 0; i < gain_grid_size(grid); i++) {
        double change = 0;
        for (int ninth = 0; ninth < NINTHS; ninth++)
            change += factors[ninth] * share_of_ninth(grid, ninth, i);
        cells[i].factor = (float)(1 + clamp(change, -most_change, most_change));
    }
}
