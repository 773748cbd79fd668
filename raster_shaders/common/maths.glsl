const float PI = 3.14159265358979;

float saturate(float x) {
    return clamp(x, 0.0, 1.0);
}

float square(float x) {
    return x * x;
}

float cube(float x) {
    return x * x * x;
}

float sigmoid(float x) {
    return 1.0 / (1.0 + exp(-x));
}

vec3 linear_to_srgb(vec3 linear) {
    vec3 curved = 1.055 * pow(max(linear, 0.0031308), vec3(1.0 / 2.4)) - 0.055;
    return mix(curved, 12.92 * linear, lessThanEqual(linear, vec3(0.0031308)));
}

vec3 srgb_to_linear(vec3 encoded) {
    vec3 curved = pow((max(encoded, 0.04045) + 0.055) / 1.055, vec3(2.4));
    return mix(curved, encoded / 12.92, lessThanEqual(encoded, vec3(0.04045)));
}
