// The light that comes to a segment straight from the Sun or from the ground's own glow.
#include "scatter.glsl"

// A cloud's forward peak matters only to a ray that looks towards the Sun. Once one has turned away, the
// light that reaches it is worked out with blunt clouds, for its shadow rays and the rest of its walk alike.
bool turns_blunt(GpuPath path, GpuBody body) {
    const float SUNWARD_COSINE = 0.3;
    return has_flag(path, PATH_BLUNT) ||
           dot(path.direction, body.to_sun) < SUNWARD_COSINE * length(body.to_sun);
}

// Single scattering along the segment, in air or in a ring.
vec3 light_middle(GpuPath path, GpuBody body, Segment segment, Sunlight sun) {
    if (in_ring(path))
        return sun.irradiance * ring_single_scattering(ring_at(path.ring), segment.ringlet,
                                                       segment.start_depth, path.direction, sun.direction);
    return sun.irradiance * segment.middle_weight *
           air_phase(shell_of(body), segment.air, min(dot(path.direction, sun.direction), 1.0));
}

int kind_at_end(Segment segment) {
    return CLOUD_LAYER_COUNT > 0 && segment.end_kind == END_CLOUD ? AT_CLOUD : AT_GROUND;
}

vec3 light_end(GpuPath path, GpuBody body, Segment segment, Ground ground, Sunlight sun) {
    return segment.end_weight * sun.irradiance *
           vertex_response(kind_at_end(segment), path, body, segment, ground, sun.direction).value;
}

// What one of the segment's points adds to the path, if no cloud is in the way.
struct Lit {
    Point point;
    Sunlight sun;
    vec3 radiance;
};

// The march to the Sun is the dearest part of a step, so only one point gets it, picked by brightness. The
// camera's own ray is mostly in the clear, so it takes both in full and estimates what the clouds remove.
vec3 past_clouds(GpuPath path, GpuBody body, Lit middle, Lit end, Dice dice) {
    float middle_odds = sum(middle.radiance) / max(sum(middle.radiance + end.radiance), TINY);
    bool at_middle = dice.shadow < middle_odds;
    Lit picked = end;
    if (at_middle)
        picked = middle;
    if (sum(picked.radiance) <= 0.0)
        return middle.radiance + end.radiance;
    Chord chord =
        chord_from(picked.point.offset / body.radius, picked.point.lift, picked.sun.direction, body.stretch);
    float cap_cosine = bluntness_at(body, picked.point.offset, turns_blunt(path, body));
    float transmittance =
        cloud_transmittance_to_space(body, chord, cap_cosine, vec2(spare_number(dice, -1), dice.sun.x));
    float expected = has_flag(path, PATH_SCATTERED) ? 0.0 : 1.0;
    return expected * (middle.radiance + end.radiance) +
           (transmittance - expected) * picked.radiance /
               (at_middle ? middle_odds : max(1.0 - middle_odds, 1e-7));
}

// Lights both the forced scattering point and the end. Returns the sunlight at the end.
Sunlight gather_light(inout GpuPath path, GpuBody body, Segment segment, Ground ground, Dice dice) {
    Lit middle = Lit(segment.middle, Sunlight(path.direction, vec3(0.0)), vec3(0.0));
    Lit end = Lit(segment.end, middle.sun, vec3(0.0));
    if (AIR_SCATTERER_COUNT + RING_COUNT > 0 && sum(segment.middle_weight) > 0.0) {
        middle.sun = sunlight_at(body, middle.point.offset, middle.point.lift, path.ring, dice.sun);
        middle.radiance = path.throughput * light_middle(path, body, segment, middle.sun);
    }
    if (ends_at_vertex(segment)) {
        end.sun = sunlight_at(body, end.point.offset, end.point.lift, NOTHING, dice.sun);
        end.radiance = path.throughput * light_end(path, body, segment, ground, end.sun);
    }
    if (segment.end_kind == END_GROUND)
        path.radiance += path.throughput * segment.end_weight * ground.emission;
    bool clouded = CLOUD_LAYER_COUNT > 0 && body.shell != NOTHING;
    path.radiance += clouded ? past_clouds(path, body, middle, end, dice) : middle.radiance + end.radiance;
    return end.sun;
}
