#include "../common/fragment.glsl"

in float v_haze;

void main() {
    float light = 1.0 + max(1.5 * dot(normalize(v_normal), u_to_sun), -0.7);
    o_color = vec4(vec3(57, 97, 162) / 256.0 * light, v_haze);
}
