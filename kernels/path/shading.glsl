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

// What reaches one point of a segment.
struct Lighting {
    bool is_moonlit; // Then `sun` is the neighbour, whose light is all indirect.
    Sunlight sun;
    CloudCover cover;
    DiffuseLight diffuse;
};

// The points of a segment, in the order in which they are lit.
const int MIDDLE_POINT = 0, GROUND_POINT = 1, CLOUD_POINT = 2;

Lighting lighting_at(GpuPath path, GpuBody body, Segment segment, Ground ground, int which, bool in_shell,
                     SamplePoint u) {
    Point point = segment.middle;
    if (which == CLOUD_POINT)
        point = segment.cloud.point;
    if (which == GROUND_POINT)
        point = segment.end;
    bool is_moonlit = HAS_MOONLIGHT && in_shell && is_night_at(body, point);
    Sunlight sun = sun_or_moon_at(body, point, path.ring, is_moonlit, u.sun);
    // The shadows in air are summed along the whole ray, which blurs them, so their march may be coarse.
    const float AIR_STRIDE = 3.0;
    Stride stride = shadow_stride(u.lobe);
    stride.first *= which == MIDDLE_POINT ? AIR_STRIDE : 1.0;
    stride.growth *= which == MIDDLE_POINT ? AIR_STRIDE : 1.0;
    // The sea mirrors far sky, and air is lit from all round.
    const float AIR_BREADTH = 0.7, LAND_BREADTH = 0.4;
    float breadth = which == MIDDLE_POINT   ? AIR_BREADTH
                    : which == GROUND_POINT ? mix(LAND_BREADTH, 1.0, ground.water)
                                            : 0.0;
    CloudCover cover = cloud_cover_at(body, point, sun.chord, cloud_start(segment, which == CLOUD_POINT),
                                      in_shell && sum(sun.irradiance) > 0.0, stride, breadth);
    Skylight sky = skylight_at(body, point, is_moonlit ? 1.0 : sun.open_share);
    return Lighting(is_moonlit, sun, cover, diffuse_light_at(body, point, sun, sky, cover, ground));
}

// `unshaded` is the direct light if there were no clouds.
Shading under_clouds(vec3 unshaded, vec3 diffuse, CloudCover cover) {
    vec3 direct = unshaded * exp(-cover.sun_depth);
    return Shading(direct, diffuse + unshaded * exp(-cover.others_sun_depth) - direct);
}

Shading shade_middle(GpuPath path, GpuBody body, Segment segment, Lighting light) {
    vec3 unshaded = middle_single_scattering(path, body, segment, light.sun);
    if (in_ring(path))
        return Shading(unshaded, ring_indirect(path, body, segment, light.sun));
    vec3 diffuse = 0.5 * (light.diffuse.down + light.diffuse.up + light.diffuse.level);
    if (HAS_AIR_PHASE_TABLES != 0)
        diffuse += aureole(body, path.direction, light.sun);
    return under_clouds(unshaded, segment.middle_weight * diffuse, light.cover);
}

Shading shade_ground(GpuPath path, GpuBody body, Segment segment, Ground ground, Lighting light) {
    vec3 unshaded = segment.end_weight * light.sun.irradiance *
                    ground_response(body, ground, -path.direction, light.sun.direction).value;
    if (HAS_BARE_BODIES != 0 && body.shell == NOTHING)
        return Shading(unshaded, bare_indirect(path, body, segment, ground, light.sun));
    return under_clouds(
        unshaded, segment.end_weight * light.diffuse.down * sky_reflectance(body, ground, -path.direction),
        light.cover);
}

Shading shade_cloud(GpuPath path, GpuBody body, CloudCollision cloud, Lighting light) {
    vec3 phase = lobe_value(cloud.lobe, min(dot(path.direction, light.sun.direction), 1.0));
    return Shading(cloud.weight * light.sun.irradiance * phase * exp(-light.cover.sun_depth),
                   cloud.weight * cloud_diffuse_radiance(cloud_light(body, cloud, path.direction, light.sun,
                                                                     light.cover, light.diffuse)));
}

