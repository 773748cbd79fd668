// A ring is a slab of particles with no thickness: what it is made of at one radius, its light and its
// shadow.
#include "../physics/phase.glsl"
#include "../physics/slab.glsl"
#include "search.glsl"

// A row for each ring: particle albedo and normal optical depth, from the inner edge to the outer.
layout(binding = UNIT_RINGS) uniform sampler2D ring_strips;

struct Ringlet {
    vec3 albedo;
    float thickness;
};

Ringlet ringlet_at(GpuRing ring, vec3 offset) {
    float outward = (length(offset) - ring.inner) / (ring.outer - ring.inner);
    vec4 texel = textureLod(ring_strips, vec2(saturate(outward), ring.strip_row), 0.0);
    return Ringlet(texel.rgb, texel.a);
}

// Directions are drawn from this; for icy boulders it is only close to their phase function.
Lobe ring_lobe(GpuRing ring) {
    return whole_lobe(ring.law == RING_RAYLEIGH, ring.asymmetry);
}

float ring_phase(GpuRing ring, float cosine) {
    return HAS_BOULDERS != 0 && ring.law == RING_BOULDERS ? icy_boulders(cosine)
                                                          : lobe_density(ring_lobe(ring), cosine);
}

// Radiance for unit irradiance, from sunlight that scatters once on the ray's way out of the slab.
vec3 ring_single_scattering(GpuRing ring, Ringlet ringlet, float depth, vec3 direction, vec3 to_sun) {
    float climb = dot(direction, ring.pole), cosine = dot(direction, to_sun);
    float surge = HAS_BOULDERS != 0 && ring.law == RING_BOULDERS
                      ? opposition_surge(cosine, climb, ringlet.thickness)
                      : 1.0;
    return ringlet.albedo * surge * ring_phase(ring, cosine) *
           slab_single_scattering(depth, ringlet.thickness, climb, dot(to_sun, ring.pole));
}

float ring_transmittance(Origin origin, vec3 direction, float reach, int own_ring) {
    float depth = 0.0;
    for (int i = 0; i < RING_COUNT; i++) {
        Hit hit = hit_ring(i, origin, direction);
        if (hit.distance < reach && i != own_ring)
            depth += ringlet_at(ring_at(i), hit.offset).thickness /
                     max(abs(dot(direction, ring_at(i).pole)), 1e-7);
    }
    return RING_COUNT > 0 ? exp(-depth) : 1.0;
}
