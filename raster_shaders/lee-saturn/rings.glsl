// After Sangil Lee, "Create a Realistic Saturn with Rings" (2024).
#include "../common/maths.glsl"
#include "../common/uniforms.glsl"

uniform sampler2D u_ring_color_map, u_ring_opacity_map;
uniform vec3 u_ring_normal;
uniform vec2 u_ring_edges;
uniform float u_ring_optical_depth;
uniform int u_ring_slices;

float ring_opacity(vec2 uv) {
    float clear = 1.0 - texture(u_ring_opacity_map, uv).r;
    return 1.0 - (u_ring_optical_depth == 1.0 ? clear : pow(max(clear, 1e-6), u_ring_optical_depth));
}

float ring_opacity_along(vec3 origin, vec3 direction) {
    float climb = dot(direction, u_ring_normal);
    float reach = climb == 0.0 ? -1.0 : -dot(origin, u_ring_normal) / climb;
    float fraction = (length(origin + reach * direction) - u_ring_edges.x) / (u_ring_edges.y - u_ring_edges.x);
    float opacity = ring_opacity(vec2(fraction, 1.0)); // Outside the branch, for its derivatives.
    return reach > 0.0 && fraction >= 0.0 && fraction <= 1.0 ? opacity : 0.0;
}

// The Sun's disk is cut into slices. As published, they spread by the Sun's angle where its radius was
// meant, and their weights sum to about 0.72.
float ring_shadow(vec3 position) {
    float sum = 0.0;
#ifdef RINGS
    vec3 up = u_ring_normal - dot(u_ring_normal, u_to_sun) * u_to_sun;
    vec3 spread = up / max(length(up), 1e-9) * u_sun_radius / length(u_sun);
    for (int i = -u_ring_slices; i <= u_ring_slices; i++) {
        float height = float(i) / float(max(u_ring_slices, 1));
        sum += sqrt(max(1.0 - square(height), 0.0)) * ring_opacity_along(position, u_sun + height * spread);
    }
#endif
    return 0.8 * sum / float(2 * u_ring_slices + 1);
}
