#include "../common/fragment.glsl"

const vec3 AIR_COLOR = vec3(0.45, 0.55, 1.0);

float air_daylight() {
    return sigmoid(7.0 * (dot(v_normal, u_to_sun) + 0.1));
}
