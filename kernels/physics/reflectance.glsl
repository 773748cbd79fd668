// Surface laws. Each gives the BRDF times the light's cosine. `mu_light` and `mu_view` are positive.
#include "math.glsl"

// The Lunar-Lambert law (McEwen 1991), evenly bright at full phase, where the albedo is the geometric
// albedo. The phase curve is fitted so that the mapped Moon follows Lane and Irvine 1973.
float regolith(float mu_light, float mu_view, float phase_rad) {
    float degrees_off = degrees(phase_rad);
    float lunar = saturate(1.0 + degrees_off * (-0.019 + degrees_off * (0.242e-3 - degrees_off * 1.46e-6)));
    float curve = exp(phase_rad * (-0.688 + phase_rad * (-0.635 + phase_rad * (0.809 - phase_rad * 0.2142))));
    return curve * mu_light * mix(1.0, 2.0 / (mu_light + mu_view), lunar) / PI;
}

// Barkstrom's law for a deep cloud deck, with Saturn's exponents and phase curve (Dones et al. 1993).
// The albedo is the reflectance at the centre of the full disk.
vec3 giant_planet(float mu_light, float mu_view, float phase_rad) {
    const vec3 EXPONENTS = vec3(1.44, 1.31, 1.16);
    float mean_cosine = 2.0 * mu_light * mu_view / (mu_light + mu_view);
    return exp2(EXPONENTS * log2(mean_cosine)) * (1.0 - 0.13 * phase_rad) / (PI * mu_view);
}

float water_fresnel(float cosine) {
    const float INDEX = 1.334;
    float inside = sqrt(INDEX * INDEX - 1.0 + cosine * cosine);
    float s = (cosine - inside) / (cosine + inside);
    float p = (INDEX * INDEX * cosine - inside) / (INDEX * INDEX * cosine + inside);
    return 0.5 * (s * s + p * p);
}

// Wave facets have Gaussian slopes (Cox and Munk 1954). Per steradian of facet normals, weighted by
// the area that they cover.
float facet_density(float slope_variance, float mu_facet) {
    float mu_squared = max(mu_facet * mu_facet, 1e-4);
    return exp((1.0 - 1.0 / mu_squared) / slope_variance) /
           (PI * slope_variance * mu_squared * sqrt(mu_squared));
}

// The cosine of a facet's tilt.
float sample_facet(float slope_variance, float u) {
    return inversesqrt(1.0 + slope_variance * depth_of(u));
}

// Smith's Lambda: how much of the sea is hidden behind waves. The fit is from Walter et al. 2007.
float wave_masking(float slope_variance, float mu) {
    float a = min(mu * inversesqrt(slope_variance * max(1.0 - mu * mu, 1e-9)), 1.6);
    return max((1.0 - 1.259 * a + 0.396 * a * a) / (3.535 * a + 2.181 * a * a), 0.0);
}

// `mu_facet` is the tilt of the facet that mirrors the light, and `incidence` the light's cosine on it.
float glint(float slope_variance, float mu_light, float mu_view, float mu_facet, float incidence) {
    float hidden = wave_masking(slope_variance, mu_light) + wave_masking(slope_variance, mu_view);
    return water_fresnel(incidence) * facet_density(slope_variance, mu_facet) /
           (4.0 * mu_view * max(mu_facet, 1e-2) * (1.0 + hidden));
}
