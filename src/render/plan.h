// Decides which samples to take next, in rounds, by setting the targets of a canvas's blocks.
//
// Until time runs short, a round is planned from the samples so far alone, and only when the one before it is
// complete. A checkpoint holds the targets, so a render that is stopped and continued takes exactly the
// samples of one that is not.
#pragma once

#include "render/settings.h"

typedef struct {
    uint32_t first, count;
} SampleRange;

// The indices that this render may take in a layer. Those of a picture's shards are disjoint.
SampleRange plan_sample_range(const RenderSettings *settings, int layer);

// Lowers targets left by an earlier run to what this one allows.
void plan_limit_targets(Canvas *canvas, const RenderSettings *settings);

typedef struct {
    double noise;            // Negative if there are too few samples to tell.
    double expected_samples; // The mean count a pixel at which the samples or the noise will stop it.
} Outlook;

// Plans the next round, from the `noise` of each block of the pass. There is time for `affordable` more
// samples a pixel. Returns false if there is nothing left to do.
bool plan_round(Canvas *canvas, const RenderSettings *settings, const FilmNoise *noise, double affordable,
                Outlook *outlook);
