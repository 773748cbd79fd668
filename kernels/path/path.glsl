// A path between two steps, and the pixel that it serves.
#include "../physics/chord.glsl"
#include "../physics/lens.glsl"
#include "../scene/ground_hit.glsl"

const uint PATH_INSIDE = 1u;    // In the shell or ring that the path names, rather than leaving it.
const uint PATH_SCATTERED = 2u; // No longer the camera's own ray.
const uint PATH_TRUNCATED = 4u; // Clouds have lost their forward peak.

bool has_flag(GpuPath path, uint flag) {
    return (path.flags & flag) != 0u;
}

bool in_ring(GpuPath path) {
    return RING_COUNT > 0 && path.ring != NOTHING;
}

Point point_of(GpuPath path) {
    return Point(path.offset, path.lift, path.anchored);
}

void move_to(inout GpuPath path, Point point) {
    path.offset = point.offset;
    path.lift = point.lift;
    path.anchored = TERRAIN_COUNT > 0 ? point.anchored : vec3(0.0);
}

// Where a ray from the camera crossed the lens's plane.
vec3 lens_origin_of(GpuPath path) {
    if (PROJECTION != ORTHOGRAPHIC)
        return vec3(0.0);
    return vec3(path.offset.xy + (path.body != NOTHING ? body_at(path.body).centre.xy : vec2(0.0)), 0.0);
}

// Moves a path's start across an orthographic lens. False if that puts it under the ground.
bool shift_origin(inout GpuPath path, vec3 shift) {
    GpuBody own = body_at(path.body);
    vec3 from = to_round(path.offset / own.radius, stretch_of(own)),
         by = to_round(shift / own.radius, stretch_of(own));
    path.lift += dot(by, 2.0 * from + by);
    bool stays = path.body != NOTHING && path.lift < max(own.top_lift, NEAR_GROUND_LIFT);
    bool in_open = !stays || path.lift >= 0.0;
    path.offset = stays ? path.offset + shift : shift;
    path.anchored = shift;
    path.lift = stays ? max(path.lift, 0.0) : 0.0;
    path.body = stays ? path.body : NOTHING;
    for (int i = 0; i < BODY_COUNT; i++) {
        GpuBody body = body_at(i);
        if (i != path.body &&
            length_squared(to_round(shift - body.centre, stretch_of(body))) < square(body.radius))
            in_open = false;
    }
    return in_open;
}

// False if the lens shows nothing at that point.
bool start_path(inout GpuPath path, int projection, vec2 point_px) {
    path.direction = lens_ray(projection, view.lens, point_px);
    path.body = view.camera_body;
    path.ring = NOTHING;
    move_to(path, Point(view.camera_offset, view.camera_lift, vec3(0.0)));
    bool shown = PROJECTION == ORTHOGRAPHIC
                     ? shift_origin(path, lens_origin(view.lens, view.pixel_length, point_px))
                     : lens_shows(projection, view.lens, point_px);
    path.flags = path.body != NOTHING ? PATH_INSIDE : 0u;
    path.throughput = vec3(1.0);
    path.radiance = vec3(0.0);
    path.optical_depth = path.travelled = 0.0;
    path.step = 0;
    path.first_vertex = VERTEX_ELSEWHERE;
    return shown;
}

struct Pixel {
    uint index, slot, seed, first_sample, end_sample;
    vec2 corner;
    vec3 stars; // Their light in this pixel.
    vec4 sums;
};

// While the film is one of probes, this is the size of its pixels in the picture's; otherwise it is 0. A
// probe has more sums than its own: see src/trace/calibration.h.
layout(location = LOCATION_PROBE_SIZE) uniform vec2 probe_size_px;

// clang-format off
layout(std430, binding = BINDING_SUMS) restrict buffer Sums { vec4 sums[]; };
// clang-format on

// By the bits, since a compiler may assume that isnan() is false.
bool is_finite(vec3 v) {
    const uint EXPONENT = 0x7f800000u;
    return all(notEqual(floatBitsToUint(v) & EXPONENT, uvec3(EXPONENT)));
}

// Adds indirect light to a probe's sum for one kind of first vertex. The last value is for CellSums in
// src/trace/gains.h: a count of the model's samples, or the truth's even samples less its odd ones.
void tally(Pixel pixel, uint sample_index, int first_vertex, vec3 radiance) {
    if (probe_size_px.x > 0.0 && is_finite(radiance) && radiance != vec3(0.0))
        sums[uint(sums.length()) / uint(PROBE_PLANES) * uint(1 + first_vertex) + pixel.slot] += vec4(
            radiance, IS_PROBE == 0 ? 1.0 : ((sample_index & 1u) == 0u ? 1.0 : -1.0) * luminance(radiance));
}
