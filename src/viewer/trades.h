// What each of the viewer's three worker threads does.
#pragma once

#include "viewer/worker.h"

// A draft at a lower resolution while the view moves, and the exact picture at rest.
Trade raster_trade(int device);

// A filtered preview while the view moves. At rest it refines until it has the picture that `render` gives
// with `sample_limit` samples. With a limit of 0, it stops when the noise no longer shows.
Trade trace_trade(int device, uint32_t seed, uint32_t sample_limit);

// The error map and scores of the request's two pictures.
Trade error_trade(void);
