// Phase functions: the pdf, per steradian, of the new direction of travel, by its cosine from the old one.
// Air, clouds and rings all scatter through lobe_of(); src/trace/tables/phase_tables.h is the host's
// counterpart.
#include "../layout.h"
#include "math.glsl"

layout(binding = UNIT_PHASES) uniform sampler2D phase_tables;

// Henyey and Greenstein 1941, with 1 + g^2 - 2 g cos arranged to keep its digits at the peak.
float henyey_greenstein(float g, float cosine) {
    float base = square(1.0 - g) + 2.0 * g * (1.0 - cosine);
    return (1.0 - g * g) / (4.0 * PI * base * sqrt(base));
}

// A cosine, by inverting the cumulative distribution, in a form that needs no division by g.
float sample_henyey_greenstein(float g, float u) {
    float s = 2.0 * u - 1.0;
    float k = 1.0 / (1.0 + g * s);
    return k * (s + g + 0.5 * k * g * (1.0 - g * g) * (1.0 - s * s));
}

// Molecules, in unpolarised light (Chandrasekhar 1960, section 3).
float rayleigh(float cosine) {
    return 3.0 / (16.0 * PI) * (1.0 + cosine * cosine);
}

// A cosine: Cardano's root of the cumulative distribution, c^3 + 3 c = 8 u - 4.
float sample_rayleigh(float u) {
    float z = 4.0 * u - 2.0;
    float root = pow(z + sqrt(z * z + 1.0), 1.0 / 3.0);
    return root - 1.0 / root;
}

// Saturn's ring particles: a power of the scattering angle (Dones et al. 1993). That is black against the
// light, where the real rings glow, so a little forward-scattering dust is mixed in.
float icy_boulders(float cosine) {
    const float EXPONENT = 3.09;                         // Salo and French 2010.
    const float NORMALISATION = 0.0122158;               // 1 over the power's integral on the sphere.
    const float DUST_SHARE = 0.01, DUST_ASYMMETRY = 0.7; // The project's choice, from Cassini's pictures.
    float boulders = NORMALISATION * pow(max(angle_from_cosine(cosine), 1e-6), EXPONENT);
    return mix(boulders, henyey_greenstein(DUST_ASYMMETRY, cosine), DUST_SHARE);
}

// A factor on a ring's single scattering. Near opposition, particles hide their own shadows, and their frost
// backscatters coherently. The first peak needs a ray that passes several particles, and narrows as the slab
// is seen closer to edge-on. The constants are fitted to the Hubble curves of Salo and French 2010.
float opposition_surge(float cosine, float mu, float optical_depth) {
    const float FROST_PEAK = 0.64, FROST_WIDTH_RAD = 0.0055;
    const float SHADOW_PEAK = 0.81, SHADOW_WIDTH_RAD = 0.8, SHADOWING_SHARE = 0.27;
    float phase_rad = safe_sqrt(2.0 + 2.0 * cosine);
    float frost = FROST_PEAK / (1.0 + phase_rad / FROST_WIDTH_RAD);
    float hidden = opacity_of(SHADOWING_SHARE * optical_depth / max(abs(mu), 1e-7));
    return 1.0 + frost + SHADOW_PEAK * hidden / (1.0 + phase_rad / (SHADOW_WIDTH_RAD * abs(mu) + 1e-4));
}

// Columns crowd towards both ends, for the forward peak and the glory.
float table_column(float cosine) {
    vec2 roots = sqrt(sqrt(max(vec2(1.0 + cosine, 1.0 - cosine), 0.0)));
    return roots.x / (roots.x + roots.y);
}

// A table's first row has its values, and its second the cosine by the root of the cumulative share.
vec3 read_phase_table(int law, int row, float column) {
    vec2 texel = vec2(column * float(PHASE_TABLE_SIZE - 1), 2 * (law - PHASE_LAW_FIRST_TABLE) + row) + 0.5;
    return textureLod(phase_tables, texel / vec2(textureSize(phase_tables, 0)), 0.0).rgb;
}

bool is_tabulated(int law) {
    return HAS_PHASE_TABLES != 0 && law >= PHASE_LAW_FIRST_TABLE;
}

