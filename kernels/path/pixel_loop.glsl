// Adds samples to one pixel, with the advance_path() of the kernel that includes this. A lane whose path
// has ended starts its next sample at once, so that it never waits for a neighbour's long path. When the
// step budget runs out, the path is put aside for the next dispatch.
#include "segment.glsl"

layout(local_size_x = BLOCK_SIDE, local_size_y = BLOCK_SIDE) in;

layout(location = LOCATION_RESUMING) uniform bool resuming;

// clang-format off
layout(std430, binding = BINDING_JOBS) restrict buffer Jobs { uint unfinished; GpuJob jobs[]; };
layout(std430, binding = BINDING_SUMS) restrict buffer Sums { vec4 sums[]; };
layout(std430, binding = BINDING_PATHS) restrict buffer Paths { GpuPath paths[]; };
layout(std430, binding = BINDING_BACKDROP) restrict readonly buffer Backdrop { vec4 backdrop[]; };
// clang-format on

// The fourth value is even samples minus odd ones. It must round alike however samples are batched.
vec4 add_sample(vec4 sums_so_far, vec3 radiance, uint sample_index) {
    precise vec4 added =
        sums_so_far + vec4(radiance, ((sample_index & 1u) == 0u ? 1.0 : -1.0) * luminance(radiance));
    return added;
}

void main() {
    hold_tables();
    GpuJob job = jobs[gl_WorkGroupID.x];
    uint slot = gl_WorkGroupID.x * uint(BLOCK_SIDE * BLOCK_SIDE) + gl_LocalInvocationIndex;
    uvec2 pixel = uvec2(job.x, job.y) + gl_LocalInvocationID.xy;
    uint pixel_seed = mix_bits(mix_bits(pixel.x + (pixel.y << 16)) ^ view.seed);
    vec3 stars = HAS_STARS != 0 ? backdrop[slot].rgb : vec3(0.0);
    vec4 pixel_sums = sums[slot];

    GpuPath path;
    path.sample_index = job.first_sample;
    start_path(path, vec2(0.0));
    if (resuming)
        path = paths[slot];
    if (path.sample_index == job.end_sample)
        return;

    int steps = 0;
    do {
        // Among billows a camera ray marches far longer than the rest, so lanes start theirs together.
        if (HAS_BILLOWS != 0 && path.step == 0 && steps % 4 != 0)
            continue;
        Dice dice = roll_dice(pixel_seed, path.sample_index, path.step);
        if (path.step == 0)
            start_path(path, vec2(pixel) + dice.pixel);
        bool goes_on = advance_path(path, dice, stars);
        if (++path.step == view.step_limit || !goes_on) {
            pixel_sums = add_sample(pixel_sums, path.radiance, path.sample_index++);
            path.step = 0;
        }
    } while (++steps < view.step_budget && path.sample_index != job.end_sample);

    sums[slot] = pixel_sums;
    paths[slot].sample_index = path.sample_index;
    if (path.sample_index != job.end_sample) {
        paths[slot] = path;
        atomicOr(unfinished, 1u);
    }
}
