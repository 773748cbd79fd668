#include "../common/fragment.glsl"

void main() {
    float centre = pow(0.2 - 0.7 * min(dot(v_sight, v_normal), 0.0), 5.0);
    o_color = vec4(1.0, 0.8, 0.2, 0.7) * (centre + limb_brightening());
}
