// Places one vertex of a mesh. The linker drops the outputs that a look does not read.
#include "uniforms.glsl"

layout(location = 0) in vec3 a_position;
layout(location = 1) in vec3 a_normal;
layout(location = 2) in vec2 a_uv;
layout(location = 3) in vec4 a_tangent;

out vec3 v_position, v_normal, v_east, v_south, v_sight;
out vec2 v_uv;

void place_vertex() {
    v_position = u_rotation * (a_position * u_shape);
    v_normal = u_rotation * normalize(a_normal / u_shape);
    v_east = u_rotation * normalize(a_tangent.xyz * u_shape);
    v_south = cross(v_east, v_normal);
    v_sight = normalize(v_position - u_camera);
    v_uv = a_uv;
    gl_Position = u_clip_from_world * vec4(v_position, 1.0);
}
