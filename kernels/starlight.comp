// The light of stars that comes straight to the camera.
#include "path/see_through.glsl"

bool advance_path(inout GpuPath path, Dice dice, vec3 stars) {
    bool goes_on = see_through_segment(path, dice);
    path.radiance = stars * path.throughput;
    return goes_on;
}

#include "path/pixel_loop.glsl"
