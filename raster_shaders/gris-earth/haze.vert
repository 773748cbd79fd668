#include "../common/maths.glsl"
#include "../common/vertex.glsl"

out float v_haze;

float chord(float radius, float miss) {
    return 2.0 * sqrt(max(square(radius) - square(miss), 0.0));
}

// Worked out where the body is round, so that the haze follows a flattened one.
void main() {
    place_vertex();
    float shell = u_shape.x;
    vec3 camera = (u_camera * u_rotation) * shell / u_shape;
    vec3 sight = normalize(shell * a_position - camera);
    float miss = length(cross(shell * a_position, sight));
    v_haze = dot(sight, camera) > 0.0 ? 0.0 : 0.12 * (chord(shell, miss) - chord(u_radius, miss));
}
