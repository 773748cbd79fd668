// After Sangil Lee, "Create a Realistic Sun with Shaders" (2024): value noise, warped by itself.
#include "../common/fragment.glsl"

uniform float u_time;

// The pattern hangs on the last bits of this sum, so it must stay one dot product.
float hash(vec3 corner) {
    return fract(12943.145 * sin(dot(corner, vec3(12.9898, 78.233, 23.112))));
}

float face_noise(vec3 corner, vec2 weight) {
    return mix(mix(hash(corner), hash(corner + vec3(1, 0, 0)), weight.x),
               mix(hash(corner + vec3(0, 1, 0)), hash(corner + vec3(1, 1, 0)), weight.x), weight.y);
}

float cell_noise(vec3 corner, vec3 weight) {
    return mix(face_noise(corner, weight.xy), face_noise(corner + vec3(0, 0, 1), weight.xy), weight.z);
}

// Fades to a new pattern every five seconds.
float boiling_noise(vec3 point) {
    vec3 corner = floor(point) + floor(0.2 * u_time);
    vec3 weight = smoothstep(0.0, 1.0, fract(point));
    float fade = smoothstep(0.0, 1.0, fract(0.2 * u_time));
    return mix(cell_noise(corner, weight), cell_noise(corner + 1.0, weight), fade);
}

mat3 swirl() {
    vec3 angles = u_time * vec3(0.001, -0.0001, -0.0004);
    vec3 c = cos(angles), s = sin(angles);
    return mat3(1, 0, 0, 0, c.x, s.x, 0, -s.x, c.x) * mat3(c.y, 0, -s.y, 0, 1, 0, s.y, 0, c.y) *
           mat3(c.z, s.z, 0, -s.z, c.z, 0, 0, 0, 1);
}

float octaves(vec3 point, mat3 turn) {
    float sum = 0.0, amplitude = 0.2;
    point *= 5.0;
    for (int i = 0; i < 6; i++) {
        sum += amplitude * boiling_noise(point);
        point = 2.0 * (turn * point);
        amplitude *= 0.8;
    }
    return sum;
}

void main() {
    vec3 point = v_position / u_radius;
    mat3 turn = swirl();
    vec3 warp = vec3(octaves(point, turn), octaves(point + vec3(1.2, 3.2, 1.52), turn),
                     octaves(point + vec3(0.02, 0.12, 0.152), turn));
    float heat = octaves(point + warp + vec3(1.82, 1.32, 1.09), turn);
    vec3 color = mix(vec3(1.0, 0.4, 0.0), vec3(1.0), square(heat));
    o_color = vec4(1.6 * mix(color, vec3(1.0, 0.0, 0.0), 0.7 * warp), 1.0);
}
