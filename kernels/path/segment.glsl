// One straight stretch of a path, through one body's shell of air and cloud or through one ring.
#include "../scene/background.glsl"
#include "../scene/clouds.glsl"
#include "../scene/ground.glsl"
#include "../scene/sunlight.glsl"
#include "path.glsl"
#include "sampler.glsl"

const int END_SPACE = 0; // Nothing more lies ahead.
const int END_LEAVE = 1; // Out of the shell or ring, with something ahead.
const int END_PAUSE = 2; // Still inside: the march through the clouds ran out of steps.
const int END_GROUND = 3;
const int END_CLOUD = 4;

struct CloudCollision {
    int layer;
    Point point;
    float top_lift, density; // Of its column.
    float depth_from_start;  // Optical, through its own layer.
    float depth_across;      // The same for the whole ray, up to OPAQUE_DEPTH.
    Lobe lobe;
    vec3 weight; // Of a collision that is forced, beside the end.
};

// A segment offers its end, and a point inside it that is forced to scatter. Each weight is a transmittance
// over a pdf, times the scattering coefficient where there is one.
struct Segment {
    int end_kind;
    Point end;
    vec3 end_weight;
    float distance;
    vec3 onward;         // The direction in which the ray leaves the shell, if it does.
    float horizon_slope; // How high terrain may stand, as seen from the end.
    bool faces_ground;   // Even if a cloud stops it first.
    CloudCollision cloud;

    Point middle;
    vec3 middle_weight;
    AirMix air;
    Ringlet ringlet;
    float start_depth, middle_depth; // Optical, below a ring's north face.
};

bool ends_at_vertex(Segment segment) {
    return segment.end_kind == END_GROUND || segment.end_kind == END_CLOUD;
}

Segment empty_segment(GpuPath path) {
    Segment segment;
    segment.end_kind = END_LEAVE;
    segment.end = segment.middle = point_of(path);
    segment.onward = path.direction;
    segment.faces_ground = false;
    segment.end_weight = vec3(1.0);
    segment.middle_weight = vec3(0.0);
    segment.distance = segment.horizon_slope = segment.start_depth = segment.middle_depth = 0.0;
    segment.cloud = CloudCollision(0, segment.end, 0.0, 0.0, 0.0, 0.0,
                                   Lobe(PHASE_LAW_HENYEY_GREENSTEIN, 0.0, NO_CAP, 1.0, 1.0), vec3(0.0));
    segment.ringlet = Ringlet(vec3(0.0), 0.0, vec3(0.0), 0.0);
    for (int i = 0; i < segment.air.shares.length(); i++)
        segment.air.shares[i] = vec3(0.0);
    return segment;
}

Point point_on(GpuPath path, GpuBody body, Chord chord, float t) {
    vec3 way = t * chord.slowness * body.radius * path.direction;
    return Point(path.offset + way, lift_at(chord, t), path.anchored + way);
}

// Far air matters more than its transmittance says where it is the better lit: on a ray towards the Sun, and
// from within an umbra or the dusk. So there, collisions are drawn as if the air were thinner.
float air_thinning(GpuPath path, GpuBody body) {
    const float THINNEST = 0.3, SUNWARD_COSINE = 0.7;
    float sunward = has_flag(path, PATH_SCATTERED) ? 0.0 : dot(path.direction, normalize(body.to_sun));
    return HAS_SHADED_CAMERA != 0 ? THINNEST : mix(1.0, THINNEST, smoothstep(SUNWARD_COSINE, 1.0, sunward));
}

// From within an umbra, the lit air may be the last hundredth of a ray's. This moves a number towards the far
// end, and gives the weight that makes up for it.
float favour_far_air(inout float u) {
    if (HAS_SHADED_CAMERA == 0)
        return 1.0;
    float left = 1.0 - u;
    u = min(1.0 - left * left * left, 0.9999999);
    return 3.0 * left * left;
}

