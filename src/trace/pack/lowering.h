// Chooses the terrain that a picture needs, and makes room for it. No GL here.
//
// The kernels know a body as a sphere with a shell over it. So the tracer's copy of a body with terrain
// shrinks to its lowest point, and its air, clouds and rings are restated from there, which leaves them where
// they were.
#pragma once

#include "scene/terrain/relief_cache.h"
#include "trace/pack/cast.h"
#include "trace/settings.h"

// Acquires a relief for each of the cast whose terrain could show, or could shape a shadow that does, and
// lowers that body. Release the cast whether or not this succeeds.
bool cast_lower(Cast *cast, Scene *scene, const TraceSettings *settings, Error *error);

void cast_release(Cast *cast);

// Whether terrain of this height on `occluder` would change its shadow on `receiver`.
bool terrain_shapes_shadow(const Scene *scene, const Body *occluder, double height, const Body *receiver);

// From the camera to the nearest point that terrain of that height could have.
double gap_to_ground(const Scene *scene, const Body *body, double height);
