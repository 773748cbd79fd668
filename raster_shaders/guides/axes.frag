// Red, green and blue for the body's own x, y and z.
#include "../common/fragment.glsl"

void main() {
    o_color = vec4(mix(abs(v_normal * u_rotation), vec3(1.0), 0.25), 1.0);
}
