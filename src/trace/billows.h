// A tiling cube of noise made of round heaps on four scales, for cloud detail and the Sun's surface.
#pragma once

#include <stdint.h>

enum { BILLOW_SIDE = 128 };

// BILLOW_SIDE cubed values, evenly spread over the whole range, for the caller to free.
uint16_t *billows_create(void);
