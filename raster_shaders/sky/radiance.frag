// The sky as the tracer has it, exposed and encoded: an even glow or the Milky Way, and the stars.
#include "../common/fragment.glsl"
#include "stars.glsl"

void main() {
    vec3 radiance = u_albedo * srgb_to_linear(texture(u_day_map, v_uv).rgb) + star_radiance();
    o_color = vec4(linear_to_srgb(u_exposure * radiance), 1.0);
}
