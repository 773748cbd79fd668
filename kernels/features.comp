// What the camera's own ray says about a pixel, with little noise, for the denoiser. Red is the opacity of
// all that lies before the ground or space; green, the height at which the ray meets a cloud, as a share of
// the shell's; blue, the luminance by the uncalibrated model: a second, independent look at the picture's
// detail.
#include "path/shading.glsl"

vec3 gain_at(GpuPath path, Pixel pixel, int vertex) {
    return vec3(1.0);
}

bool advance_path(inout GpuPath path, Pixel pixel, SamplePoint u) {
    GpuBody body;
    SunSight sight;
    Segment segment = next_segment(path, body, sight, u);
    vec3 features = path.radiance;
    path.radiance = vec3(0.0);
    sight.on_disk = false;
    shade_segment(path, body, segment, sight, pixel, u);
    float height =
        path.throughput.r * segment.cloud.weight.r * segment.cloud.point.lift / max(body.top_lift, TINY);
    // Red is the last channel to saturate towards the horizon.
    path.radiance = vec3(1.0 - path.throughput.r * segment.end_weight.r, features.g + height,
                         features.b + luminance(path.radiance));
    return pass_through(path, segment);
}

#include "path/pixel_loop.glsl"
