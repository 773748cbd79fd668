#include "path/beauty.glsl"

#define WEIGHS_SAMPLES 1
#include "path/pixel_loop.glsl"
