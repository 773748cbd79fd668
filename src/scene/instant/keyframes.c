#include "scene/instant/keyframes.h"

#include "base/memory.h"
#include "scene/almanac/sight.h"

#define AT(member) offsetof(Pose, member)

// Zooms and approaches look even when they change by a steady factor.
static const struct {
    size_t offset;
    bool geometric;
} channels[] = {
    {AT(position.x), false},     {AT(position.y), false},      {AT(position.z), false},
    {AT(target.point.x), false}, {AT(target.point.y), false},  {AT(target.point.z), false},
    {AT(up.point.x), false},     {AT(up.point.y), false},      {AT(up.point.z), false},
    {AT(fov_deg), true},         {AT(latitude_deg), false},    {AT(longitude_deg), false},
    {AT(altitude), false},       {AT(azimuth_deg), false},     {AT(elevation_deg), false},
    {AT(distance), true},        {AT(phase_angle_deg), false}, {AT(position_angle_deg), false},
    {AT(pan_deg), false},        {AT(tilt_deg), false},        {AT(roll_deg), false},
    {AT(focal_length_mm), true},
};

typedef struct {
    double time_s, value;
} Knot;

static double *channel_of(Pose *pose, int channel) {
    return (double *)((char *)pose + channels[channel].offset);
}

// So far that no camera's place shows in its direction.
static Vec3 among_stars(const Target *target, const Scene *scene) {
    return vec_scale(vec_add(direction_at(target->ra_deg, target->dec_deg), scene->sky.aberration),
                     STAR_DISTANCE);
}

static Pose in_world(Pose pose, const CameraSpec *camera, const Scene *scene) {
    const Vec3 origin = centre_of(scene, camera->relative_to);
    pose.position = vec_add(origin, pose.position);
    if (is_given(pose.target.ra_deg))
        pose.target.point = among_stars(&pose.target, scene);
    else
        pose.target.point =
            pose.target.name ? centre_of(scene, pose.target.body) : vec_add(origin, pose.target.point);
    if (is_given(pose.up.ra_deg))
        pose.up.point = direction_at(pose.up.ra_deg, pose.up.dec_deg);
    else if (pose.up.name)
        pose.up.point = pose.up.body >= 0 ? scene->bodies[pose.up.body].orientation.y : (Vec3){0, 1, 0};
    return pose;
}

static double slope_between(const Knot *first) {
    return (first[1].value - first[0].value) / (first[1].time_s - first[0].time_s);
}

// The harmonic mean keeps the curve monotonic between knots (Fritsch and Butland).
static double slope_at(const Knot *knots, int count, int index) {
    const double before = slope_between(&knots[max_int(index - 1, 0)]);
    const double after = slope_between(&knots[min_int(index, count - 2)]);
    return before * after > 0 ? 2 / (1 / before + 1 / after) : 0;
}

static double spline_at(const Knot *knots, int count, double time_s) {
    if (time_s <= knots[0].time_s)
        return knots[0].value;
    int i = 0;
    while (i + 1 < count && knots[i + 1].time_s <= time_s)
        i++;
    if (i + 1 == count)
        return knots[i].value;
    const double span = knots[i + 1].time_s - knots[i].time_s, t = (time_s - knots[i].time_s) / span;
    const double bend = (1 - t) * slope_at(knots, count, i) - t * slope_at(knots, count, i + 1);
    return knots[i].value + (knots[i + 1].value - knots[i].value) * smoothstep(t) + span * t * (1 - t) * bend;
}

// The name or direction stays only while the target rests on it.
static Target keyed_target(const CameraSpec *camera, const Scene *scene, Vec3 point) {
    for (int i = 0; i <= camera->keyframe_count; i++) {
        const Pose *pose = i < camera->keyframe_count ? &camera->keyframes[i].pose : &camera->pose;
        const Target keyed = in_world(*pose, camera, scene).target;
        if ((keyed.name || is_given(keyed.ra_deg)) && vec_distance(keyed.point, point) == 0)
            return keyed;
    }
    return target_at(point, NULL, NO_BODY);
}

Pose keyframes_pose(const CameraSpec *camera, const Scene *scene) {
    Pose pose = in_world(camera->pose, camera, scene);
    Knot *knots = allocate((size_t)camera->keyframe_count, sizeof *knots);
    for (int channel = 0; channel < COUNT_OF(channels); channel++) {
        const bool geometric = channels[channel].geometric;
        int count = 0;
        for (int i = 0; i < camera->keyframe_count; i++) {
            Pose keyed = in_world(camera->keyframes[i].pose, camera, scene);
            const double value = *channel_of(&keyed, channel);
            if (is_given(value))
                knots[count++] = (Knot){camera->keyframes[i].time_s, geometric ? log(value) : value};
        }
        if (count > 0) {
            const double value = spline_at(knots, count, scene->time_s);
            *channel_of(&pose, channel) = geometric ? exp(value) : value;
        }
    }
    free(knots);
    pose.target = keyed_target(camera, scene, pose.target.point);
    return pose;
}
