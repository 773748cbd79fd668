// A scene in the form that the kernels read. No GL here.
#pragma once

#include "scene/lens.h"
#include "trace/pack/floats.h"
#include "trace/tables/atlas.h"
#include "trace/tables/refraction.h"

// Further occluders with air cast the plain shadow of their ground.
enum { MAX_REFRACTIONS = 32 };

// In the air of further bodies, rays are straight.
enum { MAX_BENDINGS = 16 };

// What the kernel is specialised to. llvmpipe runs both sides of every branch, so code that a scene does not
// need must not be compiled at all.
typedef struct {
    int body_count, shell_count, ring_count, occluder_count;
    int air_component_count, air_scatterer_count, cloud_layer_count; // The most on any one body.
    bool maps[MAP_KIND_COUNT];
    bool regolith, giants, seasons, boulders, ring_dust, refraction, cloud_detail, control_variate;
    int short_axis_count, terrain_count;
    bool terrain_detail, terrain_shadows, rough_occluders, scouts;
    bool bending, air_profiles, air_phase_tables;
    bool phase_tables;  // Of clouds or rings.
    bool shaded_camera; // It is in air, and a body hides the Sun from it.
    bool whole_peaks;   // Some cloud has a tabulated phase function that is never truncated.
    bool overlaps;      // Some body has more than one occluder.
    bool bare_bodies;   // Some have rings, or neither air nor clouds.
    bool exact;         // By the scene, or by one of its layers.
    bool calibrated;    // The camera may see a body that is, and nothing is exact.
    bool uses_model;    // Of indirect light, which has tables of its own.
    bool sees_sun, sun_pattern, granules, corona, stars;
} Features;

typedef struct {
    bool for_software; // Of the driver: the one member that packing reads. See kernels/scene/tables.glsl too.
    Features features;
    Lens lens; // Its lengths are in the kernels' unit.
    GpuView view;
    GpuBody bodies[MAX_BODIES];
    bool is_calibrated[MAX_BODIES]; // Its indirect light is smooth, and slow to trace.
    GpuShell shells[MAX_BODIES];
    GpuRing rings[MAX_BODIES];
    GpuTerrain terrains[MAX_TERRAINS];
    GpuOccluder occluders[MAX_BODIES * MAX_BODIES];
    // What the tables are built from: an Air for each shell, and a Refraction for each row.
    Air airs[MAX_BODIES];
    Refraction refractions[MAX_REFRACTIONS];
    int refraction_count;
    Bending bendings[MAX_BENDINGS];
    int bending_count;
    double widest_bend_rad;
} PackedScene;

// The radius of a sphere about the Sun that holds all that may be seen of it, through air too.
static inline double packed_sun_reach(const PackedScene *packed, bool with_corona) {
    return packed->view.sun_radius * (with_corona ? CORONA_EXTENT_RADII : 1) +
           1.1 * packed->widest_bend_rad * vec_length(vec_of(packed->view.sun_centre));
}
