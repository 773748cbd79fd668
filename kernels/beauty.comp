#include "path/beauty.glsl"

#include "path/pixel_loop.glsl"
