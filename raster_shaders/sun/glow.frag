// On the back faces of a shell, so it shows only around the disk.
#include "../common/fragment.glsl"

void main() {
    o_color = vec4(1.0, 0.5, 0.0, square(square(max(dot(v_sight, v_normal), 0.0))));
}
