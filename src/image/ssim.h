// Structural similarity (Wang et al., 2004), with the paper's Gaussian window of 11 pixels.
#pragma once

#include "image/image.h"
#include "image/plane.h"

// At each pixel, the mean over the three sRGB-encoded channels; 1 where the pictures are the same.
Plane ssim_map(const Image *a, const Image *b);
