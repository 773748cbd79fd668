// Small callers of the shipped physics, for tests/unit/kernel_probe.h.
#define HAS_FLATTENING 1
#define HAS_BOULDERS 1
#define HAS_PHASE_TABLES 1
#define SHELL_COUNT 1
#define RING_COUNT 0
#define CLOUD_LAYER_COUNT 0

#include "../../kernels/path/sampler.glsl"
#include "../../kernels/physics/cascade.glsl"
#include "../../kernels/physics/eddington.glsl"
#include "../../kernels/physics/flight.glsl"
#include "../../kernels/physics/guides.glsl"
#include "../../kernels/physics/lens.glsl"
#include "../../kernels/physics/phase.glsl"
#include "../../kernels/physics/pixel_warp.glsl"
#include "../../kernels/physics/reflectance.glsl"
#include "../../kernels/physics/sun_disk.glsl"

layout(local_size_x = 64) in;
layout(std430, binding = 0) buffer Values {
    vec4 values[];
};

GpuPhase phase_of(float asymmetry) {
    return GpuPhase(PHASE_LAW_HENYEY_GREENSTEIN, asymmetry, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0);
}

// A sampler's value for u, and its density at 2u - 1, in cosine.
vec4 lobe_probe(Lobe lobe, float u) {
    return vec4(sample_lobe(lobe, GREEN, u), 2.0 * PI * lobe_value(lobe, 2.0 * u - 1.0).g, 0.0, 0.0);
}

// A random turn, as a share of pi, and the pdf of that share at u.
vec4 angle_probe(Lobe lobe, int channel, float u, float index) {
    float random = to_unit(uvec4(mix_bits(uint(index)))).x;
    return vec4(angle_from_cosine(sample_lobe(lobe, channel, random)) / PI,
                2.0 * PI * PI * sin(PI * u) * channel_of(lobe_value(lobe, cos(PI * u)), channel), 0.0, 0.0);
}

vec4 facet_probe(float variance, float u) {
    return vec4(sample_facet(variance, u), u > 0.5 ? 2.0 * PI * facet_pdf(variance, 2.0 * u - 1.0) : 0.0, 0.0,
                0.0);
}

// A flight that is forced to end within `depth`.
vec4 flight_probe(FlightLaw law, float depth, float u) {
    float opacity = opacity_of(felt_depth(law, vec3(depth))).x;
    vec3 pdf = exp(-felt_depth(law, vec3(u * depth))) * felt_density(law, vec3(u * depth)) / opacity;
    return vec4(2.0 * true_depth(law, optical_depth_of(u * opacity)) / depth - 1.0, 0.5 * depth * pdf.x, 0.0,
                0.0);
}

// A diameter sweeps out area in proportion to the distance from the centre.
vec4 diameter_probe(float alpha, float u) {
    float point = 2.0 * u - 1.0;
    float sampled = sample_diameter(vec3(alpha), vec3(u)).x;
    return vec4(sampled, abs(point) * limb_profile(vec3(alpha), vec3(sqrt(1.0 - point * point))).x,
                light_below(vec3(alpha), sampled).x - u, 0.0);
}

vec3 on_sphere(vec2 u) {
    return direction_about(vec3(0.0, 1.0, 0.0), 2.0 * u.x, u.y);
}

float smooth_function(vec3 direction) {
    return 2.0 + dot(direction, vec3(0.3, -0.9, 0.6));
}

// One function's mean under the sampler (x) and under its density (y), and the density's integral (z).
vec4 arc_probe(vec2 u) {
    Arc arc = arc_facing(vec3(0.7, 0.6, 0.3), vec3(0.0, 1.0, 0.0), 1.3, 2.3);
    float density = 4.0 * PI * arc_pdf(arc, on_sphere(u), false);
    return vec4(smooth_function(sample_arc(arc, u)), density * smooth_function(on_sphere(u)), density, 0.0);
}

vec4 cone_probe(vec2 u) {
    Cone cone = cone_around(vec3(1.0, 0.5, -1.5), 1.0);
    float density = cone_holds(cone, on_sphere(u)) ? 4.0 * PI * cone_pdf(cone) : 0.0;
    return vec4(smooth_function(direction_about(cone.axis, u.x * cone.versine, u.y)),
                density * smooth_function(on_sphere(u)), density, 0.0);
}