// What the model's indirect light is multiplied by. A kernel that includes this file defines it.
vec3 gain_at(GpuPath path, Pixel pixel, int vertex);

void add_point(inout GpuPath path, Pixel pixel, GpuBody body, Segment segment, Ground ground, int which,
               Lighting light) {
    bool in_cloud = CLOUD_LAYER_COUNT > 0 && which == CLOUD_POINT;
    Shading shading = which == MIDDLE_POINT ? shade_middle(path, body, segment, light)
                      : in_cloud            ? shade_cloud(path, body, segment.cloud, light)
                                            : shade_ground(path, body, segment, ground, light);
    int vertex = which == MIDDLE_POINT ? middle_vertex(path, segment)
                 : in_cloud            ? cloud_vertex(segment)
                                       : ground_vertex(body);
    if (light.is_moonlit)
        shading = Shading(vec3(0.0), shading.direct + shading.indirect);
    vec3 indirect = path.throughput * max(shading.indirect, 0.0);
    tally(pixel, path.sample_index, vertex, indirect);
    path.radiance += path.throughput * shading.direct + indirect * gain_at(path, pixel, vertex);
}

// Where a ray that does not land reads the ground that lights it: a place that one of its points sees. A wisp
// that always had the choice would get an outline, and a city read from straight above would cast a beam.
Point ground_beneath(GpuBody body, Segment segment, SamplePoint u) {
    const float WIDEST_SINE_SQUARED = 0.9;
    Point point = segment.middle;
    if (u.flight < sum(segment.cloud.weight))
        point = segment.cloud.point;
    float cosine = sqrt(1.0 - WIDEST_SINE_SQUARED * u.direction.x), height = 0.5 * point.lift * body.radius;
    point.offset += height / cosine * direction_about(normalize(point.offset), 1.0 - cosine, u.direction.y);
    return point;
}

// Adds the light of a segment of the camera's ray, and of what lies beyond if nothing else does.
void shade_segment(inout GpuPath path, GpuBody body, Segment segment, SunSight sight, Pixel pixel,
                   SamplePoint u) {
    bool landed = segment.end_kind == END_GROUND, has_cloud = sum(segment.cloud.weight) > 0.0;
    Ground ground = ground_at(body, landed ? segment.end : ground_beneath(body, segment, u), landed);
    vec3 beyond = landed                          ? ground.emission
                  : segment.end_kind == END_SPACE ? camera_background(segment.onward, sight, pixel.stars)
                                                  : vec3(0.0);
    path.radiance += path.throughput * segment.end_weight * beyond;

    // A bit for each point that shows. Lanes light their next one together, with one copy of the marches.
    bvec3 shows = bvec3(sum(segment.middle_weight) > 0.0, landed && sum(segment.end_weight) > 0.0, has_cloud);
    uint left = (shows.x ? 1u : 0u) | (shows.y ? 2u : 0u) | (shows.z ? 4u : 0u);
    Lighting at_middle, at_ground, at_cloud;
    while (left != 0u) {
        int which = findLSB(left);
        left &= left - 1u;
        Lighting lighting =
            lighting_at(path, body, segment, ground, which, !in_ring(path) && body.shell != NOTHING, u);
        // A GPU has no registers to keep three in. llvmpipe would run all three kinds of shading each time
        // round.
        if (HOLDS_TABLES == 0)
            add_point(path, pixel, body, segment, ground, which, lighting);
        if (which == MIDDLE_POINT)
            at_middle = lighting;
        if (which == GROUND_POINT)
            at_ground = lighting;
        if (which == CLOUD_POINT)
            at_cloud = lighting;
    }
    if (HOLDS_TABLES != 0 && shows.x)
        add_point(path, pixel, body, segment, ground, MIDDLE_POINT, at_middle);
    if (HOLDS_TABLES != 0 && shows.y)
        add_point(path, pixel, body, segment, ground, GROUND_POINT, at_ground);
    if (HOLDS_TABLES * CLOUD_LAYER_COUNT != 0 && shows.z)
        add_point(path, pixel, body, segment, ground, CLOUD_POINT, at_cloud);
}
