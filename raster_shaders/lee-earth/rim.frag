#include "air.glsl"

void main() {
    o_color = air_daylight() * limb_brightening() * vec4(AIR_COLOR, 1.0);
}