// The mean of x over u is y.
vec4 control_probe(float mu, float u) {
    EddingtonSlab cloud = eddington_slab(3.0, 0.6, 0.5, 0.2);
    return vec4(radiance_after(cloud, 1.0, mu, 0.1, optical_depth_of(u)), radiance_along(cloud, 1.0, mu, 0.1),
                0.0, 0.0);
}

// The sea's albedo for light from one direction.
vec4 glint_probe(float mu_view, vec2 u) {
    vec3 to_view = vec3(sqrt(1.0 - mu_view * mu_view), mu_view, 0.0),
         to_light = on_sphere(vec2(0.5 * u.x, u.y));
    vec3 facet = normalize(to_view + to_light);
    return vec4(2.0 * PI * glint(0.02, to_light.y, mu_view, facet.y, dot(facet, to_view)),
                water_fresnel(mu_view), 0.0, 0.0);
}

vec4 band_probe(Band band, float u) {
    return vec4(sample_band(band, u), 2.0 * PI * band_pdf(band, 2.0 * u - 1.0), 0.0, 0.0);
}

Stretch flattened(float flattening) {
    return Stretch(vec3(0.0, sqrt(1.0 / (1.0 - flattening) - 1.0), 0.0), vec3(0.0));
}

// A ray along -z, `v.y` off centre, at a sphere of radius 1 that is `v.x` away and flattened by `v.z` in y.
vec4 far_sphere_probe(vec4 v) {
    vec3 direction = normalize(vec3(0.0, v.y / v.x, -1.0));
    Approach pass = approach(vec3(0.0, 0.0, -v.x), direction);
    return vec4(spheroid_span(pass.offset, direction, flattened(v.z), 1.0), 0.0, 0.0);
}

// From a lift of `v.x`, a ray that dips by `v.y` radians: whether it meets the ground, and how far off.
vec4 horizon_probe(vec4 v) {
    vec3 up = vec3(0.6, 0.8, 0.0), ahead = vec3(0.0, 0.0, 1.0);
    Chord chord = chord_from(up, v.x, normalize(ahead - v.y * up), flattened(0.0));
    return vec4(meets_sphere(chord), span_below(chord, 0.0).x, 0.0, 0.0);
}

// The share of a uniform Sun of angular radius 0.005 that a spheroid of angular width 0.002 hides.
vec4 transit_probe(float flattening, float u) {
    Diameter diameter = sun_diameter(vec3(0.0, 0.0, 1e4), 50.0, on_circle(0.5 * u));
    vec2 span = hidden_span(diameter, vec3(0.15, 0.2, 100.0), 0.2, flattened(flattening));
    return vec4(max(light_below(vec3(0.0), span.y) - light_below(vec3(0.0), span.x), 0.0), 0.0);
}

// The point one unit along a ray, and whether the lens shows it.
vec4 lens_probe(int projection, vec3 lens, float pixel_length, vec2 u) {
    vec2 point_px = 2.0 * lens.xy * u;
    return vec4(lens_origin(lens, pixel_length, point_px) + lens_ray(projection, lens, point_px),
                lens_shows(projection, lens, point_px));
}

vec4 sampler_probe(float sample_index, int step) {
    SamplePoint u = sample_point(7u, 2u * uint(sample_index), step);
    return vec4(u.pixel, u.lobe, u.sun.y);
}

// The point, whether it is in a corner that has a tenth of the square, and the square of its error of order.
vec4 square_probe(vec2 normal, vec2 u) {
    vec2 point = square_point_along(normal, u);
    return vec4(point, point.x < 0.25 && point.y > 0.6,
                square(square_share_below(normal, dot(normal, point - 0.5)) - u.x));
}

// The weight, that times the number, and whether the number is in the band.
vec4 crowd_probe(vec2 band, float u) {
    float weight = crowd_into(band, 0.75, u);
    return vec4(weight, weight * u, u > band.x && u < band.y, 0.0);
}

void main() {
    if (gl_GlobalInvocationID.x >= uint(values.length()))
        return;
    vec4 v = values[gl_GlobalInvocationID.x];
    values[gl_GlobalInvocationID.x] = PROBE;
}
