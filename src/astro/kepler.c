#include "astro/kepler.h"

// Kepler's function is convex from 0 to pi, so from pi Newton's method descends to the root for any ellipse.
static double eccentric_anomaly_rad(double mean_anomaly_rad, double eccentricity) {
    const double mean = fabs(mean_anomaly_rad);
    double anomaly = PI;
    for (int i = 0; i < 100; i++) {
        const double step =
            (anomaly - eccentricity * sin(anomaly) - mean) / (1 - eccentricity * cos(anomaly));
        anomaly -= step;
        if (step < 1e-15)
            break;
    }
    return copysign(anomaly, mean_anomaly_rad);
}

Vec3 kepler_position(KeplerElements elements) {
    const Mat3 axes = MAT3_IDENTITY;
    const double e = elements.eccentricity;
    const double anomaly = eccentric_anomaly_rad(radians(remainder(elements.mean_anomaly_deg, 360)), e);
    Vec3 position = {cos(anomaly) - e, 0, -sqrt(1 - e * e) * sin(anomaly)};
    position = vec_rotated(position, axes.y, radians(elements.periapsis_deg));
    position = vec_rotated(position, axes.x, radians(elements.inclination_deg));
    position = vec_rotated(position, axes.y, radians(elements.ascending_node_deg));
    return vec_scale(position, elements.semi_major_axis);
}
