// Tells the blocks of a picture that hold only empty space, and so need no samples. No GL here.
#pragma once

#include "trace/pack/packed_scene.h"

typedef enum {
    COVER_BODIES = 1 << 0,
    COVER_CALIBRATED = 1 << 1, // Only the bodies that are.
    COVER_SUN = 1 << 2,
    COVER_SKY = 1 << 3,
} CoverSet;

// Cones from the camera, in its axes, widened by the size of a block. An orthographic lens has cylinders.
typedef struct {
    bool everywhere;
    int cone_count;
    struct {
        Vec3 axis;
        double chord_squared; // Between the axis and the edge, as unit vectors, or the cylinder's radius.
    } cones[MAX_BODIES + 1];
    Lens lens;
    double block_px;
} Coverage;

// `things` is a sum of CoverSet's bits.
Coverage coverage_of(const PackedScene *packed, const Lens *lens, unsigned things, double block_px);

// Whether any of them may be in the block that has this middle.
bool coverage_touches(const Coverage *coverage, PixelPoint middle);
