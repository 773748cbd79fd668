// Automatic exposure, from a histogram of luminance.
//
// A camera's meter averages the frame, and so burns out a small planet on black. This one weighs each pixel
// by its light, so that empty space has no say, and exposes for the highlights of whatever is lit. The Sun
// is left to burn out, unless it is large enough to be the subject.
#pragma once

#include "image/curve.h"

// Eight bins an octave, indexed by a float's exponent and leading bits.
enum { METER_DROPPED_BITS = 20, METER_BINS = 255 << (23 - METER_DROPPED_BITS) };

// Start from {0}.
typedef struct {
    uint64_t counts[METER_BINS];
} Meter;

static inline void meter_add(Meter *meter, float luminance) {
    const uint32_t bin = float_bits(luminance) >> METER_DROPPED_BITS;
    meter->counts[bin < METER_BINS ? bin : 0]++; // Negative or not finite.
}

// In stops; 0 for a black picture. Luminance above `source_radiance` is taken for the Sun's.
double meter_exposure_ev(const Meter *meter, double source_radiance);
