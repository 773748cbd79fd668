// The scene as the host packed it. The counts and HAS_ switches are defined for each scene.
#include "../layout.h"
#include "../physics/math.glsl"

// clang-format off
layout(std140, binding = BINDING_VIEW) uniform View { GpuView view; };
layout(std140, binding = BINDING_BODIES) BODY_STORAGE Bodies { GpuBody bodies[max(BODY_COUNT, 1)]; };
layout(std140, binding = BINDING_SHELLS) SHELL_STORAGE Shells { GpuShell shells[max(SHELL_COUNT, 1)]; };
layout(std140, binding = BINDING_RINGS) RING_STORAGE Rings { GpuRing rings[max(RING_COUNT, 1)]; };
layout(std140, binding = BINDING_OCCLUDERS) OCCLUDER_STORAGE Occluders {
    GpuOccluder occluders[max(OCCLUDER_COUNT, 1)];
};
// clang-format on

// A read at an index that all lanes share is several times faster than a gather, so small scenes get those.
GpuBody body_at(int index) {
#if BODY_COUNT <= 3
    GpuBody body = bodies[0];
    for (int i = 1; i < BODY_COUNT; i++)
        if (i == index)
            body = bodies[i];
    return body;
#else
    return bodies[max(index, 0)];
#endif
}

GpuRing ring_at(int index) {
    return rings[RING_COUNT > 1 ? max(index, 0) : 0];
}

int shell_of(GpuBody body) {
    return SHELL_COUNT > 1 ? max(body.shell, 0) : 0;
}

// Into axes in which `meridian` is +X and `pole` is +Y.
vec3 to_local(vec3 v, vec3 meridian, vec3 pole) {
    return vec3(dot(v, meridian), dot(v, pole), dot(v, cross(meridian, pole)));
}

vec4 read_map(sampler2D atlas, vec4 place, vec2 coordinates) {
    return textureLod(atlas, coordinates * place.xy + place.zw, 0.0);
}

// Tiling three-dimensional noise, evenly spread over [0, 1].
layout(binding = UNIT_BILLOWS) uniform sampler3D billow_noise;

float billows(vec3 tiles) {
    return textureLod(billow_noise, tiles, 0.0).r;
}
