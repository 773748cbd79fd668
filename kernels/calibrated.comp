// The picture of a scene with weather; see src/trace/calibration.h.
#include "path/shading.glsl"

layout(binding = UNIT_GAINS) uniform sampler2DArray gains;

// What the truth is, over the model, about this pixel. A preview takes the model as it is, and a
// probe keeps it apart.
vec3 gain_at(GpuPath path, Pixel pixel, int vertex) {
    float layer = float(calibration_epoch(path.sample_index) * VERTEX_KINDS + vertex);
    vec3 ray = path.direction;
    vec2 place = PROJECTION == CUBE ? map_coordinates(vec3(-ray.z, ray.y, -ray.x))
                                    : (pixel.corner + 0.5) / (2.0 * view.lens.xy);
    vec4 weighted = textureLod(gains, vec3(place, layer), 0.0);
    vec3 gain = weighted.rgb / max(weighted.a, TINY);
    return view.is_preview != 0 ? vec3(1.0) : probe_size_px.x > 0.0 ? vec3(0.0) : gain;
}

bool advance_path(inout GpuPath path, Pixel pixel, SamplePoint u) {
    GpuBody body;
    SunSight sight;
    Segment segment = next_segment(path, body, sight, u);
    shade_segment(path, body, segment, sight, pixel, u);
    return pass_through(path, segment);
}

#define WEIGHS_SAMPLES 1
#include "path/pixel_loop.glsl"
