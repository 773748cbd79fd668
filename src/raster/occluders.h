// Which bodies can come between a body and the Sun. No GL here.
#pragma once

#include "scene/scene.h"

// The indices of those that can hide some of the Sun from some of the body. Returns how many.
int occluders_of(const Scene *scene, int body, int occluders[MAX_BODIES]);

// The body most nearly in front of the Sun; -1 if no other is nearer than the Sun.
int occluder_nearest_sun(const Scene *scene, int body);
