// Error against time, and efficiency: 1 / (mean squared error x seconds). Needs a current GL context.
#pragma once

#include "bench/timing.h"
#include "image/image.h"

// Adds `convergence`, a row for each doubling of the samples up to the case's count, and the last row's
// `efficiency`. With no `reference`, one is traced with 64 times the samples, another seed and exact clouds,
// so that bias counts.
bool measure_convergence(const BenchCase *bench, const Image *reference, json_object *result, Error *error);
