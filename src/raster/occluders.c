#include "raster/occluders.h"

static double angular_radius_rad(double radius, double distance) {
    return radius < distance ? asin(radius / distance) : PI;
}

// The least angle between the limbs of the Sun and the other body, from anywhere on this one.
static double clearance_rad(const Scene *scene, int body, int other) {
    const Body *shaded = &scene->bodies[body], *occluder = &scene->bodies[other];
    const Vec3 offset = vec_sub(occluder->position, shaded->position);
    const double distance = vec_length(offset), sun_distance = vec_length(shaded->to_sun);
    if (other == body || distance >= sun_distance)
        return INFINITY;
    return vec_angle_rad(offset, shaded->to_sun) - angular_radius_rad(scene->sun.radius, sun_distance) -
           angular_radius_rad(occluder->radius + shaded->radius, distance);
}

int occluders_of(const Scene *scene, int body, int occluders[MAX_BODIES]) {
    int count = 0;
    for (int i = 0; i < scene->body_count; i++)
        if (clearance_rad(scene, body, i) <= 0)
            occluders[count++] = i;
    return count;
}

int occluder_nearest_sun(const Scene *scene, int body) {
    int nearest = -1;
    double least_rad = INFINITY;
    for (int i = 0; i < scene->body_count; i++) {
        const double angle_rad = clearance_rad(scene, body, i);
        if (angle_rad < least_rad) {
            least_rad = angle_rad;
            nearest = i;
        }
    }
    return nearest;
}
