#include "../common/vertex.glsl"

// As published, the line of sight goes to where the vertex would be if the globe were not turned.
out vec3 v_unturned_sight;

void main() {
    place_vertex();
    v_unturned_sight = normalize(a_position * u_shape - u_camera);
}
