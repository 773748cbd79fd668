// The sky as the tracer has it, exposed and encoded: an even glow or the Milky Way, and the stars.
#include "../common/fragment.glsl"

uniform sampler2D u_stars; // One texel a pixel, top row first.
uniform ivec2 u_stars_corner;
uniform float u_exposure;

void main() {
    vec3 radiance = u_albedo * srgb_to_linear(texture(u_day_map, v_uv).rgb);
#ifdef STARS
    radiance += texelFetch(u_stars, (ivec2(gl_FragCoord.xy) - u_stars_corner) * ivec2(1, -1), 0).rgb;
#endif
    o_color = vec4(linear_to_srgb(u_exposure * radiance), 1.0);
}
