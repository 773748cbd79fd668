// Which way the real bodies face.
#pragma once

#include "astro/calendar.h"
#include "astro/real_body.h"

typedef struct {
    Mat3 orientation;    // Body axes to ICRF: x is longitude 0, y the north pole, -z longitude 90 east.
    double meridian_deg; // How far it has turned about its pole: the IAU's W, or the Earth rotation angle.
} Rotation;

Rotation rotation_at(RealBody body, Epoch epoch);