// A phase function that can be sampled. One with a forward peak may be truncated: flat above `cap_cosine`,
// with the rest of its peak counted as not scattered at all (Iwabuchi 2006).
struct Lobe {
    int law;
    float asymmetry;
    float cap_cosine;
    float tail_share; // Of the whole lobe, below the cap.
    float kept_share; // The tail and the cap.
};

const float NO_CAP = 2.0;

// For icy boulders this is only close to the phase function, which phase_value() gives.
Lobe lobe_of(GpuPhase phase) {
    return Lobe(phase.law, phase.asymmetry, NO_CAP, 1.0, 1.0);
}

// Diffusion depends on the scattering coefficient times the mean of 1 - cos (the similarity relation), so the
// cap is given as much of that as the peak had. The tail's share and moment are integrals of the lobe from -1
// to the cap. The asymmetry is well above 0. A table has two caps, for which the host has done the same.
Lobe truncated_lobe(GpuPhase phase, float cap_cosine) {
    if (is_tabulated(phase.law))
        return cap_cosine < SUNWARD_CAP_COSINE
                   ? Lobe(phase.law, phase.asymmetry, TABLE_CAP_COSINE, phase.tail_share, phase.kept_share)
                   : Lobe(phase.law, phase.asymmetry, SUNWARD_CAP_COSINE, phase.sunward_tail_share,
                          phase.sunward_kept_share);
    float g = phase.asymmetry;
    float root = sqrt(1.0 + g * g - 2.0 * g * cap_cosine), scale = (1.0 - g * g) / (2.0 * g);
    float tail = scale * (1.0 / root - 1.0 / (1.0 + g));
    float tail_moment = (scale * (1.0 + g - root) - square(1.0 - g) * tail) / (2.0 * g);
    return Lobe(phase.law, g, cap_cosine, tail, tail + 2.0 * (1.0 - g - tail_moment) / (1.0 - cap_cosine));
}

float mean_cosine(Lobe lobe) {
    return 1.0 - (1.0 - lobe.asymmetry) / lobe.kept_share;
}

// In each channel. `may_be_tabulated` is a constant, which spares the air the cost of the clouds' tables.
vec3 lobe_value(Lobe lobe, float cosine, bool may_be_tabulated) {
    float cap = (lobe.kept_share - lobe.tail_share) / (2.0 * PI * (1.0 - lobe.cap_cosine));
    vec3 whole = may_be_tabulated && is_tabulated(lobe.law)
                     ? read_phase_table(lobe.law, 0, table_column(cosine))
                 : lobe.law == PHASE_LAW_RAYLEIGH ? vec3(rayleigh(cosine))
                                                  : vec3(henyey_greenstein(lobe.asymmetry, cosine));
    return (cosine > lobe.cap_cosine ? vec3(cap) : whole) / lobe.kept_share;
}

vec3 lobe_value(Lobe lobe, float cosine) {
    return lobe_value(lobe, cosine, true);
}

// A cosine whose pdf is one channel of lobe_value(). For a truncated lobe that is green.
float sample_lobe(Lobe lobe, int channel, float u) {
    float share = u * lobe.kept_share;
    float into_cap = (share - lobe.tail_share) / max(lobe.kept_share - lobe.tail_share, TINY);
    float whole = is_tabulated(lobe.law) ? channel_of(read_phase_table(lobe.law, 1, sqrt(share)), channel)
                  : lobe.law == PHASE_LAW_RAYLEIGH ? sample_rayleigh(u)
                                                   : sample_henyey_greenstein(lobe.asymmetry, share);
    return clamp(into_cap > 0.0 ? mix(lobe.cap_cosine, 1.0, into_cap) : whole, -1.0, 1.0);
}

bool is_boulders(GpuPhase phase) {
    return HAS_BOULDERS != 0 && phase.law == PHASE_LAW_BOULDERS;
}

vec3 phase_value(GpuPhase phase, float cosine) {
    return is_boulders(phase) ? vec3(icy_boulders(cosine)) : lobe_value(lobe_of(phase), cosine);
}
