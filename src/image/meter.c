#include "image/meter.h"

#include <math.h>
#include <stdbool.h>

// With an exponent of 1, a glint or the sky beside the Sun would outweigh the landscape.
#define WEIGHT_EXPONENT 0.75
#define HIGHLIGHT_QUANTILE 0.85
#define HIGHLIGHT_LEVEL 0.72
#define SUBJECT_SUN_SHARE 0.01

static double bin_floor(int bin) {
    const int steps = 1 << (23 - METER_DROPPED_BITS), exponent = bin / steps - 127;
    return ldexp(1 + (double)(bin % steps) / steps, exponent);
}

static double bin_weight(const Meter *meter, int bin) {
    return meter->counts[bin] ? (double)meter->counts[bin] * pow(bin_floor(bin), WEIGHT_EXPONENT) : 0;
}

// Of the bins from 1, since bin 0 is black, to just below `end`. 0 if they are empty.
static double highlight_luminance(const Meter *meter, int end) {
    double wanted = 0;
    for (int bin = 1; bin < end; bin++)
        wanted += HIGHLIGHT_QUANTILE * bin_weight(meter, bin);
    for (int bin = 1; bin < end && wanted > 0; bin++) {
        const double weight = bin_weight(meter, bin);
        // Interpolated, so that the exposure of a sequence does not move in steps.
        if (weight >= wanted)
            return bin_floor(bin) + wanted / weight * (bin_floor(bin + 1) - bin_floor(bin));
        wanted -= weight;
    }
    return 0;
}

double meter_exposure_ev(const Meter *meter, double source_radiance) {
    int first_sun_bin = 1;
    while (first_sun_bin < METER_BINS && bin_floor(first_sun_bin) <= source_radiance)
        first_sun_bin++;
    double pixels = 0, sun_pixels = 0;
    for (int bin = 0; bin < METER_BINS; bin++) {
        pixels += (double)meter->counts[bin];
        sun_pixels += bin < first_sun_bin ? 0 : (double)meter->counts[bin];
    }
    const bool sun_is_subject = sun_pixels > SUBJECT_SUN_SHARE * pixels;
    double highlight = sun_is_subject ? 0 : highlight_luminance(meter, first_sun_bin);
    if (highlight == 0)
        highlight = highlight_luminance(meter, METER_BINS);
    return highlight > 0 ? log2(HIGHLIGHT_LEVEL / highlight) : 0;
}
