// Eddington's approximate light field in a flat cloud that absorbs nothing, over a Lambert floor, for unit
// sunlight (Shettle and Weinman 1970). Depths count down from the top; a climb is a cosine from the zenith.
#include "slab.glsl"

struct FlatCloud {
    float thickness, asymmetry, sun_climb;
    float flux; // Net, downwards, the same at every depth.
    float floor_radiance;
};

FlatCloud flat_cloud(float thickness, float asymmetry, float sun_climb, float floor_albedo) {
    float returned = floor_albedo / (1.0 - floor_albedo);
    float entering = sun_climb + 2.0 / 3.0 - exp(-thickness / sun_climb) * (sun_climb - 2.0 / 3.0);
    float flux = sun_climb * entering / ((1.0 - asymmetry) * thickness + 4.0 / 3.0 * (1.0 + returned));
    return FlatCloud(thickness, asymmetry, sun_climb, flux, flux * returned / PI);
}

// What a collision at depth t sends back along a ray is x + y t + z exp(-t / sun_climb).
// `sun_phase` is the phase function between the ray and the Sun.
vec3 source_terms(FlatCloud cloud, float climb, float sun_phase) {
    float mu = cloud.sun_climb, lean = cloud.asymmetry * climb;
    vec3 diffuse = vec3(mu * (mu + 2.0 / 3.0) + (lean - 2.0 / 3.0) * cloud.flux,
                        (cloud.asymmetry - 1.0) * cloud.flux, -mu * (mu + lean));
    return 3.0 / (4.0 * PI) * diffuse + vec3(0.0, 0.0, sun_phase);
}

// What a ray finds after flying an optical distance: a collision, the floor or the black sky.
float radiance_after(FlatCloud cloud, float depth, float climb, float sun_phase, float flight) {
    float reached = clamp(depth - climb * flight, 0.0, cloud.thickness);
    if (flight < slant_depth_out(depth, cloud.thickness, climb))
        return dot(source_terms(cloud, climb, sun_phase),
                   vec3(1.0, reached, exp(-reached / cloud.sun_climb)));
    return climb > 0.0 ? 0.0 : cloud.floor_radiance;
}

// The mean of radiance_after() over exponential flights.
float radiance_along(FlatCloud cloud, float depth, float climb, float sun_phase) {
    float slant = slant_depth_out(depth, cloud.thickness, climb), escape = exp(-slant);
    vec3 means = vec3(1.0 - escape, depth * (1.0 - escape) - climb * (1.0 - escape * (1.0 + slant)),
                      slab_single_scattering(depth, cloud.thickness, climb, cloud.sun_climb));
    return dot(source_terms(cloud, climb, sun_phase), means) +
           (climb > 0.0 ? 0.0 : escape * cloud.floor_radiance);
}
