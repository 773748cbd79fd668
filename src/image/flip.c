// The formulas and constants are those of NVIDIA's reference implementation.
#include "image/flip.h"

#include "base/vec.h"

#define PIXELS_PER_DEGREE (3840 * PI / 180)
#define COLOR_EXPONENT 0.7F
#define KNEE_DISTANCE 0.4F // As a share of the greatest colour distance.
#define KNEE_ERROR 0.95F
#define FEATURE_SIGMA_PX (0.5 * 0.082 * PIXELS_PER_DEGREE)

enum { SPATIAL_RADIUS = 10, FEATURE_RADIUS = 9 };

static const Vec3 white = {0.950428545, 1, 1.088900371}, inverse_white = {1.052156925, 1, 0.918357670};

// A picture as the eye takes it in.
typedef struct {
    Plane opponent[3];
    Plane edges, points;
} Percept;

// XYZ over the white point's.
static Vec3 relative_xyz(Vec3 rgb) {
    static const Mat3 rows = {{10135552.0 / 24577794, 8788810.0 / 24577794, 4435075.0 / 24577794},
                              {2613072.0 / 12288897, 8788810.0 / 12288897, 887015.0 / 12288897},
                              {1425312.0 / 73733382, 8788810.0 / 73733382, 70074185.0 / 73733382}};
    const Vec3 clamped = {rgb.x > 0 ? (rgb.x < 1 ? rgb.x : 1) : 0, rgb.y > 0 ? (rgb.y < 1 ? rgb.y : 1) : 0,
                          rgb.z > 0 ? (rgb.z < 1 ? rgb.z : 1) : 0};
    return vec_mul(mat_apply_transposed(rows, clamped), inverse_white);
}

static Vec3 opponent_of(Vec3 xyz) {
    return (Vec3){116 * xyz.y - 16, 500 * (xyz.x - xyz.y), 200 * (xyz.y - xyz.z)};
}

static Vec3 rgb_of_opponent(Vec3 opponent) {
    static const Mat3 rows = {{3.241003275, -1.537398934, -0.498615861},
                              {-0.969224334, 1.875930071, 0.041554224},
                              {0.055639423, -0.204011202, 1.057148933}};
    const double y = (opponent.x + 16) / 116;
    return mat_apply_transposed(rows, vec_mul((Vec3){y + opponent.y / 500, y, y - opponent.z / 200}, white));
}

static double lab_curve(double t) {
    const double delta = 6.0 / 29;
    return t > delta * delta * delta ? cbrtf(t) : t / (3 * delta * delta) + 4.0 / 29;
}

// CIELAB with Hunt's adjustment: colour differences fade in the dark.
static Vec3 hunt_lab(Vec3 rgb) {
    const Vec3 xyz = relative_xyz(rgb);
    const Vec3 lab = opponent_of((Vec3){lab_curve(xyz.x), lab_curve(xyz.y), lab_curve(xyz.z)});
    return (Vec3){lab.x, 0.01 * lab.x * lab.y, 0.01 * lab.x * lab.z};
}

static float color_distance(Vec3 rgb_a, Vec3 rgb_b) {
    const Vec3 step = vec_sub(hunt_lab(rgb_a), hunt_lab(rgb_b));
    return powf(fabs(step.x) + sqrt(square(step.y) + square(step.z)), COLOR_EXPONENT);
}

// One Gaussian term of a contrast sensitivity function, whose width is `b` in the frequency domain.
static Kernel sensitivity_term(double b) {
    return kernel_gaussian(PIXELS_PER_DEGREE * sqrt(b / 2) / PI, SPATIAL_RADIUS);
}

static Plane blurred(const Plane *plane, double b) {
    const Kernel kernel = sensitivity_term(b);
    return plane_filtered(plane, &kernel, &kernel);
}

// The term's sum over the square support, before it was scaled to 1.
static double term_weight(double a, double b) {
    return a * sqrt(PI / b) / square(sensitivity_term(b).weights[SPATIAL_RADIUS]);
}

