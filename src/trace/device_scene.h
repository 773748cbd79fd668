// A scene on the GPU: its buffers, maps and tables, and the kernel that is specialised to it.
#pragma once

#include "trace/pack/packing.h"
#include "trace/tables/ring_strips.h"

enum { TABLE_BUFFER_COUNT = BINDING_SKY_GUIDE + 1 };

// Start from {0}, on the heap.
typedef struct {
    PackedScene packed;
    GLuint buffers[TABLE_BUFFER_COUNT];
    GLenum buffer_targets[TABLE_BUFFER_COUNT];
    Atlas atlases[MAP_KIND_COUNT];
    RingStrips ring_strips;
    PhaseTables phase_tables;
    TerrainTextures terrains;
    GLuint air_tables, skylight_tables, refraction_tables, bending_tables, sun_billows, cloud_billows;
    uint64_t air_key, skylight_key, bending_key, refraction_keys[MAX_REFRACTIONS];
} DeviceScene;

// Keeps whatever still fits.
bool device_scene_load(DeviceScene *device, const Scene *scene, const Cast *cast,
                       const TraceSettings *settings, Error *error);

// Stands for all that decides the scene's light.
uint64_t device_scene_key(const DeviceScene *device);

typedef struct {
    Pass pass;
    bool shares_lanes; // Paths differ enough in length to pay for changing pixel inside the loop.
    bool is_probe;     // Only indirect light is wanted, for the calibration.
    bool is_open_sky;  // The bodies are left out.
} KernelVariant;

// The definitions that specialise any kernel to this scene, for the caller to free.
char *device_scene_definitions(const DeviceScene *device, KernelVariant variant);

void device_scene_bind(const DeviceScene *device);
void device_scene_destroy(DeviceScene *device);
