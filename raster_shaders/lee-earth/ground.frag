// After Sangil Lee, "Create a Realistic Earth with Shaders" (2024).
#include "../common/eclipse.glsl"
#include "../common/fragment.glsl"

uniform float u_normal_power;

// Lee's tangent basis carries the model's scale, which the offset inherits.
float cloud_shadow() {
    vec3 offset = inverse(u_radius * tangent_basis()) * (v_normal - u_to_sun);
    return 1.0 - 0.5 * texture(u_cloud_map, v_uv - 0.0005 * offset.xy).a;
}

// Blue fades first, which reddens the clouds at the terminator.
vec4 lit_cloud(float daylight) {
    vec3 color = clamp(daylight * vec3(1.0, sqrt(daylight), daylight), 0.2, 1.0);
    return texture(u_cloud_map, v_uv) * vec4(color, clamp(daylight, 0.1, 1.0));
}

void main() {
    float cosine = dot(v_normal, u_to_sun);
    float day_side = sigmoid(20.0 * cosine);
    float daylight = day_side * eclipse(v_position);

    vec3 normal = mapped_normal(texture(u_normal_map, v_uv).rgb);
    float relief = 1.0 + u_normal_power * (dot(normal, u_to_sun) - cosine);
    float light = saturate(day_side * relief * daylight) * cloud_shadow();

    vec3 ground = mix(texture(u_night_map, v_uv).rgb, day_color(), light);
    ground += light * (0.1 + 0.3 * texture(u_specular_map, v_uv).r) * square(highlight(normal));

    vec4 cloud = lit_cloud(daylight);
    o_color = vec4(mix(ground, cloud.rgb, cloud.a), 1.0);
}
