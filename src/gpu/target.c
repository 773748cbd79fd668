#include "gpu/target.h"

static GLuint attach_renderbuffer(TargetShape shape, GLenum format, GLenum attachment) {
    GLuint renderbuffer = 0;
    glGenRenderbuffers(1, &renderbuffer);
    glBindRenderbuffer(GL_RENDERBUFFER, renderbuffer);
    glRenderbufferStorageMultisample(GL_RENDERBUFFER, shape.samples, format, shape.width, shape.height);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, attachment, GL_RENDERBUFFER, renderbuffer);
    return renderbuffer;
}

static GLuint attach_texture(TargetShape shape) {
    GLuint texture = 0;
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexStorage2D(GL_TEXTURE_2D, 1, shape.format, shape.width, shape.height);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0);
    return texture;
}

static bool same_shape(TargetShape a, TargetShape b) {
    return a.width == b.width && a.height == b.height && a.format == b.format && a.samples == b.samples &&
           a.depth == b.depth;
}

void target_bind(Target *target, TargetShape shape) {
    if (target->framebuffer && same_shape(target->shape, shape)) {
        glBindFramebuffer(GL_FRAMEBUFFER, target->framebuffer);
        return;
    }
    target_destroy(target);
    target->shape = shape;
    glGenFramebuffers(1, &target->framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, target->framebuffer);
    if (shape.samples)
        target->color_samples = attach_renderbuffer(shape, shape.format, GL_COLOR_ATTACHMENT0);
    else
        target->texture = attach_texture(shape);
    if (shape.depth)
        target->depth_samples = attach_renderbuffer(shape, GL_DEPTH_COMPONENT24, GL_DEPTH_ATTACHMENT);
}

void target_destroy(Target *target) {
    glDeleteFramebuffers(1, &target->framebuffer);
    glDeleteTextures(1, &target->texture);
    glDeleteRenderbuffers(1, &target->color_samples);
    glDeleteRenderbuffers(1, &target->depth_samples);
    *target = (Target){0};
}
