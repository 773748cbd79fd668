// The Galilean moons follow the largest terms of Lieske's theory E5, and Titan those of Dourneau's theory,
// both in the form that Meeus gives in Astronomical Algorithms. Angles are in degrees.
#include "astro/satellites.h"

#include "astro/kepler.h"
#include "astro/rotation.h"

#include <erfa.h>
#include <erfam.h>

static double sine(double angle_deg) {
    return sin(radians(angle_deg));
}

static double cosine(double angle_deg) {
    return cos(radians(angle_deg));
}

// Both theories refer to the ecliptic and equinox of 1950.
static Vec3 from_ecliptic_1950(Vec3 v) {
    double rows[3][3];
    eraEcm06(2433282.4235, 0, rows);
    return mat_apply(frame_from_z_up(rows), v);
}

// Numbered from 1 for Io to 4 for Callisto, as the theory is.
typedef struct {
    double l1, l2, l3, l4; // Mean longitudes.
    double p1, p2, p3, p4; // Longitudes of the perijoves.
    double n1, n2, n3, n4; // Longitudes of the nodes on Jupiter's equator.
    double libration;      // Of the Laplace resonance.
    double equator_node, jupiter_anomaly, jupiter_perihelion;
} JovianAngles;

static JovianAngles jovian_angles(double tt_days) {
    const double t = tt_days + (ERFA_DJ00 - 2443000.5);
    const double great_inequality =
        0.33033 * sine(163.679 + 0.0010512 * t) + 0.03439 * sine(34.486 - 0.0161731 * t);
    return (JovianAngles){
        .l1 = 106.07719 + 203.488955790 * t,
        .l2 = 175.73161 + 101.374724735 * t,
        .l3 = 120.55883 + 50.317609207 * t,
        .l4 = 84.44459 + 21.571071177 * t,
        .p1 = 97.0881 + 0.16138586 * t,
        .p2 = 154.8663 + 0.04726307 * t,
        .p3 = 188.1840 + 0.00712734 * t,
        .p4 = 335.2868 + 0.00184000 * t,
        .n1 = 312.3346 - 0.13279386 * t,
        .n2 = 100.4411 - 0.03263064 * t,
        .n3 = 119.1942 - 0.00717703 * t,
        .n4 = 322.6186 - 0.00175934 * t,
        .libration = 199.6766 + 0.17379190 * t,
        .equator_node = 316.5182 - 0.00000208 * t,
        .jupiter_anomaly = 30.23756 + 0.0830925701 * t + great_inequality,
        .jupiter_perihelion = 13.469942,
    };
}

// About Jupiter's equator. The distance is in radii of 71398 km.
typedef struct {
    double longitude, tan_latitude, distance;
} JovianPlace;

static JovianPlace io_place(JovianAngles a) {
    const double resonance = a.l2 - 2 * a.l3;
    const double longitude = a.l1 + 0.47259 * sine(2 * (a.l1 - a.l2)) - 0.03478 * sine(a.p3 - a.p4) +
                             0.01081 * sine(resonance + a.p3) + 0.00738 * sine(a.libration) +
                             0.00713 * sine(resonance + a.p2) -
                             0.00674 * sine(a.p1 + a.p3 - 2 * (a.jupiter_perihelion + a.jupiter_anomaly)) +
                             0.00666 * sine(resonance + a.p4);
    return (JovianPlace){longitude, 0.0006393 * sine(longitude - a.n1) + 0.0001825 * sine(longitude - a.n2),
                         5.90569 * (1 - 0.0041339 * cosine(2 * (a.l1 - a.l2)))};
}

static JovianPlace europa_place(JovianAngles a) {
    const double resonance = a.l1 - 2 * a.l2;
    const double longitude =
        a.l2 + 1.06476 * sine(2 * (a.l2 - a.l3)) + 0.04256 * sine(resonance + a.p3) +
        0.03581 * sine(a.l2 - a.p3) + 0.02395 * sine(resonance + a.p4) + 0.01984 * sine(a.l2 - a.p4) -
        0.01778 * sine(a.libration) + 0.01654 * sine(a.l2 - a.p2) + 0.01334 * sine(a.l2 - 2 * a.l3 + a.p2) +
        0.01294 * sine(a.p3 - a.p4) - 0.01142 * sine(a.l2 - a.l3) - 0.01057 * sine(a.jupiter_anomaly) -
        0.00775 * sine(2 * (a.equator_node - a.jupiter_perihelion));
    return (JovianPlace){longitude,
                         0.0081004 * sine(longitude - a.n2) + 0.0004512 * sine(longitude - a.n3) -
                             0.0003284 * sine(longitude - a.equator_node) +
                             0.0001160 * sine(longitude - a.n4),
                         9.39657 * (1 + 0.0093848 * cosine(a.l1 - a.l2) - 0.0003116 * cosine(a.l2 - a.p3) -
                                    0.0001744 * cosine(a.l2 - a.p4) - 0.0001442 * cosine(a.l2 - a.p2))};
}

