// Kepler's laws, on seeded random orbits.
#include "check.h"

#include "astro/kepler.h"

#include <stdlib.h>

enum { TRIALS = 5000 };

static unsigned short seed[3] = {1, 2, 3};

static double random_deg(void) {
    return 1440 * erand48(seed) - 720;
}

static KeplerElements random_orbit(double greatest_eccentricity) {
    KeplerElements orbit = {.semi_major_axis = pow(10, 12 * erand48(seed) - 3)};
    orbit.eccentricity = 1 - pow(1 - greatest_eccentricity, erand48(seed));
    orbit.inclination_deg = random_deg();
    orbit.ascending_node_deg = random_deg();
    orbit.periapsis_deg = random_deg();
    orbit.mean_anomaly_deg = random_deg();
    return orbit;
}

// In semi-major axes.
static Vec3 at_anomaly(KeplerElements orbit, double mean_anomaly_deg) {
    orbit.mean_anomaly_deg = mean_anomaly_deg;
    return vec_scale(kepler_position(orbit), 1 / orbit.semi_major_axis);
}

static void path_is_an_ellipse_about_the_focus(void **state) {
    (void)state;
    for (int i = 0; i < TRIALS; i++) {
        const KeplerElements orbit = random_orbit(0.999999);
        const Vec3 nearest = at_anomaly(orbit, 0), farthest = at_anomaly(orbit, 180);
        const Vec3 now = at_anomaly(orbit, orbit.mean_anomaly_deg);
        assert_near(vec_length(nearest), 1 - orbit.eccentricity, 1e-12);
        assert_near(vec_length(now) + vec_distance(now, vec_add(nearest, farthest)), 2, 1e-9);
        assert_near(vec_distance(now, at_anomaly(orbit, orbit.mean_anomaly_deg + 3600)), 0, 1e-9);
    }
}

static void equal_areas_are_swept_about_the_orbits_pole(void **state) {
    (void)state;
    const double step_deg = 1e-5;
    for (int i = 0; i < TRIALS; i++) {
        const KeplerElements orbit = random_orbit(0.99);
        const Vec3 swept = vec_cross(at_anomaly(orbit, orbit.mean_anomaly_deg - step_deg / 2),
                                     at_anomaly(orbit, orbit.mean_anomaly_deg + step_deg / 2));
        const double tilt = radians(orbit.inclination_deg), node = radians(orbit.ascending_node_deg);
        const Vec3 pole = {sin(tilt) * sin(node), cos(tilt), sin(tilt) * cos(node)};
        assert_near(vec_dot(swept, pole) / radians(step_deg), sqrt(1 - square(orbit.eccentricity)), 1e-6);
    }
}

static void body_rises_through_the_ascending_node(void **state) {
    (void)state;
    const KeplerElements orbit = {
        .semi_major_axis = 1, .inclination_deg = 30, .ascending_node_deg = 90, .periapsis_deg = 20};
    assert_near(vec_distance(at_anomaly(orbit, -20), (Vec3){0, 0, -1}), 0, 1e-12);
    assert_near(at_anomaly(orbit, 70).y, 0.5, 1e-12);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(path_is_an_ellipse_about_the_focus),
        cmocka_unit_test(equal_areas_are_swept_about_the_orbits_pole),
        cmocka_unit_test(body_rises_through_the_ascending_node),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
