// The model is Saturn's system: a few broad rings that are either dense and bright or sheer and grey, with
// sharp edges, ringlets at every scale, and gaps that moons have cleared. Places run from 0 to 1, outwards.
#include "image/maps/invented_rings.h"

#include "base/vec.h"

enum { WIDTH = 4096, MOST_ZONES = 7, GAP_COUNT = 9, OCTAVES = 8 };

// Independent sequences of one seed.
enum { LAYOUT, EDGE, DEPTH, GAP_PLACE, GAP_WIDTH, RINGLETS, STAIN = RINGLETS + OCTAVES };

// Uniform in [0, 1).
static double draw(int seed, int sequence, int index) {
    // The mixing function of SplitMix64 (Steele et al. 2014).
    uint64_t bits =
        ((uint64_t)seed << 32 | (uint64_t)sequence << 24 | (uint64_t)index) * UINT64_C(0x9e3779b97f4a7c15);
    bits = (bits ^ bits >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    bits = (bits ^ bits >> 27) * UINT64_C(0x94d049bb133111eb);
    return (double)((bits ^ bits >> 31) >> 11) * 0x1p-53;
}

// From -1 to 1. Each octave is half as wide as the last, and `gain` times as strong.
static double noise(int seed, int sequence, double place, double gain) {
    double total = 0, weights = 0;
    for (int octave = 0; octave < OCTAVES; octave++) {
        const double x = place * (13 << octave), t = x - floor(x), weight = pow(gain, octave);
        const double left = draw(seed, sequence + octave, (int)x);
        const double right = draw(seed, sequence + octave, (int)x + 1);
        total += weight * (2 * (left + smoothstep(t) * (right - left)) - 1);
        weights += weight;
    }
    return total / weights;
}

// Zones are sheer and dense by turns. The sheer ones between dense ones are narrow, as divisions are.
static double zone_depth(int seed, double place) {
    const int count = 4 + (int)((MOST_ZONES - 3) * draw(seed, LAYOUT, 0));
    double edges[MOST_ZONES + 1] = {0};
    for (int i = 0; i < count; i++)
        edges[i + 1] = edges[i] + (0.4 + draw(seed, EDGE, i)) * (i % 2 ? 1 : i == 0 ? 0.6 : 0.17);
    const double along = place * edges[count];
    int zone = 0;
    while (zone < count - 1 && along >= edges[zone + 1])
        zone++;
    const double outward = (along - edges[zone]) / (edges[zone + 1] - edges[zone]);
    const double level =
        zone % 2 ? 0.6 * pow(4, draw(seed, DEPTH, zone)) : 0.06 * pow(3, draw(seed, DEPTH, zone));
    // Resonances hold outer edges sharp, while debris spreads inner ones into ramps.
    return level * (0.3 + 0.7 * fmin(outward / 0.25, 1));
}

// Most gaps are narrow. The wide ones keep a ringlet.
static double left_by_gaps(int seed, double place) {
    double left = 1;
    for (int i = 0; i < GAP_COUNT; i++) {
        const double half_width = 0.0004 * pow(16, square(draw(seed, GAP_WIDTH, i)));
        const double off = fabs(place - 0.03 - 0.94 * draw(seed, GAP_PLACE, i));
        const bool in_ringlet = half_width > 0.003 && off < 0.12 * half_width;
        left *= in_ringlet ? 1 : clamp((off - half_width) * WIDTH + 0.5, 0, 1);
    }
    return left;
}

// Meteoroid dust darkens sheer rings the most, and dense ones keep the colour of their ice.
static Vec3 tint(int seed, double place, double depth) {
    const double clean = depth / (depth + 0.35), stain = noise(seed, STAIN, place, 0.7);
    const double redness = (0.1 + 0.4 * draw(seed, LAYOUT, 1)) * clean * (1 + 1.5 * stain);
    const double level = fmin((0.35 + 0.7 * clean) * (1 + 0.5 * stain), 1);
    return vec_scale((Vec3){1, 1 - 0.4 * fmax(redness, 0), 1 - fmax(redness, 0) * 0.8}, level);
}

Bitmap invented_rings(int seed) {
    const double ringlet_contrast = 3.2; // In the logarithm of the optical depth.
    Bitmap strip = bitmap_create(WIDTH, 1, 4, SAMPLE_FLOAT);
    float(*texels)[4] = strip.samples;
    for (int x = 0; x < WIDTH; x++) {
        const double place = (x + 0.5) / WIDTH;
        const double depth =
            zone_depth(seed, place) * exp(ringlet_contrast * noise(seed, RINGLETS, place, 0.9));
        const Vec3 color = tint(seed, place, depth);
        texels[x][0] = (float)color.x;
        texels[x][1] = (float)color.y;
        texels[x][2] = (float)color.z;
        texels[x][3] = (float)-expm1(-depth * left_by_gaps(seed, place));
    }
    return strip;
}
