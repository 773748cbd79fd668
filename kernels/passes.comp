#include "path/passes.glsl"

#include "path/pixel_loop.glsl"
