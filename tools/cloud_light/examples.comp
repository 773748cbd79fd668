// Takes the place of kernels/calibrated.comp for fit.py, and makes the picture a table of examples. A column
// of pixels is one camera ray. Its first rows hold what cloud_light() says of the ray's collision with a
// cloud, and each of the rest holds the light that a path finds there, less the diffracted part.
#include "path/cloud_light.glsl"

// The camera's ray is split, as the picture's are, and the rest are tracked, as a probe's are.
#define cross_media split_media
#include "path/splitting.glsl"
#undef cross_media
#define cross_media track_media
#define advance_path advance_probe
#include "path/beauty.glsl"
#undef cross_media
#undef advance_path

float cross_media(inout Segment segment, GpuPath path, GpuBody body, Chord chord, float end, SamplePoint u) {
    return has_flag(path, PATH_SCATTERED) ? track_media(segment, path, body, chord, end, u)
                                          : split_media(segment, path, body, chord, end, u);
}

// Keeps a sum that may be negative from being clamped. fit.py takes it off again.
const float PEDESTAL = 4.0;
const int TABLE_ROWS = 10, PATH_ROWS = 6;

vec3 table_entry(int row, CloudLight light, float weight) {
    return row < 4    ? light.traits[min(row, 3)].xyz
           : row == 4 ? transpose(light.traits)[3].xyz
           : row == 5 ? vec3(light.traits[3].w, weight, 0.0)
                      : light.parts[clamp(row - 6, 0, 3)];
}

// `first` is the same for all of a column, and `u` is the pixel's own.
bool start_example(inout GpuPath path, int row, vec2 corner_px, SamplePoint first, SamplePoint u) {
    // The lens sets the size of a pixel, and the rays fan out over a wide view all the same.
    const float VIEW_RAD = 0.8;
    float spread = VIEW_RAD / (2.0 * view.lens.y * view.lens.z);
    start_path(path, PROJECTION, view.lens.xy + spread * (corner_px + first.pixel - view.lens.xy));
    GpuBody body;
    SunSight sight;
    Segment segment = next_segment(path, body, sight, first);
    segment.end = segment.cloud.point;
    Ground ground = ground_at(body, segment.end, false);
    Sunlight sun = sunlight_at(body, segment.end, NOTHING, true, first.sun);
    CloudStart start = cloud_start(segment, true);
    CloudCover cover = cloud_cover_at(body, segment.end, sun.chord, start, sum(sun.irradiance) > 0.0,
                                      shadow_stride(first.lobe), 0.0);
    Skylight sky = skylight_at(body, segment.end, sun.open_share);
    CloudLight light = cloud_light(body, segment.cloud, path.direction, sun, cover,
                                   diffuse_light_at(body, segment.end, sun, sky, cover, ground));

    float cap_cosine = cap_cosine_at(body, segment.end.offset, truncates_peaks(path, body));
    vec2 open = cloud_transmittance_to_space(body, sun.chord, start, cap_cosine, vec2(u.shadow, first.lobe));
    vec3 through_peaks = (open.x - open.y) * sun.irradiance *
                         lobe_value(segment.cloud.lobe, min(dot(path.direction, sun.direction), 1.0));
    bool is_traced = row >= TABLE_ROWS;
    path.radiance =
        is_traced ? through_peaks - light.diffracted : table_entry(row, light, segment.cloud.weight.g);
    return is_traced && segment.cloud.weight.g > 0.0 && bounce(path, AT_CLOUD, body, segment, ground, sun, u);
}

bool advance_path(inout GpuPath path, Pixel pixel, SamplePoint u) {
    int row = int(pixel.corner.y) % (TABLE_ROWS + PATH_ROWS);
    uvec2 column = uvec2(pixel.corner) - uvec2(0, row);
    SamplePoint first = sample_point(mix_bits(mix_bits(column.x + (column.y << 16)) ^ view.seed), 0u, 0);
    bool goes_on = false;
    if (probe_size_px.x == 0.0)
        goes_on = path.step == 0 ? start_example(path, row, vec2(column), first, u) : walk(path, pixel, u);
    path.radiance += goes_on ? 0.0 : PEDESTAL;
    return goes_on;
}

#include "path/pixel_loop.glsl"
