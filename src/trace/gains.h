// The truth over the model, all over a coarse grid, from noisy sums of both. No GL here.
//
// A gain starts as the ratio over the whole picture. What that leaves is then smoothed at ever finer scales,
// and each time added by the share of it that is not noise (Wiener's filter). So a gain has as fine a grain
// as its paths can vouch for.
#pragma once

#include "image/texture.h"
#include "kernels/layout.h"

// The indirect light of a probe, or of all those in a cell, from each kind of first vertex.
typedef struct {
    Texel truth[VERTEX_KINDS]; // Its last value is the variance of its luminance.
    Texel model[VERTEX_KINDS]; // Its last value sums the shares of their paths that had light.
    float steps;               // Of a path, on average.
    float direct;              // The luminance of the light that needs no gain.
} CellSums;

typedef struct {
    int columns, rows;
    bool is_closed; // The grid is an equirectangular one over the whole sphere, and has no edges.
} GainGrid;

static inline int gain_grid_size(GainGrid grid) {
    return grid.columns * grid.rows;
}

// Fills in a plane of `gains` for each kind. The last value of each is the model's light about that cell.
// `error_per_cell` is what the model's relative error at a scale is taken to be, for each cell of its reach.
void gains_solve(GainGrid grid, const CellSums *cells, float error_per_cell, Texel *gains);
