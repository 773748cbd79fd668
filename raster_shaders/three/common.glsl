// The constants and small helpers of three.js's <common> chunk.
#define PI 3.141592653589793
#define PI2 6.283185307179586
#define PI_HALF 1.5707963267948966
#define RECIPROCAL_PI 0.3183098861837907
#define RECIPROCAL_PI2 0.15915494309189535
#define EPSILON 1e-6
#ifndef saturate
#define saturate(x) clamp(x, 0.0, 1.0)
#endif

float pow2(float x) {
    return x * x;
}

vec3 pow2(vec3 x) {
    return x * x;
}

float pow3(float x) {
    return x * pow2(x);
}

float pow4(float x) {
    return pow2(pow2(x));
}
