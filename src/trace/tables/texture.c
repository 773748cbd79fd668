#include "trace/tables/texture.h"

void texture_renew(GLuint *texture, TextureShape shape) {
    glDeleteTextures(1, texture);
    glGenTextures(1, texture);
    glBindTexture(shape.target, *texture);
    if (shape.target == GL_TEXTURE_2D)
        glTexStorage2D(shape.target, 1, shape.format, shape.width, shape.height);
    else
        glTexStorage3D(shape.target, 1, shape.format, shape.width, shape.height, shape.depth);
    const GLint filter = shape.format == GL_RG32UI || shape.format == GL_R32UI ? GL_NEAREST : GL_LINEAR;
    glTexParameteri(shape.target, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
    glTexParameteri(shape.target, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
    glTexParameteri(shape.target, GL_TEXTURE_MIN_FILTER, filter);
    glTexParameteri(shape.target, GL_TEXTURE_MAG_FILTER, filter);
    glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
    glPixelStorei(GL_UNPACK_ROW_LENGTH, 0);
}

void texture_bind(int unit, GLenum target, GLuint texture) {
    glActiveTexture(GL_TEXTURE0 + (GLenum)unit);
    glBindTexture(target, texture);
    glBindSampler((GLuint)unit, 0);
    glActiveTexture(GL_TEXTURE0);
}

void texture_bind_as_image(int unit, GLenum format, GLuint texture) {
    glBindImageTexture((GLuint)unit, texture, 0, GL_TRUE, 0, GL_READ_ONLY, format);
}
