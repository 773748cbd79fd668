// The window itself: opening it, measuring it and drawing a frame in it.
#pragma once

#include "viewer/state.h"

// The first needs nothing but a display, and the second makes the window's context current.
bool window_find_display(Error *error);
bool window_open(Viewer *viewer, Error *error);

// Safe whatever has failed.
void window_close(Viewer *viewer);

// Notices a new size or scale. Returns false while the window is minimised.
bool window_measure(Viewer *viewer);

void window_draw(Viewer *viewer);
