// On the back faces of a shell, so it shows only around the globe.
#include "air.glsl"

void main() {
    o_color = air_daylight() * vec4(AIR_COLOR, cube(3.0 * max(dot(v_sight, v_normal), 0.0)));
}
