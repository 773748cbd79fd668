// Holds the light of each ninth of the picture to that of its own probes. No GL here.
//
// Smoothing the gains moves light from one part of the picture to the next. A smooth factor for each ninth
// moves it back, and adds far less noise than finer gains would.
#pragma once

#include "trace/gains.h"

enum { NINTHS = 9 };

// Of an item in a grid that lies row by row.
static inline int ninth_of(int index, int columns, int rows) {
    return index / columns * 3 / rows * 3 + index % columns * 3 / columns;
}

// A cell's indirect luminance.
typedef struct {
    double truth, variance; // By its probes.
    double light;           // By the model and its gains.
    float factor;           // On those gains: the result.
} CellBalance;

void ninths_balance(GainGrid grid, CellBalance *cells);
