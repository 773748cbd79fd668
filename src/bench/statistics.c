#include "bench/statistics.h"

#include <math.h>
#include <stdlib.h>

static int compare_values(const void *a, const void *b) {
    const double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}

static double quantile(const double *sorted, int count, double share) {
    const double place = share * (count - 1), below = sorted[(int)place];
    return below + (place - floor(place)) * (sorted[(int)ceil(place)] - below);
}

Summary summarise(double *values, int count) {
    qsort(values, (size_t)count, sizeof *values, compare_values);
    return (Summary){.median = quantile(values, count, 0.5),
                     .lowest = values[0],
                     .highest = values[count - 1],
                     .spread = quantile(values, count, 0.75) - quantile(values, count, 0.25)};
}
