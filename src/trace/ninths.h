// Holds the light of each ninth of the picture to that of its own probes. No GL here.
//
// Smoothing and interpolating the gains moves light from one part of the picture to the next. A smooth factor
// for each ninth moves it back, and adds far less noise than finer gains would.
#pragma once

#include "trace/gains.h"

enum { NINTHS = 9 };

// Of an item in a grid that lies row by row.
static inline int ninth_of(int index, int columns, int rows) {
    return index / columns * 3 / rows * 3 + index % columns * 3 / columns;
}

// `probes` lie on `probe_grid`, and `gains` are those of gains_solve() for `grid`.
void ninths_hold(GainGrid probe_grid, const CellSums *probes, GainGrid grid, Texel *gains);
