// A ring is a slab of particles with no thickness: a path inside it moves in optical depth alone.
// Depths count down from the north face, and each `climb` is a direction's component along the pole.
#include "phase.glsl"

float slant_depth_out(float depth, float thickness, float climb) {
    return (climb > 0.0 ? depth : thickness - depth) / max(abs(climb), 1e-7);
}

// The integral, from `depth` to the face that the ray leaves by, of its own transmittance times the
// Sun's. Both exponents are linear in the distance, so it has a closed form.
float slab_single_scattering(float depth, float thickness, float climb, float sun_climb) {
    float slant = slant_depth_out(depth, thickness, climb);
    float at_start = slant_depth_out(depth, thickness, sun_climb);
    float at_end = slant + slant_depth_out(climb > 0.0 ? 0.0 : thickness, thickness, sun_climb);
    float spread = max(abs(at_end - at_start), 1e-9);
    return slant * exp(-min(at_start, at_end)) * opacity_of(spread) / spread;
}

// Near opposition, particles hide their own shadows, and their frost backscatters coherently. The first
// peak narrows as the slab is seen closer to edge-on. Fitted to Salo and French 2010.
float opposition_surge(float cosine, float climb, float thickness) {
    float phase_rad = safe_sqrt(2.0 + 2.0 * cosine);
    float frost = 0.55 / (1.0 + phase_rad / 0.012);
    float hidden = opacity_of(thickness / max(abs(climb), 1e-7));
    float shadows = 0.6 * hidden / (1.0 + phase_rad / (0.25 * abs(climb) + 1e-4));
    return 1.0 + frost + shadows;
}
