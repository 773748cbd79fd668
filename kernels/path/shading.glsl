// Shades the points of a segment with no bounce: direct light exactly, and the rest from a model.
#include "cloud_light.glsl"
#include "splitting.glsl"

// Direct light, and the model's indirect light, from one point of a segment.
struct Shading {
    vec3 direct, indirect;
};

// A ring's light from its own particles, by two streams, and from its planet, as a Lambert sphere that stands
// half above each face.
vec3 ring_indirect(GpuPath path, GpuBody body, Segment segment, Sunlight sun) {
    const float STREAM_MU = 0.5, PLANET_ALBEDO = 0.5,
                PLANET_HEIGHT = 0.5; // The last is of its light, in radii.
    GpuRing ring = ring_at(path.ring);
    float thickness = segment.ringlet.optical_depth, mu_sun = dot(sun.direction, ring.pole);
    float streams = slab_single_scattering(segment.middle_depth, thickness, STREAM_MU, mu_sun) +
                    slab_single_scattering(segment.middle_depth, thickness, -STREAM_MU, mu_sun);
    vec3 albedo = segment.ringlet.albedo;
    // Two turns in a row have the square of the asymmetry, so even backscatterers send this light forwards.
    float twice =
        henyey_greenstein(square(ring.phase.asymmetry), min(dot(path.direction, sun.direction), 1.0));
    vec3 own = sun.irradiance * albedo * 0.5 * streams * twice / (1.0 - 0.7 * opacity_of(thickness) * albedo);

    vec3 outward = normalize(segment.middle.offset);
    float sine = body.radius / length(segment.middle.offset), lit = 0.5 + 0.5 * dot(outward, sun.direction);
    vec2 past_faces =
        exp(-vec2(segment.middle_depth, thickness - segment.middle_depth) / (PLANET_HEIGHT * sine));
    // The winter hemisphere has a low Sun, and lies in the rings' shadow.
    vec2 seasons = clamp(0.5 + vec2(1.2, -1.2) * mu_sun, 0.05, 0.8);
    float planet = PLANET_ALBEDO * square(sine * lit) * dot(past_faces, seasons) *
                   henyey_greenstein(0.7 * ring.phase.asymmetry, -dot(path.direction, outward));
    return segment.middle_weight * (own + planet * body.sun_irradiance + body.other_irradiance / PI);
}

// On bare ground, the light that is not the Sun's is mostly a neighbour's.
vec3 bare_indirect(GpuPath path, GpuBody body, Segment segment, Ground ground, Sunlight sun) {
    vec3 neighbour = ground_response(body, ground, -path.direction, normalize(body.neighbour_offset)).value;
    float irradiance =
        body.ring_irradiance + body.other_irradiance +
        terrain_irradiance(body, segment.end.offset, ground, segment.horizon_slope, sun.open_share);
    return segment.end_weight * (neighbour * body.neighbour_irradiance + ground.albedo * irradiance / PI);
}

// `vertex` is a VERTEX_ kind.
Shading shade(GpuPath path, GpuBody body, Segment segment, Ground ground, bool on_ground, int vertex,
              SamplePoint u) {
    bool in_cloud = vertex == VERTEX_CLOUD || vertex == VERTEX_UPPER_CLOUD,
         in_shell = vertex != VERTEX_ELSEWHERE;
    Point point = segment.middle;
    if (in_cloud)
        point = segment.cloud.point;
    if (on_ground)
        point = segment.end;
    Sunlight sun = sunlight_at(body, point, path.ring, true, u.sun);
    vec3 unshaded = in_cloud
                        ? segment.cloud.weight * sun.irradiance *
                              lobe_value(segment.cloud.lobe, min(dot(path.direction, sun.direction), 1.0))
                    : on_ground ? segment.end_weight * sun.irradiance *
                                      ground_response(body, ground, -path.direction, sun.direction).value
                                : middle_single_scattering(path, body, segment, sun);
    // The shadows in air are summed along the whole ray, which blurs them, so their march may be coarse.
    const float AIR_STRIDE = 3.0;
    Stride stride = shadow_stride(u.lobe);
    stride.first *= in_cloud || on_ground ? 1.0 : AIR_STRIDE;
    stride.growth *= in_cloud || on_ground ? 1.0 : AIR_STRIDE;
    CloudCover cover = cloud_cover_at(body, point, sun.chord, cloud_start(segment, in_cloud),
                                      in_shell && sum(sun.irradiance) > 0.0, stride);
    if (HAS_BARE_BODIES != 0 && !in_shell)
        return Shading(unshaded, RING_COUNT > 0 && !on_ground
                                     ? ring_indirect(path, body, segment, sun)
                                     : bare_indirect(path, body, segment, ground, sun));

    DiffuseLight light = diffuse_light_at(body, point, sun, cover, ground);
    vec3 direct = unshaded * exp(-cover.sun_depth);
    if (in_cloud)
        return Shading(direct, segment.cloud.weight *
                                   cloud_diffuse_radiance(
                                       cloud_light(body, segment.cloud, path.direction, sun, cover, light)));
    vec3 diffuse = on_ground
                       ? segment.end_weight * light.down * sky_reflectance(body, ground, -path.direction)
                       : segment.middle_weight * 0.5 * (light.down + light.up + light.level);
    if (HAS_AIR_PHASE_TABLES != 0 && !on_ground)
        diffuse += segment.middle_weight * aureole(body, path.direction, sun);
    return Shading(direct, diffuse + unshaded * exp(-cover.others_sun_depth) - direct);
}

// What the model's indirect light is multiplied by. A kernel that includes this file defines it.
vec3 gain_at(GpuPath path, Pixel pixel, int vertex);

// Adds the light of a segment of the camera's ray, and of what lies beyond if nothing else does.
void shade_segment(inout GpuPath path, GpuBody body, Segment segment, SunSight sight, Pixel pixel,
                   SamplePoint u) {
    bool landed = segment.end_kind == END_GROUND, has_cloud = sum(segment.cloud.weight) > 0.0;
    Point beneath = segment.end;
    beneath.offset = landed      ? segment.end.offset
                     : has_cloud ? segment.cloud.point.offset
                                 : segment.middle.offset;
    Ground ground = ground_at(body, beneath, landed);
    vec3 beyond = landed                          ? ground.emission
                  : segment.end_kind == END_SPACE ? camera_background(segment.onward, sight, pixel.stars)
                                                  : vec3(0.0);
    path.radiance += path.throughput * segment.end_weight * beyond;

    // A bit for each of the middle, the cloud and the ground that shows. Lanes take their next one together.
    uint left = (sum(segment.middle_weight) > 0.0 ? 1u : 0u) | (has_cloud ? 2u : 0u) |
                (landed && sum(segment.end_weight) > 0.0 ? 4u : 0u);
    int middle = middle_vertex(path, body, segment);
    while (left != 0u) {
        int which = findLSB(left);
        left &= left - 1u;
        int vertex = which == 0 ? middle : which == 1 ? cloud_vertex(segment) : ground_vertex(body);
        Shading shading = shade(path, body, segment, ground, which == 2, vertex, u);
        vec3 indirect = path.throughput * max(shading.indirect, 0.0);
        tally(pixel, path.sample_index, vertex, indirect);
        path.radiance += path.throughput * shading.direct + indirect * gain_at(path, pixel, vertex);
    }
}
