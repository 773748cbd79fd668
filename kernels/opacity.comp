#include "path/opacity.glsl"

#include "path/pixel_loop.glsl"
