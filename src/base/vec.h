// Double-precision vectors and rotations. A Vec3 also holds linear sRGB colours, as (x, y, z) = (r, g, b).
#pragma once

#include <math.h>

#define PI 3.14159265358979323846

typedef struct {
    double x, y, z;
} Vec3;

// The columns: where the matrix takes each axis.
typedef struct {
    Vec3 x, y, z;
} Mat3;

#define MAT3_IDENTITY ((Mat3){{1, 0, 0}, {0, 1, 0}, {0, 0, 1}})

static inline double radians(double angle_deg) {
    return angle_deg * (PI / 180);
}
static inline double degrees(double angle_rad) {
    return angle_rad * (180 / PI);
}
static inline double clamp(double x, double low, double high) {
    return fmin(fmax(x, low), high);
}
static inline double interpolate(double from, double to, double share) {
    return from + share * (to - from);
}

// From 0 to 1 as `t` is, with no slope at either end.
static inline double smoothstep(double t) {
    return t * t * (3 - 2 * t);
}

static inline double square(double x) {
    return x * x;
}
static inline int min_int(int a, int b) {
    return a < b ? a : b;
}
static inline int max_int(int a, int b) {
    return a > b ? a : b;
}

static inline Vec3 vec_splat(double x) {
    return (Vec3){x, x, x};
}
static inline Vec3 vec_add(Vec3 a, Vec3 b) {
    return (Vec3){a.x + b.x, a.y + b.y, a.z + b.z};
}
static inline Vec3 vec_sub(Vec3 a, Vec3 b) {
    return (Vec3){a.x - b.x, a.y - b.y, a.z - b.z};
}
static inline Vec3 vec_mul(Vec3 a, Vec3 b) {
    return (Vec3){a.x * b.x, a.y * b.y, a.z * b.z};
}
static inline Vec3 vec_div(Vec3 a, Vec3 b) {
    return (Vec3){a.x / b.x, a.y / b.y, a.z / b.z};
}

static inline Vec3 vec_scale(Vec3 a, double k) {
    return (Vec3){a.x * k, a.y * k, a.z * k};
}
static inline Vec3 vec_add_scaled(Vec3 a, Vec3 b, double k) {
    return vec_add(a, vec_scale(b, k));
}
static inline double vec_dot(Vec3 a, Vec3 b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}
static inline double vec_length(Vec3 a) {
    return sqrt(vec_dot(a, a));
}
static inline double vec_distance(Vec3 a, Vec3 b) {
    return vec_length(vec_sub(a, b));
}
static inline Vec3 vec_unit(Vec3 a) {
    return vec_scale(a, 1 / vec_length(a));
}
static inline double vec_max_component(Vec3 a) {
    return fmax(a.x, fmax(a.y, a.z));
}
static inline double luminance(Vec3 color) {
    return vec_dot(color, (Vec3){0.2126, 0.7152, 0.0722});
}

static inline Vec3 vec_cross(Vec3 a, Vec3 b) {
    return (Vec3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

// Exact for tiny angles too, unlike acos.
static inline double vec_angle_rad(Vec3 a, Vec3 b) {
    return atan2(vec_length(vec_cross(a, b)), vec_dot(a, b));
}

static inline Vec3 mat_apply(Mat3 m, Vec3 v) {
    return vec_add_scaled(vec_add_scaled(vec_scale(m.x, v.x), m.y, v.y), m.z, v.z);
}

// The inverse, for a rotation.
static inline Vec3 mat_apply_transposed(Mat3 m, Vec3 v) {
    return (Vec3){vec_dot(m.x, v), vec_dot(m.y, v), vec_dot(m.z, v)};
}

static inline Mat3 mat_mul(Mat3 a, Mat3 b) {
    return (Mat3){mat_apply(a, b.x), mat_apply(a, b.y), mat_apply(a, b.z)};
}

static inline Mat3 mat_transposed(Mat3 m) {
    return (Mat3){{m.x.x, m.y.x, m.z.x}, {m.x.y, m.y.y, m.z.y}, {m.x.z, m.y.z, m.z.z}};
}

// Right-handed, about a unit axis.
static inline Vec3 vec_rotated(Vec3 v, Vec3 axis, double angle_rad) {
    const Vec3 turned = vec_add_scaled(vec_scale(v, cos(angle_rad)), vec_cross(axis, v), sin(angle_rad));
    return vec_add_scaled(turned, axis, vec_dot(axis, v) * (1 - cos(angle_rad)));
}

static inline Mat3 mat_rotation(Vec3 axis, double angle_rad) {
    const Mat3 axes = MAT3_IDENTITY;
    return (Mat3){vec_rotated(axes.x, axis, angle_rad), vec_rotated(axes.y, axis, angle_rad),
                  vec_rotated(axes.z, axis, angle_rad)};
}
