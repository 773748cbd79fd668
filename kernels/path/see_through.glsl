// Follows the camera's own ray, unscattered, past bodies, air, clouds, rings and the Sun.
#include "segment.glsl"

// Whether there is more ahead. If not, the throughput is the share of the background that shows.
bool see_through_segment(inout GpuPath path, Dice dice) {
    GpuBody body;
    SunSight sight = sight_sun(path.direction);
    Segment segment = next_segment(path, body, sight, dice);
    bool blocked = ends_at_vertex(segment) || (segment.end_kind == END_SPACE && sight.on_disk);
    path.throughput *= blocked ? vec3(0.0) : segment.end_weight;
    pass_through(path, segment);
    return !blocked && segment.end_kind != END_SPACE;
}
