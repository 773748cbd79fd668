// Phase functions, per steradian, of the cosine between the old direction of travel and the new.
#include "math.glsl"

float henyey_greenstein(float g, float cosine) {
    float base = square(1.0 - g) + 2.0 * g * (1.0 - cosine);
    return (1.0 - g * g) / (4.0 * PI * base * sqrt(base));
}

// Arranged to need no division by g.
float sample_henyey_greenstein(float g, float u) {
    float s = 2.0 * u - 1.0;
    float k = 1.0 / (1.0 + g * s);
    return k * (s + g + 0.5 * k * g * (1.0 - g * g) * (1.0 - s * s));
}

float rayleigh(float cosine) {
    return 3.0 / (16.0 * PI) * (1.0 + cosine * cosine);
}

// Cardano's root of the cumulative distribution.
float sample_rayleigh(float u) {
    float z = 4.0 * u - 2.0;
    float root = pow(z + sqrt(z * z + 1.0), 1.0 / 3.0);
    return root - 1.0 / root;
}

// Saturn's ring particles: the scattering angle to the power 3.09 (Dones et al. 1993). That is black against
// the light, where the real rings glow, so a little forward-scattering dust is mixed in.
float icy_boulders(float cosine) {
    const float NORMALISATION = 0.0122158;
    const float DUST_SHARE = 0.04;
    float boulders = NORMALISATION * pow(max(angle_from_cosine(cosine), 1e-6), 3.09);
    return mix(boulders, henyey_greenstein(0.7, cosine), DUST_SHARE);
}

// Near opposition, particles hide their own shadows, and their frost backscatters coherently. The first
// peak needs a ray that passes several particles, and narrows as the slab is seen closer to edge-on.
// Fitted to Salo and French 2010.
float opposition_surge(float cosine, float climb, float thickness) {
    float phase_rad = safe_sqrt(2.0 + 2.0 * cosine);
    float frost = 0.64 / (1.0 + phase_rad / 0.0055);
    float hidden = opacity_of(0.27 * thickness / max(abs(climb), 1e-7));
    float shadows = 0.81 * hidden / (1.0 + phase_rad / (0.8 * abs(climb) + 1e-4));
    return 1.0 + frost + shadows;
}

// A Henyey-Greenstein lobe may be blunted: flat above `cap_cosine`, at the level that keeps the mean
// deflection, with the rest of its peak counted as not scattered at all (similarity theory).
struct Lobe {
    bool is_rayleigh;
    float asymmetry;
    float cap_cosine;
    float tail_share; // Of the whole lobe, below the cap.
    float kept_share; // The tail and the cap.
};

Lobe whole_lobe(bool is_rayleigh, float asymmetry) {
    return Lobe(is_rayleigh, asymmetry, 2.0, 1.0, 1.0);
}

// Diffusion depends on the scattering coefficient times the mean of 1 - cos, so the cap is given as much of
// that as the peak had. The tail's share and moment are integrals of the lobe. `g` is well above 0.
Lobe blunt_lobe(float g, float cap_cosine) {
    float root = sqrt(1.0 + g * g - 2.0 * g * cap_cosine), scale = (1.0 - g * g) / (2.0 * g);
    float tail = scale * (1.0 / root - 1.0 / (1.0 + g));
    float tail_moment = (scale * (1.0 + g - root) - square(1.0 - g) * tail) / (2.0 * g);
    return Lobe(false, g, cap_cosine, tail, tail + 2.0 * (1.0 - g - tail_moment) / (1.0 - cap_cosine));
}

float mean_cosine(Lobe lobe) {
    return lobe.is_rayleigh ? 0.0 : 1.0 - (1.0 - lobe.asymmetry) / lobe.kept_share;
}

float lobe_density(Lobe lobe, float cosine) {
    float cap = (lobe.kept_share - lobe.tail_share) / (2.0 * PI * (1.0 - lobe.cap_cosine));
    float peaked = cosine > lobe.cap_cosine ? cap : henyey_greenstein(lobe.asymmetry, cosine);
    return lobe.is_rayleigh ? rayleigh(cosine) : peaked / lobe.kept_share;
}

float sample_lobe(Lobe lobe, float u) {
    float share = u * lobe.kept_share;
    float into_cap = (share - lobe.tail_share) / max(lobe.kept_share - lobe.tail_share, TINY);
    float peaked = into_cap > 0.0 ? mix(lobe.cap_cosine, 1.0, into_cap)
                                  : sample_henyey_greenstein(lobe.asymmetry, share);
    return clamp(lobe.is_rayleigh ? sample_rayleigh(u) : peaked, -1.0, 1.0);
}
