// Picks a path's next direction. The vertex's own lobes and the directions of a bright neighbour and of
// the body's rings form one mixture, and the weight is over its whole density: multiple importance
// sampling with one sample.
#include "../physics/targets.glsl"
#include "segment.glsl"

const int AT_AIR = 0, AT_RING = 1, AT_CLOUD = 2, AT_GROUND = 3;

// Rough irradiances at a vertex, from everything but the Sun.
struct Shine {
    float neighbour, rings, other;
};

float total(Shine shine) {
    return shine.neighbour + shine.rings + shine.other;
}

Shine shine_at(int kind, GpuBody body, vec3 offset) {
    if (kind == AT_RING)
        return Shine(0.3 * body.sunshine, 0.0, body.sunshine + body.other_shine);
    // Twilight fades by about a factor of e for each degree that the Sun sinks, and slower in deep air.
    float twilight = exp(min(sun_height(body, offset), 0.0) * 7.0 * inversesqrt(max(body.top_lift, 1e-4)));
    float skylight = SHELL_COUNT > 0 && body.shell != NOTHING ? body.sunshine * twilight : 0.0;
    return Shine(body.neighbour_shine, body.ring_shine, body.other_shine + skylight);
}

struct Guides {
    Cone cone;
    Arc arc;
    float cone_odds, arc_odds;
};

// Each guided draw that misses raises the weight of the rest, so long walks get few of them.
Guides guides_at(int kind, GpuBody body, vec3 offset, Shine shine) {
    float most = kind == AT_CLOUD ? 0.08 : kind == AT_GROUND ? 0.9 : 0.5;
    float scale = most / max(total(shine), TINY);
    GpuRing ring = ring_at(body.ring);
    Guides guides;
    guides.cone = kind == AT_RING ? cone_around(-offset, body.radius)
                                  : cone_around(body.neighbour_offset - offset, body.neighbour_radius);
    guides.arc = arc_facing(offset, ring.pole, ring.inner, ring.outer);
    guides.cone_odds = BODY_COUNT + RING_COUNT > 1 ? scale * shine.neighbour : 0.0;
    guides.arc_odds = RING_COUNT > 0 ? 0.7 * scale * shine.rings : 0.0;
    return guides;
}

Response vertex_response(int kind, GpuPath path, GpuBody body, Segment segment, Ground ground, vec3 onward) {
    float cosine = clamp(dot(path.direction, onward), -1.0, 1.0);
    if (AIR_SCATTERER_COUNT > 0 && kind == AT_AIR) {
        vec3 phase = air_phase(shell_of(body), segment.air, cosine);
        return Response(phase, dot(phase, path.throughput) / sum(path.throughput));
    }
    if (RING_COUNT > 0 && kind == AT_RING) {
        GpuRing ring = ring_at(path.ring);
        return Response(vec3(ring_phase(ring, cosine)), lobe_density(ring_lobe(ring), cosine));
    }
    if (CLOUD_LAYER_COUNT > 0 && kind == AT_CLOUD) {
        float phase = lobe_density(segment.cloud.lobe, cosine);
        return Response(vec3(phase), phase);
    }
    return ground_response(body, ground, -path.direction, onward);
}

Lobe vertex_lobe(int kind, GpuPath path, GpuBody body, Segment segment, float u) {
    if (AIR_SCATTERER_COUNT > 0 && kind == AT_AIR)
        return pick_air_lobe(shell_of(body), segment.air, path.throughput / sum(path.throughput), u);
    return RING_COUNT > 0 && kind == AT_RING ? ring_lobe(ring_at(path.ring)) : segment.cloud.lobe;
}

// Turns the path, which stands at the vertex, and weights it.
void scatter(inout GpuPath path, int kind, GpuBody body, Segment segment, Ground ground, Shine shine,
             Dice dice) {
    Guides guides = guides_at(kind, body, path.offset, shine);
    float own_odds = 1.0 - guides.cone_odds - guides.arc_odds;
    bool own = dice.lobe < own_odds;
    bool to_arc = RING_COUNT > 0 && !own && dice.lobe < own_odds + guides.arc_odds;
    bool to_cone = BODY_COUNT + RING_COUNT > 1 && !own && !to_arc;
    float u = dice.lobe / own_odds;

    bool on_ground = SHELL_COUNT + RING_COUNT == 0 || kind == AT_GROUND;
    bool glinting = own && on_ground && picks_glint(ground, u);
    float cosine = on_ground ? sample_ground(body, glinting, dice.direction.x)
                             : sample_lobe(vertex_lobe(kind, path, body, segment, u), dice.direction.x);
    vec3 axis = to_cone ? guides.cone.axis : on_ground ? ground.up : path.direction;
    vec3 onward = direction_about(axis, to_cone ? dice.direction.x * guides.cone.versine : 1.0 - cosine,
                                  dice.direction.y);
    onward = normalize(to_arc     ? sample_arc(guides.arc, dice.direction)
                       : glinting ? reflect(path.direction, onward)
                                  : onward);

    Response response = vertex_response(kind, path, body, segment, ground, onward);
    float density = own_odds * response.density;
    if (BODY_COUNT + RING_COUNT > 1 && (to_cone || cone_holds(guides.cone, onward)))
        density += guides.cone_odds * cone_density(guides.cone);
    if (RING_COUNT > 0 && guides.arc_odds > 0.0)
        density += guides.arc_odds * arc_density(guides.arc, onward, to_arc);
    path.throughput *= response.value / max(density, 1e-20);
    path.direction = onward;
}
