// Removes noise from a traced layer by non-local means, after Rousselle, Manzi and Zwicker (2013).
//
// A pixel is averaged with neighbours whose surroundings differ from its own by no more than their measured
// noise, and that agree with it in the guiding passes. What has no noise, such as a star, is left as it is.
#pragma once

#include "export/canvas.h"

#define DENOISE_GUIDES (layer_bit(PASS_ALBEDO) | layer_bit(PASS_NORMAL) | layer_bit(PASS_SUNLIGHT))

// Uses whichever guides the canvas has. The result does not depend on how the rows are divided.
Image denoise_rows(const Canvas *canvas, int layer, int top, int row_count);
