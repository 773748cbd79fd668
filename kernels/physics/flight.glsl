// Free flights that are drawn as if the medium were thinner than it is, and of an uncertain density. With a
// gamma distribution of densities, the transmittance is a power law (Kostinski 2001). So one smooth map from
// a number to a distance can serve channels whose extinctions differ.
#include "math.glsl"

struct FlightLaw {
    float density; // The mean, as a share of the true one.
    float spread;  // The variance over the mean's square. With 0, flights are exponential.
};

// For flights in blue that must serve channels with these optical depths: it has their mean free path.
FlightLaw law_for_channels(vec3 depths) {
    const float LONGEST_PATH = 10.0; // Over blue's.
    vec3 paths = clamp(depths.b / max(depths, TINY), 1.0, LONGEST_PATH);
    float mean = sum(paths) / 3.0;
    return FlightLaw(1.0 / mean, length_squared(paths / mean - 1.0) / 3.0);
}

// Minus the logarithm of the share of flights that pass `depth`.
vec3 felt_depth(FlightLaw law, vec3 depth) {
    vec3 x = law.spread * law.density * depth;
    return mix(log(1.0 + x) / max(law.spread, TINY), law.density * depth * (1.0 - x * (0.5 - x / 3.0)),
               lessThan(x, vec3(0.02)));
}

// Its derivative.
vec3 felt_density(FlightLaw law, vec3 depth) {
    return law.density / (1.0 + law.spread * law.density * depth);
}

// Its inverse.
float true_depth(FlightLaw law, float felt) {
    float x = law.spread * felt;
    return felt * (x < 0.02 ? 1.0 + x * (0.5 + x / 6.0) : (exp(x) - 1.0) / x) / law.density;
}
