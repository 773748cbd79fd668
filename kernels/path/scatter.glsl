// Picks a path's next direction. The vertex's own lobes and the directions of a bright neighbour, of the
// body's rings, of a lit horizon and of the sky map's bright parts form one mixture, and the weight is over
// its whole pdf: multiple importance sampling with one sample and the balance heuristic (Veach 1997,
// section 9.2.4).
#include "../physics/guides.glsl"
#include "../scene/sky_guide.glsl"
#include "segment.glsl"

const bool GUIDES_TO_HORIZON = OCCLUDER_COUNT * SHELL_COUNT > 0;
const bool GUIDES_SUNWARD = HAS_WHOLE_PEAKS + HAS_SHADED_CAMERA > 0;

const int AT_AIR = 0, AT_RING = 1, AT_CLOUD = 2, AT_GROUND = 3;

// Rough irradiances at a vertex, from everything but the Sun. They steer sampling, and cannot bias it.
struct IndirectIrradiance {
    float neighbour, rings, horizon, hills, sky, other;
};

float total(IndirectIrradiance indirect) {
    return indirect.neighbour + indirect.rings + indirect.horizon + indirect.hills + indirect.sky +
           indirect.other;
}

// `open_share` is how much of the Sun other bodies leave.
IndirectIrradiance indirect_irradiance_at(int kind, GpuBody body, vec3 offset, float open_share) {
    const float PLANET_ALBEDO = 0.3;
    // A quarter of a beam falls on the average face, and the body's figure has counted that.
    float sky = HAS_SKY_GUIDE != 0 ? view.sky_excess : 0.0,
          other = max(body.other_irradiance - 0.25 * sky, 0.0);
    if (kind == AT_RING)
        return IndirectIrradiance(PLANET_ALBEDO * body.sun_irradiance, 0.0, 0.0, 0.0, sky,
                                  body.sun_irradiance + other);
    float skylight =
        SHELL_COUNT > 0 && body.shell != NOTHING ? body.sun_irradiance * twilight_share(body, offset) : 0.0;
    // In an umbra, the light comes from the air outside it, low in the sky.
    const float UMBRA_FROM_SHARE = 0.05;
    float umbral = OCCLUDER_COUNT > 0 ? UMBRA_FROM_SHARE / (UMBRA_FROM_SHARE + open_share) : 0.0;
    return IndirectIrradiance(body.neighbour_irradiance, body.ring_irradiance, umbral * skylight, 0.0, sky,
                              other + (1.0 - umbral) * skylight);
}

struct Guides {
    Cone cone;
    Arc arc;
    float p_cone, p_arc, p_horizon, p_sky;
};

// Even a small share compounds over a moonlit walk, until its variance has no bound. So draws towards the
// neighbour are kept for where they pay: near the cloud's top, and when the path already heads that way.
float neighbour_share_in_cloud(GpuPath path, GpuBody body, CloudCollision cloud) {
    const float SCALE = 0.3, LEAST = 0.003, HALVING_DEPTH = 2.5, ASYMMETRY = 0.8;
    float extinction = layer_at(shell_of(body), cloud.layer).extinction * cloud.density;
    float depth = max(0.5 * extinction * (cloud.top_lift - path.lift), 0.0);
    float cosine = dot(path.direction, body.neighbour_offset) / max(length(body.neighbour_offset), TINY);
    float phase = henyey_greenstein(ASYMMETRY, min(cosine, 1.0));
    return max(SCALE * sqrt(phase) * exp2(-depth / HALVING_DEPTH), LEAST);
}

// Each guided draw that misses raises the weight of the rest, so long walks get few of them.
Guides guides_at(int kind, GpuPath path, GpuBody body, CloudCollision cloud, IndirectIrradiance indirect) {
    const float ARC_SHARE = 0.7; // Of the rings' light, what the arc holds.
    float most = kind == AT_CLOUD ? 0.08 : kind == AT_GROUND ? 0.9 : 0.5;
    float scale = most / max(total(indirect), TINY);
    vec3 offset = path.offset;
    GpuRing ring = ring_at(body.ring);
    Guides guides;
    guides.cone = kind == AT_RING ? cone_around(-offset, body.radius)
                                  : cone_around(body.neighbour_offset - offset, body.neighbour_radius);
    guides.arc = arc_facing(offset, ring.pole, ring.inner, ring.outer);
    guides.p_cone = BODY_COUNT + RING_COUNT > 1 ? scale * indirect.neighbour : 0.0;
    if (BODY_COUNT > 1 && CLOUD_LAYER_COUNT > 0 && kind == AT_CLOUD)
        guides.p_cone *= neighbour_share_in_cloud(path, body, cloud) / most;
    guides.p_arc = RING_COUNT > 0 ? ARC_SHARE * scale * indirect.rings : 0.0;
    guides.p_horizon = GUIDES_TO_HORIZON && kind == AT_AIR ? scale * indirect.horizon : 0.0;
    guides.p_sky = scale * indirect.sky;
    return guides;
}