static JovianPlace ganymede_place(JovianAngles a) {
    const double resonance = a.l2 - 2 * a.l3;
    const double longitude =
        a.l3 + 0.16490 * sine(a.l3 - a.p3) + 0.09081 * sine(a.l3 - a.p4) - 0.06907 * sine(a.l2 - a.l3) +
        0.03784 * sine(a.p3 - a.p4) + 0.01846 * sine(2 * (a.l3 - a.l4)) - 0.01340 * sine(a.jupiter_anomaly) -
        0.01014 * sine(2 * (a.equator_node - a.jupiter_perihelion)) + 0.00704 * sine(resonance + a.p3) -
        0.00620 * sine(resonance + a.p2) - 0.00541 * sine(a.l3 - a.l4);
    return (JovianPlace){longitude,
                         0.0032402 * sine(longitude - a.n3) - 0.0016911 * sine(longitude - a.equator_node) +
                             0.0006847 * sine(longitude - a.n4) - 0.0002797 * sine(longitude - a.n2),
                         14.98832 *
                             (1 - 0.0014388 * cosine(a.l3 - a.p3) - 0.0007919 * cosine(a.l3 - a.p4) +
                              0.0006342 * cosine(a.l2 - a.l3) - 0.0001761 * cosine(2 * (a.l3 - a.l4)))};
}

static JovianPlace callisto_place(JovianAngles a) {
    const double longitude = a.l4 + 0.84287 * sine(a.l4 - a.p4) + 0.03431 * sine(a.p4 - a.p3) -
                             0.03305 * sine(2 * (a.equator_node - a.jupiter_perihelion)) -
                             0.03211 * sine(a.jupiter_anomaly) - 0.01862 * sine(a.l4 - a.p3) +
                             0.01186 * sine(a.equator_node - a.n4) +
                             0.00623 * sine(a.l4 + a.p4 - 2 * (a.jupiter_perihelion + a.jupiter_anomaly)) +
                             0.00387 * sine(2 * (a.l4 - a.p4));
    return (JovianPlace){longitude,
                         -0.0076579 * sine(longitude - a.equator_node) + 0.0044134 * sine(longitude - a.n4) -
                             0.0005112 * sine(longitude - a.n3),
                         26.36273 * (1 - 0.0073546 * cosine(a.l4 - a.p4) + 0.0001621 * cosine(a.l4 - a.p3))};
}

static Vec3 galilean_offset_km(RealBody body, double tt_days) {
    static JovianPlace (*const theories[])(JovianAngles) = {io_place, europa_place, ganymede_place,
                                                            callisto_place};
    const JovianAngles angles = jovian_angles(tt_days);
    const JovianPlace place = theories[body - REAL_IO](angles);
    // Longitudes run along the ecliptic, then along Jupiter's orbit, then along its equator.
    const double orbit_node = 99.943;
    const Vec3 on_orbit =
        kepler_position((KeplerElements){.semi_major_axis = 1,
                                         .inclination_deg = 1.306,
                                         .ascending_node_deg = orbit_node,
                                         .periapsis_deg = angles.equator_node - orbit_node});
    const Vec3 pole = rotation_at(REAL_JUPITER, (Epoch){.tt_days = tt_days}).orientation.y;
    const Vec3 node = vec_cross(vec_cross(pole, from_ecliptic_1950(on_orbit)), pole);
    const Vec3 in_equator = vec_rotated(node, pole, radians(place.longitude - angles.equator_node));
    return vec_scale(vec_unit(vec_add_scaled(in_equator, pole, place.tan_latitude)), 71398 * place.distance);
}

static Vec3 titan_offset_km(double tt_days) {
    const double days = tt_days + (ERFA_DJ00 - 2411368.0), precession = 0.5118 * days / ERFA_DJY;
    const double pole_angle = 42 - precession, mean_periapsis = 276.59 + precession;
    const double node = 168.66925 + 0.628808 * sine(pole_angle);
    // The Sun pulls on the orbit's shape according to the periapsis's angle from Saturn's orbital plane.
    const double from_plane = mean_periapsis - node - 4.6, from_plane_in_1890 = 102.8623;
    const double periapsis = mean_periapsis + 0.37515 * (sine(2 * from_plane) - sine(2 * from_plane_in_1890));
    const double longitude = 261.1582 + 22.57697855 * days + 0.074025 * sine(pole_angle);
    return from_ecliptic_1950(kepler_position((KeplerElements){
        .semi_major_axis = 1221870,
        .eccentricity = 0.029092 + 0.00019048 * (cosine(2 * from_plane) - cosine(2 * from_plane_in_1890)),
        .inclination_deg = 27.45141 + 0.295999 * cosine(pole_angle),
        .ascending_node_deg = node,
        .periapsis_deg = periapsis - node,
        .mean_anomaly_deg = longitude - periapsis,
    }));
}

static Vec3 moon_offset_km(double tt_days) {
    double state[2][3];
    eraMoon98(ERFA_DJ00, tt_days, state);
    return vec_scale(from_z_up(state[0]), AU_KM);
}

RealBody planet_of(RealBody body) {
    if (body < REAL_MOON)
        return body;
    return body == REAL_MOON ? REAL_EARTH : body == REAL_TITAN ? REAL_SATURN : REAL_JUPITER;
}

Vec3 satellite_offset_km(RealBody body, double tt_days) {
    if (body < REAL_MOON)
        return (Vec3){0};
    if (body == REAL_MOON)
        return moon_offset_km(tt_days);
    return body == REAL_TITAN ? titan_offset_km(tt_days) : galilean_offset_km(body, tt_days);
}
