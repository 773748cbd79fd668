// A flat, uniform medium, in which a path moves in optical depth alone. Depths count down from the top
// face, and each `climb` is a direction's component along that face's normal.
#include "math.glsl"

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
