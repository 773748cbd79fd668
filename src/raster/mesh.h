// The meshes of three.js, vertex for vertex: the looks depend on how they are cut.
#pragma once

#include "raster/cache.h"

enum { ATTRIBUTE_POSITION, ATTRIBUTE_NORMAL, ATTRIBUTE_UV, ATTRIBUTE_TANGENT };

Cache mesh_cache_create(void);

// Radius 1, with the poles on y and the middle of the map at +x.
Resource mesh_sphere(Cache *meshes, int segments);

// In the xy plane: an annulus that faces +z, then one that faces -z. u runs outwards and v is 0.
Resource mesh_rings(Cache *meshes, double inner, double outer);

// Three lines of length 1 from the origin, each with its direction as its normal.
Resource mesh_axes(Cache *meshes);