// Takes the segment through air and cloud, up to `end`, and returns where it does end. A kernel includes
// tracking.glsl or splitting.glsl for this.
float cross_media(inout Segment segment, GpuPath path, GpuBody body, Chord chord, float end, SamplePoint u);

// How far the camera's rays in this pixel are clear of the scouted body's terrain. See scout.glsl.
float scouted_distance = 0.0;

// `reach` is the distance to anything else that the ray meets.
void cross_shell(inout Segment segment, GpuPath path, GpuBody body, float reach, SamplePoint u) {
    Chord chord = chord_near(body, point_of(path), path.direction);
    Bend bend = STRAIGHT;
    if (!has_flag(path, PATH_SCATTERED))
        bend = bend_of(body, chord, false);
    chord = bent_chord(chord, bend);
    float unit = chord.slowness * body.radius;
    bool is_scouted = HAS_SCOUT != 0 && path.body == view.scouted_body && !has_flag(path, PATH_SCATTERED);
    TerrainHit ground =
        hit_ground(body, point_of(path), path.direction, chord,
                   is_scouted ? max(scouted_distance - path.travelled, 0.0) / unit : 0.0, MARCH_HIT);
    float end = max(ground.t < FAR ? ground.t : span_below(chord, body.top_lift).y, 0.0);
    segment.horizon_slope = ground.slope;
    segment.faces_ground = ground.t < FAR;
    segment.end_kind = ground.t < FAR ? END_GROUND : END_LEAVE;
    if (BODY_COUNT + RING_COUNT > 1 && reach < end * unit) {
        end = reach / unit;
        segment.end_kind = END_LEAVE;
        bend.tangent = 0.0;
    }
    vec3 upward = upward_across(body, path.offset, path.direction);
    if (HAS_BENDING != 0)
        segment.onward = pitched(path.direction, path.direction, upward, -bend.tangent);
    if (SHELL_COUNT > 0 && body.shell != NOTHING)
        end = cross_media(segment, path, body, chord, end, u);
    segment.distance = unit * (segment.end_kind == END_GROUND ? end + ground.further : end);
    segment.end = point_on(path, body, chord, end);
    segment.end.lift = segment.end_kind == END_GROUND ? ground.lift : segment.end.lift;
    // The ray leaves as far from the centre as it came, so its whole line turns about that.
    if (HAS_BENDING != 0 && segment.end_kind == END_LEAVE)
        segment.end.offset = pitched(segment.end.offset, path.direction, upward, -bend.tangent);
}

void cross_ring(inout Segment segment, GpuPath path, bool entering, SamplePoint u) {
    GpuRing ring = ring_at(path.ring);
    segment.ringlet = ringlet_at(ring, path.offset);
    float thickness = segment.ringlet.optical_depth, mu = dot(path.direction, ring.pole);
    segment.start_depth = !entering ? path.optical_depth : mu > 0.0 ? thickness : 0.0;
    float slant = slant_depth_out(segment.start_depth, thickness, mu);
    float opacity = opacity_of(slant);
    segment.end_weight = vec3(exp(-slant));
    segment.middle_weight = segment.ringlet.albedo * opacity;
    segment.middle_depth =
        clamp(segment.start_depth - mu * optical_depth_of(u.distance * opacity), 0.0, thickness);
}

void enter(inout GpuPath path, Hit hit, GpuBody body) {
    path.body = hit.body;
    path.ring = hit.ring;
    path.travelled += hit.distance;
    bool at_top = hit.ring == NOTHING && hit.distance > 0.0;
    float lift = length_squared(to_round(hit.offset / body.radius, stretch_of(body))) - 1.0;
    move_to(path, Point(hit.offset, at_top ? body.top_lift : max(lift, 0.0),
                        hit.offset - terrain_at(body.terrain).anchor));
}

