// LDR-FLIP (Andersson et al., 2020): how different two pictures look when one is flipped to the other. The
// viewer sits 0.7 m from a monitor 0.7 m and 3840 pixels wide, as in the paper.
#pragma once

#include "image/image.h"
#include "image/plane.h"

// From 0 to 1 at each pixel. The pictures are the same size, and their values are clamped to [0, 1].
Plane flip_map(const Image *a, const Image *b);
