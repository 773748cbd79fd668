// The passes other than beauty. The host leaves air and clouds out of the scene for them.
#include "splitting.glsl"

vec3 sunlight_share(GpuPath path, GpuBody body, Point point, SamplePoint u) {
    Diameter diameter = sun_diameter(body.to_sun - point.offset, view.sun_radius, on_circle(0.5 * u.sun.x));
    SunSample sun = sample_past_bodies(body, point.offset, diameter, u.sun.y);
    vec3 share = sun.share;
    for (int channel = 0; channel < 3; channel++) {
        vec3 direction = sun_direction(diameter, sun.points[channel]);
        share[channel] *=
            ring_transmittance(origin_near(body, point.offset), direction, diameter.distance, path.ring);
        if (in_ring(path) && meets_sphere(chord_near(body, point, direction)))
            share[channel] = 0.0;
    }
    // Night is not a shadow.
    vec3 direction = sun_direction(diameter, sun.points.g);
    bool is_hidden = has_terrain(body) && dot(direction, point.offset) > 0.0 &&
                     meets_ground(body, point, direction, chord_near(body, point, direction), MARCH_SHADOW);
    return is_hidden ? vec3(0.0) : share;
}

struct Passes {
    vec3 mask, albedo, normal, depth, sunlight, id, range;
};

bool advance_path(inout GpuPath path, Pixel pixel, SamplePoint u) {
    GpuBody body;
    SunSight sight;
    Segment segment = next_segment(path, body, sight, u);
    Passes passes = Passes(vec3(1.0), vec3(0.0), sight.point, vec3(sight.distance), vec3(1.0),
                           vec3(view.sun_id), vec3(0.0));
    if (in_ring(path) || segment.end_kind == END_GROUND) {
        Ground ground = ground_at(body, segment.end, true);
        vec3 pole = ring_at(path.ring).pole;
        passes.albedo = in_ring(path) ? segment.ringlet.albedo : ground.albedo;
        passes.normal = in_ring(path) ? faceforward(pole, path.direction, pole) : ground.normal;
        passes.depth = vec3(path.travelled + segment.distance);
        passes.id = vec3(body.id);
        passes.sunlight = sunlight_share(path, body, segment.end, u);
    } else if (segment.end_kind != END_SPACE) {
        return pass_through(path, segment);
    } else if (!sight.on_disk) {
        return false;
    }
    passes.normal = to_world(passes.normal);
    passes.range = passes.depth *= view.scene_unit;
    path.radiance = passes.PASS;
    return false;
}
