#include "../common/fragment.glsl"
#include "rings.glsl"

uniform float u_specular;

void main() {
    float day_side = sigmoid(20.0 * (dot(v_normal, u_to_sun) + 0.05));
    float light = day_side * (1.0 - ring_shadow(v_position) * day_side);
    o_color = vec4(light * (day_color() + 0.4 * u_specular * cube(highlight(v_normal))), 1.0);
}
