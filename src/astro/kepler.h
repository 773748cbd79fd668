// Elliptical orbits. The reference plane is XZ, and an orbit with no inclination runs from +X towards -Z.
#pragma once

#include "base/vec.h"

typedef struct {
    double semi_major_axis, eccentricity;
    double inclination_deg, ascending_node_deg;
    double periapsis_deg; // From the ascending node.
    double mean_anomaly_deg;
} KeplerElements;

// From the focus.
Vec3 kepler_position(KeplerElements elements);
