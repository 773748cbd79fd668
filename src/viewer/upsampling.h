// Enlarges a traced preview with the raster picture of the same instant as a guide (He and Sun's fast guided
// filter, 2015). Around each preview pixel the traced colour is fitted as a linear function of the raster
// one, so an edge is carried over only as far as the traced samples bear it out.
#pragma once

#include "viewer/picture.h"

// Levels the size of the guide's, for the caller to free.
uint8_t *upsample_guided(const Picture *preview, const Picture *guide);
