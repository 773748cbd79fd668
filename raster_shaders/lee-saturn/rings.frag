#include "../common/eclipse.glsl"
#include "../common/fragment.glsl"
#include "rings.glsl"

void main() {
    float light = (0.3 + 0.7 * sigmoid(10.0 * dot(v_normal, u_to_sun))) * eclipse(v_position);
    vec3 color = texture(u_ring_color_map, v_uv).rgb * u_tint + 0.3 * cube(highlight(v_normal));
    o_color = vec4(light * color, ring_opacity(v_uv));
}
