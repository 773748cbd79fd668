// Next-event estimation: the light that comes to a segment straight from the Sun or from the ground's own
// glow.
#include "scatter.glsl"

// A cloud's forward peak matters only to a ray that looks towards the Sun. Once one has turned away, the
// light that reaches it is worked out with truncated peaks, for its shadow rays and the rest of its walk
// alike. Until then only diffraction is cut, which a walk would meet too rarely to average.
bool truncates_peaks(GpuPath path, GpuBody body) {
    const float SUNWARD_COSINE = 0.3; // Beyond 72 degrees, a cloud's phase function is nearly flat.
    return has_flag(path, PATH_TRUNCATED) ||
           dot(path.direction, body.to_sun) < SUNWARD_COSINE * length(body.to_sun);
}

int kind_at_end(Segment segment) {
    return CLOUD_LAYER_COUNT > 0 && segment.end_kind == END_CLOUD ? AT_CLOUD : AT_GROUND;
}

int end_vertex(GpuBody body, Segment segment) {
    return kind_at_end(segment) == AT_CLOUD ? cloud_vertex(segment) : ground_vertex(body);
}

// What one of the segment's points adds to the path, if no cloud is in the way.
struct Lit {
    Point point;
    Sunlight sun;
    vec3 radiance;
};

// A probe leaves out the light that the camera's ray gets directly.
bool leaves_out_direct_light(GpuPath path) {
    return IS_PROBE != 0 && !has_flag(path, PATH_SCATTERED);
}

// The march to the Sun is the dearest part of a step, so only one point gets it, picked by brightness. The
// camera's own ray is mostly in the clear, so it takes both in full and estimates what the clouds remove.
vec3 past_clouds(GpuPath path, GpuBody body, Segment segment, Lit middle, Lit end, Pixel pixel,
                 SamplePoint u) {
    float p_middle = sum(middle.radiance) / max(sum(middle.radiance + end.radiance), TINY);
    bool at_middle = u.shadow < p_middle;
    Lit picked = end;
    if (at_middle)
        picked = middle;
    sun_transmittance = 0.0;
    if (sum(picked.radiance) <= 0.0)
        return middle.radiance + end.radiance;
    float cap_cosine = cap_cosine_at(body, picked.point.offset, truncates_peaks(path, body));
    CloudStart start = cloud_start(segment, !at_middle && segment.end_kind == END_CLOUD);
    vec2 transmittances = cloud_transmittance_to_space(body, picked.sun.chord, start, cap_cosine,
                                                       vec2(spare_number(u, -1), u.sun.x));
    sun_transmittance = transmittances.y;
    vec3 estimate = picked.radiance / (at_middle ? p_middle : max(1.0 - p_middle, 1e-7));
    // What a truncated peak lets through was scattered on the way.
    if (leaves_out_direct_light(path))
        tally(pixel, path.sample_index, at_middle ? middle_vertex(path, segment) : end_vertex(body, segment),
              (transmittances.x - transmittances.y) * estimate);
    float expected = has_flag(path, PATH_SCATTERED) ? 0.0 : 1.0;
    return expected * (middle.radiance + end.radiance) + (transmittances.x - expected) * estimate;
}

// Lights both the forced collision and the end, and gives the sunlight at each.
void gather_light(inout GpuPath path, GpuBody body, Segment segment, Ground ground, Pixel pixel,
                  SamplePoint u, out Sunlight at_middle, out Sunlight at_end) {
    Lit middle =
        Lit(segment.middle,
            Sunlight(path.direction, vec3(0.0), 1.0, chord_near(body, point_of(path), path.direction)),
            vec3(0.0));
    Lit end = Lit(segment.end, middle.sun, vec3(0.0));
    if (AIR_SCATTERER_COUNT + RING_COUNT > 0 && sum(segment.middle_weight) > 0.0) {
        // Terrain's shadow on the air changes little of the light that is scattered again.
        middle.sun = sunlight_at(body, middle.point, path.ring, IS_PROBE == 0, u.sun);
        middle.radiance = path.throughput * middle_single_scattering(path, body, segment, middle.sun);
    }
    if (ends_at_vertex(segment)) {
        end.sun = sunlight_at(body, end.point, NOTHING, true, u.sun);
        end.radiance =
            path.throughput * segment.end_weight * end.sun.irradiance *
            vertex_response(kind_at_end(segment), path, body, segment, ground, end.sun.direction).value;
    }
    vec3 radiance = CLOUD_LAYER_COUNT > 0 && body.shell != NOTHING
                        ? past_clouds(path, body, segment, middle, end, pixel, u)
                        : middle.radiance + end.radiance;
    if (segment.end_kind == END_GROUND)
        radiance += path.throughput * segment.end_weight * ground.emission;
    path.radiance += leaves_out_direct_light(path) ? vec3(0.0) : radiance;
    at_middle = middle.sun;
    at_end = end.sun;
}
