// A model of the light that a collision in cloud sends to the camera, beside that of single scattering. A
// slab gives its main lines, and a small fitted network what a cloud of finite width does to them.
#include "cloud_light_network.glsl"
#include "diffuse_light.glsl"

// Optical depths from a collision: to the top and the base of its column, and towards the Sun.
struct CloudDepths {
    float above, below, sunward;
};

// Sunlight scattered more than once, for unit irradiance. It is delta-Eddington's field, with the single
// scattering of the true phase function taken out (Nakajima and Tanaka 1988). `diffracted` is the share of
// the beam that has met nothing but diffraction, which is counted elsewhere.
//
// The slab is tilted until the depth towards the Sun is what the shadow ray found, which lights a cumulus's
// sunny side and shades its other one.
float slab_source(GpuCloudLayer layer, CloudDepths whole, float diffracted, vec3 up, vec3 to_sun,
                  vec3 direction) {
    const float TILT_DEPTH = 0.6; // A depth under this says little of the slope of the cloud's face.
    float f = forward_share(layer), g = (layer.phase.asymmetry - f) / (1.0 - f);
    bool from_beneath = dot(up, to_sun) < 0.0;
    vec2 depths =
        (1.0 - f) * (from_beneath ? vec2(whole.below, whole.above) : vec2(whole.above, whole.below));
    float sunward = (1.0 - f) * whole.sunward;
    vec3 lit_face = from_beneath ? -up : up;
    float mu_flat = max(dot(lit_face, to_sun), 0.02);
    float mu_sun = clamp((depths.x + TILT_DEPTH * mu_flat) / (sunward + TILT_DEPTH), 0.01, 1.0);
    vec3 normal = normalize(mix(lit_face, to_sun, saturate((mu_sun - mu_flat) / (1.01 - mu_flat))));
    float depth = mu_sun * sunward, mu = dot(direction, normal);
    EddingtonSlab slab = eddington_slab(depth + depths.y, g, mu_sun, 0.0);

    // Light that has passed through a forward peak is spread wider, as by two lobes in a row.
    float cosine = min(dot(direction, to_sun), 1.0);
    float spread_phase = layer.phase.law == PHASE_LAW_RAYLEIGH
                             ? rayleigh(cosine)
                             : henyey_greenstein(layer.phase.asymmetry * mix(1.0, 0.9, f), cosine);
    float diffuse = (1.0 - f) * source_function(slab, depth, mu, 0.0) +
                    f * radiance_along(slab, depth, mu, spread_phase / (1.0 - f));
    return max(diffuse, 0.0) + spread_phase * max(exp(-sunward) - diffracted, 0.0);
}

// Between two even hemispheres, Eddington's field is linear in depth. This is the lower one's share of it.
float share_from_below(float g, CloudDepths depths, float mu) {
    return saturate(((1.0 - g) * depths.above + 2.0 / 3.0 - g * mu) /
                    ((1.0 - g) * (depths.above + depths.below) + 4.0 / 3.0));
}

struct CloudLight {
    vec3 diffracted; // Turned so little, but for one scattering, that it keeps the bows and the aureole.
    // The rest, by where it came from, since each has its own colour: the Sun through this cloud, the sky and
    // higher layers, the ground and lower ones, and the horizon and the clouds round about.
    mat4x3 parts;
    mat4 traits; // What the network goes by, each from 0 to 1.
};

// From [0, infinity) to [0, 1).
vec4 squashed(vec4 values) {
    return values / (1.0 + values);
}

// A collision that only diffracts lets the ray go on, to meet the same bows deeper in. This is that light
// over the collision's own, if the ray and the sunlight lose as much as each other on the way.
float backscatter_beyond(CloudCollision cloud, float undiffracted_share, float cosine) {
    float ahead = max(cloud.depth_across - cloud.depth_from_start, 0.0), loss = 2.0 * undiffracted_share;
    return saturate(-2.0 * cosine) * (1.0 - undiffracted_share) * opacity_of(loss * ahead) / loss;
}

CloudLight cloud_light(GpuBody body, CloudCollision cloud, vec3 direction, Sunlight sun, CloudCover cover,
                       DiffuseLight light) {
    GpuCloudLayer layer = layer_at(shell_of(body), cloud.layer);
    vec3 up = normalize(cloud.point.offset);
    float extinction = layer.extinction * cloud.density, g = layer.phase.asymmetry;
    CloudDepths depths =
        CloudDepths(max(0.5 * extinction * (cloud.top_lift - cloud.point.lift), 0.0),
                    max(0.5 * extinction * (cloud.point.lift - layer.base_lift), 0.0), cover.own_sun_depth);
    float cosine = min(dot(direction, sun.direction), 1.0), mu = dot(direction, up);
    vec3 single = lobe_value(cloud.lobe, cosine);
    float undiffracted_share = layer_optics(layer, SUNWARD_CAP_COSINE).extinction_share;
    float diffracted = exp(-depths.sunward * undiffracted_share);
    float beyond = backscatter_beyond(cloud, undiffracted_share, cosine);
    float past_others = exp(-cover.others_sun_depth);
    float pixel_radii = footprint_radii(body, to_local(sun.chord.origin, body.meridian, body.pole));

    // Diffusion goes by transport depths: of the column, of the camera's ray, of a pixel, of a cloud's width.
    mat4 traits = mat4(
        squashed((1.0 - g) * vec4(depths.above, depths.below, depths.sunward, 3.0 * cloud.depth_from_start)),
        squashed(vec4((1.0 - g) * vec3(cloud.depth_across, 2.0 * pixel_radii * layer.extinction,
                                       0.2 * extinction * layer.cloud_width),
                      cover.own_regional)),
        squashed(
            vec4(cover.others_sun_depth, cover.below, single.g / henyey_greenstein(g, cosine), layer.relief)),
        vec4(0.5 + 0.5 * vec2(dot(up, sun.direction), mu), sqrt(0.5 - 0.5 * cosine), square(max(g, 0.0))));
    vec3 beam = sun.irradiance * past_others;
    float from_below = share_from_below(g, depths, mu);
    // Only roughly, for the network to scale.
    const float HORIZON_SHARE = 0.1, NEIGHBOURS_SHARE = 0.03;
    vec3 around =
        HORIZON_SHARE * light.level + NEIGHBOURS_SHARE * beam * (0.1 + max(dot(up, sun.direction), 0.0));
    return CloudLight(single * (beam * diffracted * (1.0 + beyond) - sun.irradiance * exp(-cover.sun_depth)),
                      mat4x3(beam * slab_source(layer, depths, diffracted, up, sun.direction, direction),
                             (1.0 - from_below) * light.down, from_below * light.up, around),
                      traits);
}

vec3 cloud_diffuse_radiance(CloudLight light) {
    return light.diffracted + light.parts * cloud_light_network(light.traits);
}
