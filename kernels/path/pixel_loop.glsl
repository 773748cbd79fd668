// Adds samples to pixels, with the advance_path() of the kernel that includes this.
//
// Lanes run in step, so none may wait for a neighbour's long path: one whose path has ended starts its next
// sample at once. Where walks are long, one whose pixel is done also claims the next that nobody has.
// When the step budget runs out, the path is put aside for the next dispatch.
#include "grain.glsl"
#include "scout.glsl"

layout(local_size_x = BLOCK_SIDE, local_size_y = BLOCK_SIDE) in;

layout(location = LOCATION_RESUMING) uniform bool resuming;
layout(location = LOCATION_JOB_COUNT) uniform uint job_count;

// clang-format off
layout(std430, binding = BINDING_JOBS) restrict buffer Jobs { GpuOutcome outcome; GpuJob jobs[]; };
layout(std430, binding = BINDING_PATHS) restrict buffer Paths { GpuPath paths[]; };
layout(std430, binding = BINDING_BACKDROP) restrict buffer Backdrop { vec4 backdrop[]; };
// clang-format on

// The fourth value is even samples minus odd ones. It must round alike however samples are batched.
vec4 add_sample(vec4 sums_so_far, vec3 radiance, uint sample_index) {
    precise vec4 added =
        sums_so_far + vec4(radiance, ((sample_index & 1u) == 0u ? 1.0 : -1.0) * luminance(radiance));
    return added;
}

const uint BLOCK_PIXELS = uint(BLOCK_SIDE * BLOCK_SIDE);

// `index` counts through the pixels of all jobs.
Pixel open_pixel(uint index) {
    GpuJob job = jobs[index / BLOCK_PIXELS];
    uint within = index % BLOCK_PIXELS, slot = job.block * BLOCK_PIXELS + within;
    uvec2 corner = uvec2(job.corner & 0xffffu, job.corner >> 16) +
                   uvec2(within % uint(BLOCK_SIDE), within / uint(BLOCK_SIDE));
    return Pixel(index, slot, mix_bits(mix_bits(corner.x + (corner.y << 16)) ^ view.seed), job.first_sample,
                 job.end_sample, vec2(corner),
                 HAS_STARS != 0 && probe_size_px.x == 0.0 ? backdrop[slot].rgb : vec3(0.0), sums[slot]);
}

void take_step(inout GpuPath path, inout Pixel pixel, Grain grain, inout uint dropped) {
    SamplePoint u = sample_point(pixel.seed, path.sample_index, path.step);
    bool shown = true, probing = probe_size_px.x > 0.0;
    vec3 within = IS_CENTRAL != 0 ? vec3(0.5, 0.5, 1.0) : point_in_pixel(grain, u.pixel);
    // A cube's probes lie on one sheet, on which neighbours in the sky are neighbours.
    if (path.step == 0) {
        shown = start_path(path, PROJECTION == CUBE && probing ? EQUIRECTANGULAR : PROJECTION,
                           (pixel.corner + within.xy) * (probing ? probe_size_px : vec2(1.0)));
        path.throughput *= shown ? within.z : 0.0; // Or a probe would tally what the lens does not show.
    }
    bool goes_on = advance_path(path, pixel, u) && shown;
    path.radiance = shown ? path.radiance : vec3(0.0);
    if (++path.step == view.step_limit || !goes_on) {
        // One such sample would spoil its pixel for good.
        bool finite = is_finite(path.radiance);
        dropped += finite ? 0u : 1u;
        pixel.sums = add_sample(pixel.sums, finite ? path.radiance : vec3(0.0), path.sample_index++);
        path.step = 0;
    }
}

// The eight lanes of an llvmpipe vector share its limit on loops, and at worst none of their marches overlap.
// They stop together where they can vote, or the last would go on alone.
bool has_marched_enough() {
    bool enough = march_work >= (HOLDS_TABLES != 0 ? 3000 : 30000);
#ifdef GL_ARB_shader_group_vote
    enough = CLOUD_LAYER_COUNT + TERRAIN_COUNT > 0 && anyInvocationARB(enough);
#endif
    return enough;
}

void main() {
    hold_tables();
    uint lane = gl_WorkGroupID.x * BLOCK_PIXELS + gl_LocalInvocationIndex;
    uint lane_count = gl_NumWorkGroups.x * BLOCK_PIXELS, pixel_count = job_count * BLOCK_PIXELS;
    GpuPath path;
    start_path(path, PROJECTION, vec2(0.0));
    if (resuming)
        path = paths[lane];
    Pixel pixel = open_pixel(resuming ? path.pixel : lane);
    path.sample_index = resuming ? path.sample_index : pixel.first_sample;
    if (path.sample_index == pixel.end_sample)
        return;

    // The first lane to come to a pixel scouts it.
    if (HAS_SCOUT != 0 && probe_size_px.x == 0.0) {
        if (backdrop[pixel.slot].w == 0.0)
            backdrop[pixel.slot].w = max(scout_pixel(pixel.corner), TINY);
        scouted_distance = backdrop[pixel.slot].w;
    }

    // Lanes are shared where the noise is that of long walks, and a probe's pixel is too wide for a grain.
    Grain grain = SHARES_LANES == 0 && BODY_COUNT > 0 && probe_size_px.x == 0.0 ? grain_at(pixel.corner + 0.5)
                                                                                : NO_GRAIN;

    int steps = 0;
    uint dropped = 0u;
    do {
        take_step(path, pixel, grain, dropped);
        uint next = pixel_count;
        if (SHARES_LANES != 0 && path.sample_index == pixel.end_sample)
            next = lane_count + atomicAdd(outcome.claimed_pixels, 1u);
        if (SHARES_LANES != 0 && next < pixel_count) {
            sums[pixel.slot] = pixel.sums;
            pixel = open_pixel(next);
            path.sample_index = pixel.first_sample;
        }
    } while (++steps < view.step_budget && !has_marched_enough() && path.sample_index != pixel.end_sample);

    sums[pixel.slot] = pixel.sums;
    if (dropped > 0u)
        atomicAdd(outcome.dropped_samples, dropped);
    path.pixel = pixel.index;
    paths[lane].pixel = path.pixel;
    paths[lane].sample_index = path.sample_index;
    if (path.sample_index != pixel.end_sample) {
        paths[lane] = path;
        atomicOr(outcome.unfinished, 1u);
    }
}
