// After Alexandru Gris, "WebGL Fun" (2020). No cosine is clamped: past the terminator the day map is
// subtracted, which brightens the city lights.
#include "../common/fragment.glsl"

in vec3 v_unturned_sight;

vec3 cloud_grey(vec2 uv) {
    vec4 texel = texture(u_cloud_map, uv);
    return texel.rgb * texel.a;
}

vec3 glint(vec3 normal) {
    float cosine = saturate(dot(reflect(u_to_sun, normal), normalize(v_unturned_sight)));
    return vec3(0.26, 0.96, 0.99) * 2.0 * texture(u_specular_map, v_uv).a * square(square(cosine));
}

void main() {
    vec3 normal = mapped_normal(texture(u_normal_map, v_uv).rgb);
    float light = dot(normal, u_to_sun), smooth_light = dot(v_normal, u_to_sun);
    vec3 ground = mix(texture(u_night_map, v_uv).rgb, day_color(), smooth_light);
    ground = ground * (1.0 + 10.0 * (light - smooth_light)) + glint(normal);

    vec3 cloud = cloud_grey(v_uv) * vec3(1.0, 0.5, 0.2);
    float neighbour = cloud_grey(v_uv + 0.005 * (u_eye_from_world * normal).xy).r;
    if (cloud.r < 0.1 && neighbour > 0.1)
        ground *= 0.75;
    o_color = vec4(ground * (1.0 - cloud) + 2.0 * light * cloud, 1.0);
}
