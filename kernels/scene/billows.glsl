// Tiling three-dimensional noise, evenly spread over [0, 1]; see src/trace/tables/billows.h.
#include "../layout.h"

// Bricks keep cells that are near in space near in memory.
ivec2 billow_texel(int side, vec3 tiles) {
    ivec3 cell = ivec3(floor(tiles * float(side))) & (side - 1);
    return ivec2(BILLOW_COLUMN(cell.x, cell.y, cell.z), BILLOW_ROW(side, cell.x, cell.y, cell.z));
}

// A texel holds the eight corners of its cell, a byte each: one read in place of a filter's eight.
float billow_value(uvec2 corners, int side, vec3 tiles) {
    vec3 within = tiles * float(side) - floor(tiles * float(side));
    const uvec4 SHIFTS = uvec4(0, 8, 16, 24);
    vec4 face =
        mix(vec4(ivec4(corners.xxxx >> SHIFTS & 255u)), vec4(ivec4(corners.yyyy >> SHIFTS & 255u)), within.z);
    vec2 edge = mix(face.xy, face.zw, within.y);
    return mix(edge.x, edge.y, within.x) * (1.0 / 255.0);
}
