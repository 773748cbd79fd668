// Crosses a shell for a ray from the camera, with no luck in what it sees: the segment goes on to its end,
// dimmed by the clouds' transmittance, and a collision is forced in cloud as one is in air.
#include "segment.glsl"

// What lies behind this much is left out: a quarter of a percent. The Sun's disk needs far more.
const float OPAQUE_DEPTH = 6.0, SUN_HIDING_DEPTH = 24.0;

// One point of each layer, drawn by the light that the layer stops there. Layers may overlap, so each point
// stands for all of its layer's opacity: that is the mean of a free flight in each, of which the nearest
// counts.
struct LayerHit {
    CloudPoint point;
    float transmittance, depth_to_point;
};

LayerHit layer_hits[max(CLOUD_LAYER_COUNT, 1)];

float cloud_transmittance_to(float t) {
    float transmittance = 1.0;
    for (int i = 0; i < CLOUD_LAYER_COUNT; i++)
        transmittance *= layer_hits[i].point.t < t ? layer_hits[i].transmittance : 1.0;
    return transmittance;
}

void hit_layers(bool before_sun, GpuBody body, Chord chord, float end, SamplePoint u) {
    float limit = before_sun ? SUN_HIDING_DEPTH : OPAQUE_DEPTH;
    CloudRay ray = cloud_ray(body, chord);
    for (int i = 0; i < CLOUD_LAYER_COUNT; i++) {
        GpuCloudLayer layer = layer_at(shell_of(body), i);
        float extinction = max(layer.extinction * chord.slowness, 1e-9);
        March march = march_layer(layer, ray, end, extinction, limit, camera_stride(u.survival), u.cloud);
        float into = optical_depth_of(march.u * opacity_of(extinction * stretch_depth(march.picked)));
        LayerHit hit =
            LayerHit(point_in_stretch(march.picked, into / extinction),
                     march.depth < limit ? exp(-march.depth) : 0.0, march.picked.depth_before + into);
        end = march.depth < limit ? end : march.t;
        for (int j = 0; j < CLOUD_LAYER_COUNT; j++) // A loop that unrolls, unlike the one around it.
            if (j == i)
                layer_hits[j] = hit;
    }
}

// Picks one layer's point by the light that it stops, to stand for all. Returns the hit.
LayerHit pick_layer(inout CloudCollision cloud, GpuBody body, float u) {
    LayerHit picked = layer_hits[0];
    float total = 0.0;
    for (int i = 0; i < CLOUD_LAYER_COUNT; i++) {
        float mass = (1.0 - layer_hits[i].transmittance) * cloud_transmittance_to(layer_hits[i].point.t);
        float keep = mass > 0.0 ? total / (total + mass) : 1.0;
        total += mass;
        if (u >= keep) {
            picked = layer_hits[i];
            cloud.layer = i;
        }
        u = min(u >= keep ? (u - keep) / (1.0 - keep) : u / keep, 0.999999);
    }
    GpuCloudLayer layer = layer_at(shell_of(body), cloud.layer);
    cloud.top_lift = picked.point.top_lift;
    cloud.density = picked.point.density;
    cloud.depth_from_start = picked.depth_to_point;
    cloud.depth_across = min(-log(max(picked.transmittance, TINY)), OPAQUE_DEPTH);
    cloud.lobe = lobe_of(layer.phase);
    cloud.weight = total * layer.albedo;
    return picked;
}

// How often each channel is to give the collision's distance. Choosing among them is a noise of its own, so
// where blue meets all that the others do, it serves for all three.
vec3 channel_preferences(GpuBody body, vec3 throughput) {
    bool blue_serves = true;
    for (int i = 0; i < AIR_SCATTERER_COUNT; i++) {
        GpuAirComponent component = component_at(shell_of(body), i);
        blue_serves = blue_serves &&
                      2.0 * component.extinction.b >= max(component.scattering.r, component.scattering.g);
    }
    return blue_serves ? vec3(0.0, 0.0, 1.0) : throughput;
}

// The air's collision falls before the cloud or behind it, by how much of each part shows.
void split_air(inout Segment segment, GpuPath path, GpuBody body, Chord chord, float end, LayerHit cloud,
               SamplePoint u) {
    AirRow row = air_row(body, chord);
    AirPoint start = air_point(row, chord, 0.0), last = air_point(row, chord, end);
    AirPoint between = air_point(row, chord, min(cloud.point.t, end));
    vec3 front = air_opacity(chord, start, between), back = air_opacity(chord, between, last);
    vec2 masses = vec2(sum(front), cloud.transmittance * sum((1.0 - front) * back));
    float p_front = masses.y > 0.0 ? masses.x / (masses.x + masses.y) : 1.0;
    float far_weight = favour_far_air(u.distance);
    bool in_front = u.distance < p_front;
    float probability = in_front ? p_front : 1.0 - p_front;
    vec3 reaching = in_front ? vec3(1.0) : 1.0 - front;
    AirPoint from = between, to = last;
    if (in_front) {
        from = start;
        to = between;
    }
    FlightLaw law = law_for_channels(from.depth - to.depth);
    law.density *= air_thinning(path, body);
    AirCollision collision = collide_with_air(
        body, chord, row, half_chord_depth(row), from, to,
        channel_preferences(body, path.throughput * reaching), law,
        vec2(min((in_front ? u.distance : u.distance - p_front) / probability, 0.999999), u.channel));
    // Held to its side of the cloud, which rounding could put it on.
    float shown =
        cloud_transmittance_to(in_front ? collision.t : max(collision.t, 1.000001 * between.t + TINY));
    segment.middle = point_on(path, body, chord, collision.t);
    segment.middle_weight = far_weight * collision.weight * reaching * shown / probability;
    segment.air = collision.air;
    segment.cloud.weight *= 1.0 - front;
    segment.end_weight *= (1.0 - front) * (1.0 - back);
}

float cross_media(inout Segment segment, GpuPath path, GpuBody body, Chord chord, float end, SamplePoint u) {
    LayerHit cloud = LayerHit(CloudPoint(end, 0.0, 0.0), 1.0, 0.0);
    if (CLOUD_LAYER_COUNT > 0) {
        hit_layers(sight_sun(lens_origin_of(path), segment.onward).on_disk, body, chord, end, u);
        cloud = pick_layer(segment.cloud, body, u.branch);
        segment.cloud.point = point_on(path, body, chord, cloud.point.t);
        segment.end_weight = vec3(cloud_transmittance_to(FAR));
    }
    if (AIR_COMPONENT_COUNT > 0)
        split_air(segment, path, body, chord, end, cloud, u);
    return end;
}