static Plane blurred_blue_yellow(const Plane *plane) {
    Plane wide = blurred(plane, 0.04), narrow = blurred(plane, 0.025);
    const float share = term_weight(13.5, 0.025) / (term_weight(13.5, 0.025) + term_weight(34.1, 0.04));
    for (size_t i = 0; i < plane_size(plane); i++)
        wide.values[i] += share * (narrow.values[i] - wide.values[i]);
    plane_destroy(&narrow);
    return wide;
}

// A Gaussian's first or second derivative, with each sign's weights summing to 1.
static Kernel feature_kernel(int derivative) {
    Kernel kernel = kernel_gaussian(FEATURE_SIGMA_PX, FEATURE_RADIUS);
    double sums[2] = {0, 0};
    for (int x = -FEATURE_RADIUS; x <= FEATURE_RADIUS; x++) {
        float *weight = &kernel.weights[x + FEATURE_RADIUS];
        *weight *= derivative == 1 ? -x : square(x / FEATURE_SIGMA_PX) - 1;
        sums[*weight > 0] += fabsf(*weight);
    }
    for (int i = 0; i <= 2 * FEATURE_RADIUS; i++)
        kernel.weights[i] /= sums[kernel.weights[i] > 0];
    return kernel;
}

static Plane feature_strength(const Plane *lightness, int derivative) {
    const Kernel detector = feature_kernel(derivative),
                 smooth = kernel_gaussian(FEATURE_SIGMA_PX, FEATURE_RADIUS);
    Plane across = plane_filtered(lightness, &detector, &smooth);
    Plane down = plane_filtered(lightness, &smooth, &detector);
    for (size_t i = 0; i < plane_size(lightness); i++)
        across.values[i] = sqrtf(across.values[i] * across.values[i] + down.values[i] * down.values[i]);
    plane_destroy(&down);
    return across;
}

static Percept perceive(const Image *image) {
    Plane sharp[4]; // The opponent channels, then luminance.
    for (int i = 0; i < 4; i++)
        sharp[i] = plane_create(image->width, image->height);
    for (size_t i = 0; i < plane_size(&sharp[0]); i++) {
        const float *rgb = image->pixels + 3 * i;
        const Vec3 xyz = relative_xyz((Vec3){rgb[0], rgb[1], rgb[2]}), opponent = opponent_of(xyz);
        sharp[0].values[i] = opponent.x;
        sharp[1].values[i] = opponent.y;
        sharp[2].values[i] = opponent.z;
        sharp[3].values[i] = xyz.y;
    }
    const Percept percept = {
        {blurred(&sharp[0], 0.0047), blurred(&sharp[1], 0.0053), blurred_blue_yellow(&sharp[2])},
        feature_strength(&sharp[3], 1),
        feature_strength(&sharp[3], 2)};
    for (int i = 0; i < 4; i++)
        plane_destroy(&sharp[i]);
    return percept;
}

static void percept_destroy(Percept *percept) {
    for (int i = 0; i < 3; i++)
        plane_destroy(&percept->opponent[i]);
    plane_destroy(&percept->edges);
    plane_destroy(&percept->points);
}

static Vec3 perceived_rgb(const Percept *percept, size_t i) {
    const Plane *opponent = percept->opponent;
    return rgb_of_opponent((Vec3){opponent[0].values[i], opponent[1].values[i], opponent[2].values[i]});
}

static float color_error(float distance, float greatest) {
    const float knee = KNEE_DISTANCE * greatest;
    return distance < knee ? KNEE_ERROR * distance / knee
                           : KNEE_ERROR + (1 - KNEE_ERROR) * (distance - knee) / (greatest - knee);
}

Plane flip_map(const Image *a, const Image *b) {
    Percept first = perceive(a), second = perceive(b);
    const float greatest = color_distance((Vec3){0, 1, 0}, (Vec3){0, 0, 1});
    Plane map = plane_create(a->width, a->height);
    for (size_t i = 0; i < plane_size(&map); i++) {
        const float distance = color_distance(perceived_rgb(&first, i), perceived_rgb(&second, i));
        const float feature = fmaxf(fabsf(first.edges.values[i] - second.edges.values[i]),
                                    fabsf(first.points.values[i] - second.points.values[i]));
        map.values[i] = powf(color_error(distance, greatest), 1 - sqrtf(feature / sqrtf(2)));
    }
    percept_destroy(&first);
    percept_destroy(&second);
    return map;
}
