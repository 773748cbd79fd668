// The interpolated vectors are a little short of unit length inside a triangle. The looks use them as they
// are, so do not normalise one unless the look does.
#include "maths.glsl"
#include "uniforms.glsl"

in vec3 v_position, v_normal, v_east, v_south, v_sight;
in vec2 v_uv;

out vec4 o_color;

mat3 tangent_basis() {
    return mat3(v_east, v_south, v_normal);
}

vec3 mapped_normal(vec3 texel) {
    return normalize(tangent_basis() * (2.0 * texel - 1.0));
}

vec3 day_color() {
    return texture(u_day_map, v_uv).rgb * u_tint;
}

// The cosine between the Sun's mirror image and the camera, from 0 to 1.
float highlight(vec3 normal) {
    return saturate(dot(reflect(-u_to_sun, normal), normalize(u_camera - v_position)));
}

// From 0 facing the camera to 1 at the limb.
float limb_brightening() {
    return square(1.0 + dot(normalize(v_sight), normalize(v_normal)));
}
