// What a renderer puts in a pixel. Every pass is averaged over the pixel and is 0 where nothing is hit.
// Rings count as hit between their edges, whatever their opacity, and their normal faces the camera.
// The Sun counts as a surface, with albedo 0 and sunlight 1.
#pragma once

typedef enum { PASS_BEAUTY, PASS_MASK, PASS_ALBEDO, PASS_NORMAL, PASS_DEPTH, PASS_SUNLIGHT, PASS_COUNT } Pass;

static inline const char *pass_name(Pass pass) {
    static const char *const names[PASS_COUNT] = {"beauty", "mask", "albedo", "normal", "depth", "sunlight"};
    return names[pass];
}
