// Surface laws. Each gives the BRDF times the light's cosine, per steradian. A mu is a cosine from the
// surface's normal, and is positive; the phase angle lies between the light and the view.
#include "math.glsl"

// The Lunar-Lambert law, a mix of Lommel-Seeliger's and Lambert's, for an albedo of 1. It is evenly bright at
// full phase, where the albedo is the geometric albedo.
float regolith(float mu_light, float mu_view, float phase_rad) {
    const vec3 MIX_BY_DEGREE = vec3(-0.019, 0.242e-3, -1.46e-6); // McEwen 1996.
    // The log of the phase curve, fitted so that the mapped Moon follows Lane and Irvine 1973.
    const vec4 CURVE = vec4(-0.688, -0.635, 0.809, -0.2142);
    float a = phase_rad, d = degrees(phase_rad);
    float lunar = saturate(1.0 + d * (MIX_BY_DEGREE.x + d * (MIX_BY_DEGREE.y + d * MIX_BY_DEGREE.z)));
    float curve = exp(a * (CURVE.x + a * (CURVE.y + a * (CURVE.z + a * CURVE.w))));
    return curve * mu_light * mix(1.0, 2.0 / (mu_light + mu_view), lunar) / PI;
}

// Saturn's, between the values of Dones et al. 1993 at 640 and 440 nm.
const vec3 BARKSTROM_EXPONENTS = vec3(1.44, 1.31, 1.16);

// The share of the light from one direction that giant_planet() would reflect with an albedo of 1 and no
// limit. It is a fit to the integral, raised so that it is nowhere below it and at most 4% above.
vec3 barkstrom_albedo(float mu) {
    const vec3 SCALE = vec3(0.400, 0.447, 0.509), KNEE = vec3(0.3963, 0.3924, 0.3873);
    const vec3 SLOPE = vec3(0.4731, 0.4260, 0.3755);
    return SCALE * exp2(BARKSTROM_EXPONENTS * log2(2.0 * mu / (KNEE + mu))) * (1.0 + SLOPE * mu) / mu;
}

// Barkstrom's law for a deep cloud deck (Barkstrom 1973). `albedo` is the reflectance at the centre of the
// full disk. The law is a fit to a dark planet, and would make a bright one reflect more than it gets; there
// it is scaled down, by the same factor either way along the light's path, so that it stays reciprocal.
vec3 giant_planet(vec3 albedo, float mu_light, float mu_view, float phase_rad) {
    const float DARKENING_PER_RAD =
        0.13; // The slope of Dones et al.'s coefficient, to a phase of 90 degrees.
    float harmonic_mean = 2.0 * mu_light * mu_view / (mu_light + mu_view);
    vec3 most = 1.0 / max(barkstrom_albedo(mu_light), barkstrom_albedo(mu_view));
    return min(albedo, most) * exp2(BARKSTROM_EXPONENTS * log2(harmonic_mean)) *
           (1.0 - DARKENING_PER_RAD * phase_rad) / (PI * mu_view);
}

// Fresnel's reflectance of flat water, for unpolarised light at this cosine of incidence.
float water_fresnel(float cosine) {
    const float INDEX = 1.334;
    float inside = sqrt(INDEX * INDEX - 1.0 + cosine * cosine);
    float s = (cosine - inside) / (cosine + inside);
    float p = (INDEX * INDEX * cosine - inside) / (INDEX * INDEX * cosine + inside);
    return 0.5 * (s * s + p * p);
}

// The pdf of wave facets' normals, per steradian, weighted by the area that they cover. Their slopes are
// Gaussian (Cox and Munk 1954), so this is Beckmann's D times mu (Walter et al. 2007, equations 24 and 25).
float facet_pdf(float slope_variance, float mu_facet) {
    float mu_squared = clamp(mu_facet * mu_facet, 1e-4, 1.0); // Past 1, the exponential would run away.
    return exp((1.0 - 1.0 / mu_squared) / slope_variance) /
           (PI * slope_variance * mu_squared * sqrt(mu_squared));
}

// A facet's mu, with the pdf facet_pdf().
float sample_facet(float slope_variance, float u) {
    return inversesqrt(1.0 + slope_variance * optical_depth_of(u));
}

// Smith's Lambda: the area of sea hidden behind waves, over that which shows. It is 1 / G1 - 1 for the
// rational fit of Walter et al. 2007, equation 27.
float wave_masking(float slope_variance, float mu) {
    float a = min(mu * inversesqrt(slope_variance * max(1.0 - mu * mu, 1e-9)), 1.6);
    return max((1.0 - 1.259 * a + 0.396 * a * a) / (3.535 * a + 2.181 * a * a), 0.0);
}

// The sea's mirror (Walter et al. 2007, equation 20). `mu_facet` is that of the facet that mirrors the light,
// and `incidence` is the light's cosine on it.
float glint(float slope_variance, float mu_light, float mu_view, float mu_facet, float incidence) {
    float hidden = wave_masking(slope_variance, mu_light) + wave_masking(slope_variance, mu_view);
    return water_fresnel(incidence) * facet_pdf(slope_variance, mu_facet) /
           (4.0 * mu_view * max(mu_facet, 1e-2) * (1.0 + hidden));
}
