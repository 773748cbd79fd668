// The scene as the host packed it. The counts and HAS_ switches are defined for each scene.
#include "../layout.h"
#include "../physics/math.glsl"

// clang-format off
layout(std140, binding = BINDING_VIEW) uniform View { GpuView view_block; };
layout(std140, binding = BINDING_BODIES) BODY_STORAGE Bodies { GpuBody body_table[max(BODY_COUNT, 1)]; };
layout(std140, binding = BINDING_SHELLS) SHELL_STORAGE Shells { GpuShell shell_table[max(SHELL_COUNT, 1)]; };
layout(std140, binding = BINDING_RINGS) RING_STORAGE Rings { GpuRing ring_table[max(RING_COUNT, 1)]; };
layout(std140, binding = BINDING_OCCLUDERS) OCCLUDER_STORAGE Occluders {
    GpuOccluder occluder_table[max(OCCLUDER_COUNT, 1)];
};
layout(std140, binding = BINDING_TERRAINS) uniform Terrains { GpuTerrain terrain_table[max(TERRAIN_COUNT, 1)]; };
// clang-format on

// Inside a loop or a branch, llvmpipe reads a buffer lane by lane, even at a constant index. So for it, short
// tables are copied into variables before the loop begins, and an entry is picked by comparing indices. A
// real GPU would spill registers to hold them, and reads them in place.
#define HELD_BODIES 6

#if HOLDS_TABLES
GpuView view;
GpuBody held_bodies[clamp(BODY_COUNT, 1, HELD_BODIES)];
vec4 held_bounds[max(BODY_COUNT, 1)];
GpuShell held_shell;
GpuRing held_ring;
GpuOccluder held_occluder;
GpuTerrain held_terrains[clamp(TERRAIN_COUNT, 1, HELD_BODIES)];
#define bounds_at(i) held_bounds[i]
#else
#define view view_block
#define held_shell shell_table[0]
#define held_ring ring_table[0]
#define held_occluder occluder_table[0]
#define bounds_at(i) vec4(body_table[i].centre, body_table[i].bounds_squared)
#endif

// The iterations of loops that this invocation has spent in marches over weather and terrain.
int march_work = 0;

// EACH_BODY(ACTION) is ACTION(0) ACTION(1) and so on: a loop that is sure to be unrolled.
#define HOLD_BOUNDS(i) held_bounds[i] = vec4(body_table[i].centre, body_table[i].bounds_squared);

void hold_tables() {
#if HOLDS_TABLES
    EACH_BODY(HOLD_BOUNDS)
    view = view_block;
    for (int i = 0; i < held_bodies.length(); i++)
        held_bodies[i] = body_table[i];
    held_shell = shell_table[0];
    held_ring = ring_table[0];
    held_occluder = occluder_table[0];
    for (int i = 0; i < held_terrains.length(); i++)
        held_terrains[i] = terrain_table[i];
#endif
}

GpuBody body_at(int index) {
#if HOLDS_TABLES && BODY_COUNT <= HELD_BODIES
    GpuBody body = held_bodies[0];
    for (int i = 1; i < BODY_COUNT; i++)
        if (i == index)
            body = held_bodies[i];
    return body;
#else
    return body_table[BODY_COUNT > 1 ? max(index, 0) : 0];
#endif
}

GpuTerrain terrain_at(int index) {
#if HOLDS_TABLES && TERRAIN_COUNT <= HELD_BODIES
    GpuTerrain terrain = held_terrains[0];
    for (int i = 1; i < TERRAIN_COUNT; i++)
        if (i == index)
            terrain = held_terrains[i];
    return terrain;
#else
    return terrain_table[TERRAIN_COUNT > 1 ? max(index, 0) : 0];
#endif
}

bool has_terrain(GpuBody body) {
    return TERRAIN_COUNT > 0 && (TERRAIN_COUNT == BODY_COUNT || body.terrain != NOTHING);
}

mat2x3 stretch_of(GpuBody body) {
    return mat2x3(body.stretch, body.second_stretch);
}

mat2x3 stretch_of(GpuOccluder occluder) {
    return mat2x3(occluder.stretch, occluder.second_stretch);
}

// A body with no occluders has its first one past the last of all, which is past a full table.
GpuOccluder occluder_at(int index) {
    return OCCLUDER_COUNT > 1 ? occluder_table[min(index, OCCLUDER_COUNT - 1)] : held_occluder;
}

GpuAirComponent component_at(int shell, int index) {
    return SHELL_COUNT > 1 ? shell_table[shell].components[index] : held_shell.components[index];
}

GpuCloudLayer layer_at(int shell, int index) {
#if HOLDS_TABLES && SHELL_COUNT <= 1
    GpuCloudLayer layer = held_shell.layers[0];
    for (int i = 1; i < CLOUD_LAYER_COUNT; i++)
        if (i == index)
            layer = held_shell.layers[i];
    return layer;
#else
    return shell_table[SHELL_COUNT > 1 ? shell : 0].layers[index];
#endif
}

GpuRing ring_at(int index) {
    return RING_COUNT > 1 ? ring_table[max(index, 0)] : held_ring;
}

int shell_of(GpuBody body) {
    return SHELL_COUNT > 1 ? max(body.shell, 0) : 0;
}

// The sine of the Sun's elevation.
float sun_height(GpuBody body, vec3 offset) {
    return dot(offset, body.to_sun) *
           inversesqrt(max(length_squared(offset) * length_squared(body.to_sun), TINY));
}

// Roughly, the share of the day's skylight that is left. The Earth's twilight fades by a factor of e as the
// Sun sinks a degree and a half, and that angle goes as the root of the air's height.
float twilight_share(GpuBody body, vec3 offset) {
    const float FADES_PER_GRAZING_ANGLE = 7.0;
    return exp(min(sun_height(body, offset), 0.0) * FADES_PER_GRAZING_ANGLE *
               inversesqrt(max(body.top_lift, 1e-4)));
}

// Into axes in which `meridian` is +X and `pole` is +Y.
vec3 to_local(vec3 v, vec3 meridian, vec3 pole) {
    return vec3(dot(v, meridian), dot(v, pole), dot(v, cross(meridian, pole)));
}

vec4 read_map(sampler2D atlas, vec4 place, vec2 coordinates) {
    return textureLod(atlas, coordinates * place.xy + place.zw, 0.0);
}