// Where lobes differ by channel, a direction follows one channel's, picked by its throughput, which bounds
// the weight. A walk through a cloud that may be truncated is grey instead: its colours are in its direct
// light.
bool walks_grey(int kind, GpuBody body, Segment segment) {
    return CLOUD_LAYER_COUNT > 0 && kind == AT_CLOUD &&
           layer_at(shell_of(body), segment.cloud.layer).may_truncate != 0;
}

// The phase function or the BRDF times its cosine, and the pdf with which the vertex's own lobes draw
// `onward`.
Response vertex_response(int kind, GpuPath path, GpuBody body, Segment segment, Ground ground, vec3 onward) {
    float cosine = clamp(dot(path.direction, onward), -1.0, 1.0);
    vec3 p_channels = path.throughput / sum(path.throughput);
    if (AIR_SCATTERER_COUNT > 0 && kind == AT_AIR) {
        vec3 phase = air_phase(shell_of(body), segment.air, cosine);
        return Response(phase, dot(phase, p_channels));
    }
    if (RING_COUNT > 0 && kind == AT_RING) {
        GpuRing ring = ring_at(path.ring);
        return Response(ring_phase(ring, segment.ringlet, cosine),
                        dot(ring_lobe_pdf(ring, segment.ringlet, cosine), p_channels));
    }
    if (CLOUD_LAYER_COUNT > 0 && kind == AT_CLOUD) {
        vec3 phase = lobe_value(segment.cloud.lobe, cosine);
        return Response(phase, HAS_PHASE_TABLES != 0 ? dot(phase, p_channels) : phase.g);
    }
    return ground_response(body, ground, -path.direction, onward);
}

// The cosine of the turn at a vertex in air, in a ring or in a cloud.
float sample_turn(int kind, GpuPath path, GpuBody body, Segment segment, float u_lobe, SamplePoint u) {
    bool by_channel = HAS_PHASE_TABLES != 0 && !walks_grey(kind, body, segment);
    int channel = by_channel ? pick_channel(path.throughput, spare_number(u, -2)) : GREEN;
    vec3 p_channels =
        by_channel ? vec3(equal(ivec3(channel), ivec3(0, 1, 2))) : path.throughput / sum(path.throughput);
    Lobe lobe = RING_COUNT > 0 && kind == AT_RING
                    ? pick_ring_lobe(ring_at(path.ring), segment.ringlet, u_lobe)
                    : segment.cloud.lobe;
    if (AIR_SCATTERER_COUNT > 0 && kind == AT_AIR)
        lobe = pick_air_lobe(shell_of(body), segment.air, p_channels, u_lobe);
    return sample_lobe(lobe, channel, u.direction.x);
}

// The clouds' transmittance to the Sun, as this step's shadow ray found it.
float sun_transmittance = 0.0;

// A path that happens to head for the Sun meets a droplet's diffraction peak, thousands of times the rest of
// its light. Where peaks are whole, some paths are sent that way on purpose (Buras and Mayer 2011). Each such
// draw is lost to the walk, so there are none in the depths; but diffracted light gets far past the beam's
// end.
struct SunwardGuide {
    float probability, asymmetry;
    vec3 axis;
};

// A walk that is not sent gains weight. Sending heavy ones less often keeps that gain from compounding.
SunwardGuide peak_guide(int kind, Segment segment, vec3 throughput, vec3 sunward) {
    float root = sqrt(saturate(sun_transmittance)), most = 0.15 / max(0.5 * luminance(throughput), 1.0);
    return kind == AT_CLOUD && !is_tabulated(segment.cloud.lobe.law)
               ? SunwardGuide(most * root, 0.87, sunward)
               : SunwardGuide(most * sqrt(root), 0.985, sunward);
}

