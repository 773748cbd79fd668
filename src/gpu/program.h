// Linked programs. Each function returns 0 on failure, with a message that names the file and line.
#pragma once

#include "gpu/context.h"
#include "gpu/source.h"

// Each source starts with its own #version line.
GLuint program_link_graphics(const ShaderSource *vertex, const ShaderSource *fragment, Error *error);

// From files, compiled as GLSL 4.30 after `definitions`, which is whole lines or NULL.
GLuint program_load_graphics(const char *vertex_path, const char *fragment_path, const char *definitions,
                             Error *error);
GLuint program_load_compute(const char *path, const char *definitions, Error *error);
