// Points of a pixel in order along a direction. Stratified points then cross a straight edge one by one, so
// that its variance falls as N^-2, and not as N^-1.5.
#include "math.glsl"

// The lesser component over the greater.
float slope_of(vec2 normal) {
    vec2 size = abs(normal);
    return min(size.x, size.y) / max(max(size.x, size.y), TINY);
}

// An even point of the unit square, with the share u.x of the square behind it along `normal`.
vec2 square_point_along(vec2 normal, vec2 u) {
    // The density of x + slope y is a trapezoid. This is the nearer half of it.
    float slope = slope_of(normal);
    vec2 near = u.x < 0.5 ? u : 1.0 - u;
    bool in_corner = near.x < 0.5 * slope;
    float reach = in_corner ? sqrt(2.0 * near.x / slope) : 1.0;
    float level = in_corner ? slope * reach : near.x + 0.5 * slope;
    vec2 point = vec2(level - slope * reach * near.y, reach * near.y);
    point = u.x < 0.5 ? point : 1.0 - point;
    point = abs(normal.x) < abs(normal.y) ? point.yx : point;
    return mix(point, 1.0 - point, lessThan(normal, vec2(0.0)));
}

// The share of the square in which dot(normal, point - middle) is under `level`.
float square_share_below(vec2 normal, float level) {
    float slope = slope_of(normal);
    float near = max(0.5 + 0.5 * slope - abs(level) / max(max(abs(normal.x), abs(normal.y)), TINY), 0.0);
    float share = near < slope ? 0.5 * square(near) / slope : near - 0.5 * slope;
    return level < 0.0 ? share : 1.0 - share;
}

// Draws `share` of the numbers from `band`, and the rest evenly. Gives the weight that makes up for it.
float crowd_into(vec2 band, float share, inout float u) {
    float width = band.y - band.x, even = width > 1e-6 ? 1.0 - share : 1.0;
    float crowded = even + (1.0 - even) / max(width, 1e-6), past = u - even * band.x;
    float within = clamp(past, 0.0, crowded * width);
    u = within / crowded + (u - within) / even;
    return past == within ? 1.0 / crowded : 1.0 / even;
}
