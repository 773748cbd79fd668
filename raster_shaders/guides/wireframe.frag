#include "../common/fragment.glsl"

void main() {
    o_color = vec4(0.55, 1.0, 0.75, 0.3);
}
