// A framebuffer to draw into: a texture, or multisampled storage to be resolved into one.
#pragma once

#include "gpu/context.h"

typedef struct {
    int width, height;
    GLenum format;
    int samples; // 0 for a texture.
    bool depth;
} TargetShape;

// Start from {0}.
typedef struct {
    TargetShape shape;
    GLuint framebuffer, texture, color_samples, depth_samples;
} Target;

// Binds it for drawing and reading, making it anew if its shape has changed.
void target_bind(Target *target, TargetShape shape);
void target_destroy(Target *target);
