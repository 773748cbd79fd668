// The uniforms of a user's shader: three.js's own, those of Lee's looks, and those that the scene gives.
#pragma once

#include "raster/placement.h"

// Whether each value that the scene gives, and each that is filled in, suits its declaration.
bool user_uniforms_check(GLuint program, const UserShader *shader, Error *error);

// For the current program. Binds textures from unit 0, each with `sampler`. A uniform that nothing gives a
// value is zero, as in three.js.
void user_uniforms_set(const Plan *plan, const Subject *subject, const Draw *draw, const Placement *placement,
                       GLuint sampler);
