#include "raster/programs.h"

#include "base/memory.h"
#include "base/paths.h"
#include "gpu/program.h"
#include "raster/mesh.h"
#include "raster/three_source.h"

typedef struct {
    const char *paths[2]; // Vertex, then fragment.
    const char *definitions;
    bool from_user;
} Recipe;

static bool read_built_in(ShaderSource *source, const char *name, const char *definitions, Error *error) {
    char *relative = string_format("raster_shaders/%s", name), *path = data_path(relative);
    char *header = string_format("#version 430 core\n#define MAX_OCCLUDERS %d\n%s", MAX_BODIES, definitions);
    shader_source_append(source, header);
    const bool done = shader_source_append_file(source, path, error);
    free(header);
    free(path);
    free(relative);
    return done;
}

static bool read_stage(ShaderSource *source, const Recipe *recipe, int stage, FileSet *files, Error *error) {
    const char *path = recipe->paths[stage];
    if (recipe->from_user)
        file_set_add(files, path);
    const bool done = recipe->from_user
                          ? three_source_read(source, path, stage == 0, recipe->definitions, error)
                          : read_built_in(source, path, recipe->definitions, error);
    for (int i = 0; i < source->file_count; i++)
        file_set_add(files, source->files[i]);
    return done;
}

// A user's own declaration of `tangent` has no location.
static void pin_tangent(GLuint program) {
    const GLint location = glGetAttribLocation(program, "tangent");
    if (location < 0 || location == ATTRIBUTE_TANGENT)
        return;
    glBindAttribLocation(program, ATTRIBUTE_TANGENT, "tangent");
    glLinkProgram(program);
}

static GLuint compile(Programs *programs, const char *key, const Recipe *recipe, Error *error) {
    ShaderSource vertex = {0}, fragment = {0};
    FileSet files = {0};
    const bool read =
        read_stage(&vertex, recipe, 0, &files, error) && read_stage(&fragment, recipe, 1, &files, error);
    const uint64_t stamp = file_set_stamp(&files);
    const GLuint program = read ? program_link_graphics(&vertex, &fragment, error) : 0;
    file_set_add_all(&programs->watched, &files);
    if (program) {
        pin_tangent(program);
        cache_add(&programs->cache, key, (Resource){.name = program}, files, stamp);
    } else {
        file_set_destroy(&files);
    }
    shader_source_destroy(&vertex);
    shader_source_destroy(&fragment);
    return program;
}

static GLuint find_or_compile(Programs *programs, Recipe recipe, Error *error) {
    char *key = string_format("%d\n%s\n%s\n%s", recipe.from_user, recipe.paths[0], recipe.paths[1],
                              recipe.definitions);
    Resource program;
    if (!cache_find(&programs->cache, key, &program))
        program.name = compile(programs, key, &recipe, error);
    free(key);
    return program.name;
}

static void release(Resource *program) {
    glDeleteProgram(program->name);
}

Programs programs_create(void) {
    return (Programs){.cache = {.release = release, .idle_limit = 64}};
}

void programs_destroy(Programs *programs) {
    cache_destroy(&programs->cache);
    file_set_destroy(&programs->watched);
}

GLuint programs_built_in(Programs *programs, const char *vertex, const char *fragment,
                         const char *definitions, Error *error) {
    return find_or_compile(programs, (Recipe){{vertex, fragment}, definitions, false}, error);
}

GLuint programs_user(Programs *programs, const UserShader *shader, Error *error) {
    const char *definitions = shader->blending == BLENDING_NONE ? "#define PENUMBRA_OPAQUE\n" : "";
    return find_or_compile(programs, (Recipe){{shader->vertex, shader->fragment}, definitions, true}, error);
}