// From a point by the path's body, past that body's own globe or the ring that the path is in.
Hit find_hit_beyond(GpuPath path, vec3 offset, vec3 direction, SunSight sun) {
    bool from_camera = !has_flag(path, PATH_SCATTERED);
    Origin origin = path.body == NOTHING ? Origin(lens_origin_of(path), vec3(0.0))
                                         : origin_near(body_at(path.body), offset);
    return find_hit(origin, direction, from_camera && sun.on_disk ? sun.distance - path.travelled : FAR,
                    from_camera ? view.shown_body_count : BODY_COUNT, in_ring(path) ? NOTHING : path.body,
                    path.ring);
}

// Brings the path into the next shell or ring if it is in none, and crosses that. Gives its body too, and how
// the ray passes the Sun beyond.
Segment next_segment(inout GpuPath path, out GpuBody body, out SunSight sun, SamplePoint u) {
    bool entering = !has_flag(path, PATH_INSIDE);
    sun = sight_sun(lens_origin_of(path), path.direction);
    Hit hit = find_hit_beyond(path, path.offset, path.direction, sun);
    body = body_at(entering ? hit.body : path.body);
    if (entering && hit.count > 0)
        enter(path, hit, body);

    Segment segment = empty_segment(path);
    if (BODY_COUNT > 0 && (!entering || hit.count > 0)) {
        if (in_ring(path))
            cross_ring(segment, path, entering, u);
        else
            cross_shell(segment, path, body, entering ? FAR : hit.distance, u);
    }
    bool meets_more = hit.count > (entering ? 1 : 0);
    if (HAS_BENDING != 0 && segment.onward != path.direction) {
        sun = dispersed(sight_sun(lens_origin_of(path), segment.onward), segment.onward - path.direction);
        meets_more = BODY_COUNT + RING_COUNT > 1 &&
                     find_hit_beyond(path, segment.end.offset, segment.onward, sun).count > 0;
    }
    if (segment.end_kind == END_LEAVE && !meets_more)
        segment.end_kind = END_SPACE;
    return segment;
}

// Carries on from the segment's end. Whether there is more ahead.
bool pass_through(inout GpuPath path, Segment segment) {
    path.throughput *= segment.end_weight;
    move_to(path, segment.end);
    path.direction = segment.onward;
    path.travelled += segment.distance;
    path.optical_depth = 0.0;
    path.flags = segment.end_kind == END_PAUSE ? path.flags | PATH_INSIDE : path.flags & ~PATH_INSIDE;
    return !ends_at_vertex(segment) && segment.end_kind != END_SPACE && sum(path.throughput) > 0.0;
}

// What the segment's middle is, as a path's first vertex.
int middle_vertex(GpuPath path, Segment segment) {
    return in_ring(path) ? VERTEX_ELSEWHERE : segment.faces_ground ? VERTEX_HAZE : VERTEX_SKY;
}

CloudStart cloud_start(Segment segment, bool in_cloud) {
    return CloudStart(in_cloud ? segment.cloud.layer : NOTHING, segment.cloud.top_lift);
}

int cloud_vertex(Segment segment) {
    return segment.cloud.layer == 0 ? VERTEX_CLOUD : VERTEX_UPPER_CLOUD;
}

int ground_vertex(GpuBody body) {
    return body.shell != NOTHING ? VERTEX_GROUND : VERTEX_ELSEWHERE;
}

// The radiance of the Sun's light that is scattered once along the segment, in air or in a ring, for a Sun
// with no cloud before it.
vec3 middle_single_scattering(GpuPath path, GpuBody body, Segment segment, Sunlight sun) {
    if (in_ring(path))
        return sun.irradiance * ring_single_scattering(ring_at(path.ring), segment.ringlet,
                                                       segment.start_depth, path.direction, sun.direction);
    return sun.irradiance * segment.middle_weight *
           air_phase(shell_of(body), segment.air, min(dot(path.direction, sun.direction), 1.0));
}
