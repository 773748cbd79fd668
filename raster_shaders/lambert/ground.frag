// three.js's Lambert material under a point light, as on the Moon in Lee's scene. It receives no shadow.
#include "../common/fragment.glsl"

uniform float u_reference_distance; // From the Sun to the first body.

void main() {
    vec3 to_sun = u_sun - v_position;
    float cosine = max(dot(normalize(v_normal), normalize(to_sun)), 0.0);
    float irradiance = 5.0 / 3.0 * square(u_reference_distance / length(to_sun));
    o_color = vec4(linear_to_srgb(texture(u_day_map, v_uv).rgb * u_albedo * cosine * irradiance / PI), 1.0);
}
