// Crosses a shell as a photon would: the segment ends at its first collision with a cloud.
#include "segment.glsl"

// Each layer draws its own free flight, and the nearest collision stands.
float track_clouds(inout Segment segment, GpuPath path, GpuBody body, Chord chord, float end, SamplePoint u) {
    float cap_cosine = has_flag(path, PATH_SCATTERED)
                           ? cap_cosine_at(body, path.offset, has_flag(path, PATH_TRUNCATED))
                           : NO_CAP;
    Stride stride = camera_stride(spare_number(u, 0));
    // A scattered ray stops short, so that other lanes need not wait for it.
    if (has_flag(path, PATH_SCATTERED))
        stride = Stride(walk_stride(cap_cosine, spare_number(u, 0)).first, view.shadow_growth,
                        view.flight_steps, false);
    CloudRay ray = cloud_ray(body, chord);
    int flown_layer = path.optical_depth > 0.0 ? path.layer : 0;
    for (int i = 0; i < CLOUD_LAYER_COUNT; i++) {
        GpuCloudLayer layer = layer_at(shell_of(body), i);
        CloudOptics optics = layer_optics(layer, cap_cosine);
        float flight = i != flown_layer           ? optical_depth_of(spare_number(u, 1 + i))
                       : path.optical_depth > 0.0 ? path.optical_depth
                                                  : optical_depth_of(u.cloud);
        flight = max(flight, 1e-9);
        float extinction = max(layer.extinction * optics.extinction_share * chord.slowness, 1e-9);
        March march = march_layer(layer, ray, end, extinction, flight, stride, -1.0);
        bool collided = march.depth >= flight;
        if (collided || march.t < end) {
            CloudPoint point =
                point_in_stretch(march.picked, (flight - march.picked.depth_before) / extinction);
            end = collided ? point.t : march.t;
            segment.end_kind = collided ? END_CLOUD : END_PAUSE;
            segment.end_weight = collided ? optics.albedo : vec3(1.0);
            segment.cloud.layer = i;
            segment.cloud.top_lift = point.top_lift;
            segment.cloud.density = point.density;
            segment.cloud.lobe = optics.lobe;
        }
    }
    return end;
}

float cross_media(inout Segment segment, GpuPath path, GpuBody body, Chord chord, float end, SamplePoint u) {
    if (CLOUD_LAYER_COUNT > 0)
        end = track_clouds(segment, path, body, chord, end, u);
    if (AIR_COMPONENT_COUNT > 0) {
        AirRow row = air_row(body, chord);
        vec3 half_depth = half_chord_depth(row);
        AirPoint from = air_point(row, chord, 0.0);
        AirPoint to = AirPoint(end, segment.end_kind == END_GROUND ? half_depth : vec3(0.0));
        if (CLOUD_LAYER_COUNT + TERRAIN_COUNT > 0 || BODY_COUNT + RING_COUNT > 1)
            to = air_point(row, chord, end);
        // Only the first bounce looks out of the umbra. On later ones the weights would pile up.
        float far_weight = path.step != 1 ? 1.0 : favour_far_air(u.distance);
        AirCollision collision =
            collide_with_air(body, chord, row, half_depth, from, to, path.throughput,
                             FlightLaw(air_thinning(path, body), 0.0), vec2(u.distance, u.channel));
        segment.end_weight *= 1.0 - air_opacity(chord, from, to);
        segment.middle = point_on(path, body, chord, collision.t);
        segment.middle_weight = far_weight * collision.weight;
        segment.air = collision.air;
    }
    return end;
}