// At dusk the light comes from the glow above the set Sun, so paths are sent that way too.
SunwardGuide sunward_guide(int kind, GpuPath path, GpuBody body, Segment segment) {
    const float GLOW_SHARE = 0.5, GLOW_ASYMMETRY = 0.75, GLOW_RISE = 0.15, NIGHT_FROM_SINE = -0.3;
    vec3 sunward = normalize(body.to_sun - path.offset), zenith = normalize(path.offset);
    float height = dot(sunward, zenith);
    if (HAS_SHADED_CAMERA != 0 && (kind == AT_AIR || kind == AT_GROUND) && height > NIGHT_FROM_SINE &&
        height < -safe_sqrt(path.lift))
        return SunwardGuide(GLOW_SHARE, GLOW_ASYMMETRY, normalize(sunward + (GLOW_RISE - height) * zenith));
    SunwardGuide guide = peak_guide(kind, segment, path.throughput, sunward);
    guide.probability *= float(HAS_WHOLE_PEAKS);
    return guide;
}

// Turns the path, which stands at the vertex, and weights it. Returns how many times brighter than the
// mean the guides take the new direction to be.
float scatter(inout GpuPath path, int kind, GpuBody body, Segment segment, Ground ground,
              IndirectIrradiance indirect, SamplePoint u) {
    Guides guides = guides_at(kind, path, body, segment.cloud, indirect);
    float p_own = 1.0 - guides.p_cone - guides.p_arc - guides.p_horizon - guides.p_sky;
    bool guided = u.lobe >= p_own;
    bool to_arc = RING_COUNT > 0 && guided && u.lobe < p_own + guides.p_arc;
    bool to_sky = HAS_SKY_GUIDE != 0 && guided && !to_arc && u.lobe < p_own + guides.p_arc + guides.p_sky;
    bool left = guided && !to_arc && !to_sky;
    SunwardGuide sun_guide = sunward_guide(kind, path, body, segment);
    float p_sun = GUIDES_SUNWARD ? sun_guide.probability * p_own : 0.0;
    p_own -= p_sun;
    bool own = u.lobe < p_own, to_sun = GUIDES_SUNWARD && !own && !guided;
    bool to_horizon = GUIDES_TO_HORIZON && 1.0 - u.lobe <= guides.p_horizon && left;
    bool to_cone = BODY_COUNT + RING_COUNT > 1 && left && !to_horizon;

    bool on_ground = SHELL_COUNT + RING_COUNT == 0 || kind == AT_GROUND;
    bool glinting = own && on_ground && picks_glint(ground, u.lobe / p_own);
    float cosine = to_horizon  ? sample_band(horizon_band(path.lift), u.direction.x)
                   : on_ground ? sample_ground(body, glinting, u.direction.x)
                               : sample_turn(kind, path, body, segment, u.lobe / p_own, u);
    vec3 zenith = normalize(path.offset);
    vec3 axis = to_cone ? guides.cone.axis : to_horizon ? zenith : on_ground ? ground.up : path.direction;
    vec3 onward =
        direction_about(axis, to_cone ? u.direction.x * guides.cone.versine : 1.0 - cosine, u.direction.y);
    onward = normalize(to_arc     ? sample_arc(guides.arc, u.direction)
                       : glinting ? reflect(path.direction, onward)
                                  : onward);
    if (to_sky)
        onward = normalize(from_world(sample_sky(u.direction)));
    if (to_sun)
        onward = normalize(direction_about(sun_guide.axis,
                                           1.0 - sample_henyey_greenstein(sun_guide.asymmetry, u.direction.x),
                                           u.direction.y));

    Response response = vertex_response(kind, path, body, segment, ground, onward);
    if (HAS_PHASE_TABLES != 0 && walks_grey(kind, body, segment))
        response = Response(response.value.ggg, response.value.g);
    float pdf = p_own * response.pdf, aimed_pdf = 0.0;
    if (BODY_COUNT + RING_COUNT > 1 && (to_cone || cone_holds(guides.cone, onward)))
        aimed_pdf += guides.p_cone * cone_pdf(guides.cone);
    if (RING_COUNT > 0 && guides.p_arc > 0.0)
        pdf += guides.p_arc * arc_pdf(guides.arc, onward, to_arc);
    if (GUIDES_TO_HORIZON)
        pdf += guides.p_horizon * band_pdf(horizon_band(path.lift), dot(zenith, onward));
    if (HAS_SKY_GUIDE != 0)
        aimed_pdf += guides.p_sky * sky_pdf(to_world(onward));
    if (GUIDES_SUNWARD)
        aimed_pdf += p_sun * henyey_greenstein(sun_guide.asymmetry, min(dot(sun_guide.axis, onward), 1.0));
    path.throughput *= response.value / max(pdf + aimed_pdf, 1e-20);
    path.direction = onward;
    return max(PI * aimed_pdf, 1.0);
}
