// One step of a light path: cross a segment, gather the sunlight along it, and go on from one point of it.
#include "scatter.glsl"

// The peak matters only to a ray that looks towards the Sun. Once one has turned away, the light that
// reaches it is worked out with blunt clouds, for its shadow rays and the rest of its walk alike.
void blunt_unless_sunward(inout GpuPath path, GpuBody body) {
    const float SUNWARD_COSINE = 0.5;
    if (dot(path.direction, body.to_sun) < SUNWARD_COSINE * length(body.to_sun))
        path.flags |= PATH_BLUNT;
}

// Single scattering along the segment, in air or in a ring.
vec3 light_middle(GpuPath path, GpuBody body, Segment segment, Sunlight sun) {
    if (in_ring(path))
        return sun.irradiance * ring_single_scattering(ring_at(path.ring), segment.ringlet, segment.start_depth,
                                                       path.direction, sun.direction);
    return sun.irradiance * segment.middle_weight *
           air_phase(shell_of(body), segment.air, min(dot(path.direction, sun.direction), 1.0));
}

vec3 light_end(GpuPath path, GpuBody body, Segment segment, Ground ground, Sunlight sun) {
    int kind = segment.end_kind == END_CLOUD ? AT_CLOUD : AT_GROUND;
    vec3 reflected = sun.irradiance * vertex_response(kind, path, body, segment, ground, sun.direction).value;
    return segment.end_weight * (kind == AT_GROUND ? reflected + ground.emission : reflected);
}

// Russian roulette, by what the path may still bring next to what it has: dark pixels keep their paths.
float survival_odds(GpuPath path, Shine shine) {
    float strength = max(path.throughput.r, max(path.throughput.g, path.throughput.b));
    float worthwhile = sqrt(ROULETTE * PI * luminance(path.radiance) / max(total(shine), TINY));
    return total(shine) > 0.0 ? min(strength / clamp(worthwhile, 2e-3, 32.0), 1.0) : 0.0;
}

// Whether the path goes on.
bool advance_path(inout GpuPath path, Dice dice, vec3 stars) {
    GpuBody body;
    SunSight sight = sight_sun(path.direction);
    Segment segment = next_segment(path, body, sight, dice);
    bool ends_at_vertex = segment.end_kind >= END_GROUND;
    if (segment.end_kind == END_SPACE) {
        path.radiance += path.throughput * segment.end_weight *
                         (has_flag(path, PATH_SCATTERED) ? sky_radiance(path.direction)
                                                         : camera_background(path.direction, sight, stars));
        segment.end_weight = vec3(0.0);
    }

    float middle_mass = SHELL_COUNT + RING_COUNT > 0 ? dot(path.throughput, segment.middle_weight) : 0.0;
    float mass = middle_mass + dot(path.throughput, segment.end_weight);
    float middle_odds = middle_mass / max(mass, TINY);
    bool at_middle = dice.branch < middle_odds;
    Point point = at_middle ? segment.middle : segment.end;
    uint arriving_flags = path.flags;
    blunt_unless_sunward(path, body);

    Ground ground = ground_at(body, segment.end.offset);
    DiskPoints disk = sample_sun_disk(view.limb_darkening, dice.sun);
    bool blunt = has_flag(path, PATH_BLUNT);
    vec3 light = vec3(0.0);
#if BOTH
    if (middle_mass > 0.0)
        light += light_middle(path, body, segment, sunlight_at(body, segment.middle.offset, segment.middle.lift, path.ring, disk, blunt));
    if (ends_at_vertex)
        light += light_end(path, body, segment, ground, sunlight_at(body, segment.end.offset, segment.end.lift, NOTHING, disk, blunt));
#else
    Sunlight sun = sunlight_at(body, point.offset, point.lift, path.ring, disk, blunt);
    if (middle_mass > 0.0 && (at_middle || in_ring(path)))
        light = light_middle(path, body, segment, sun) / (in_ring(path) ? 1.0 : middle_odds);
    else if (ends_at_vertex)
        light = light_end(path, body, segment, ground, sun) / (1.0 - middle_odds);
#endif
    path.radiance += path.throughput * light;
    if (mass <= 1e-20)
        return false;

    path.throughput *= at_middle ? segment.middle_weight / middle_odds : segment.end_weight / (1.0 - middle_odds);
    if (!at_middle && !ends_at_vertex) {
        path.flags = arriving_flags;
        pass_through(path, segment);
        return true;
    }
    int kind = at_middle ? (in_ring(path) ? AT_RING : AT_AIR) : segment.end_kind == END_CLOUD ? AT_CLOUD : AT_GROUND;
    path.offset = point.offset;
    path.lift = point.lift;
    path.ring_depth = segment.middle_depth;
    bool in_open = kind == AT_GROUND && body.shell == NOTHING;
    path.flags = (path.flags & PATH_BLUNT) | PATH_SCATTERED | (in_open ? 0u : PATH_INSIDE);
    Shine shine = shine_at(kind, body, path.offset);
    scatter(path, kind, body, segment, ground, shine, dice);
    float odds = survival_odds(path, shine);
    path.throughput /= max(odds, TINY);
    return dice.survival < odds;
}
