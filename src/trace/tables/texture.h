// The tracer's textures: one level, clamped, and filtered linearly unless they hold integers.
#pragma once

#include "gpu/context.h"

typedef struct {
    GLenum target, format;
    int width, height, depth;
} TextureShape;

// Replaces `*texture`, which may be 0, and leaves the new one bound for tightly packed uploads.
void texture_renew(GLuint *texture, TextureShape shape);

void texture_bind(int unit, GLenum target, GLuint texture);
void texture_bind_as_image(int unit, GLenum format, GLuint texture);
