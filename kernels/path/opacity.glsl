// The share of the background that bodies, air, clouds, rings and the Sun hide from the camera.
#include "segment.glsl"

bool advance_path(inout GpuPath path, Dice dice, vec3 stars) {
    GpuBody body;
    SunSight sight = sight_sun(path.direction);
    Segment segment = next_segment(path, body, sight, dice);
    bool blocked = ends_at_vertex(segment) || (segment.end_kind == END_SPACE && sight.on_disk);
    path.throughput *= blocked ? vec3(0.0) : segment.end_weight;
    path.radiance = 1.0 - path.throughput;
    pass_through(path, segment);
    return !blocked && segment.end_kind != END_SPACE;
}
