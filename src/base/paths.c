#include "base/paths.h"

#include "base/text.h"

#include <stdlib.h>
#include <string.h>

static char *installed_data_folder(void) {
    char *program = realpath("/proc/self/exe", NULL);
    char *guess = program ? path_beside(program, PENUMBRA_INSTALLED_DATA) : NULL;
    char *folder = guess ? realpath(guess, NULL) : NULL;
    free(program);
    free(guess);
    return folder;
}

char *data_path(const char *relative_path) {
    char *installed = installed_data_folder();
    char *path = string_format("%s/%s", installed ? installed : PENUMBRA_SOURCE_DATA, relative_path);
    free(installed);
    return path;
}

char *path_beside(const char *file, const char *path) {
    const char *slash = strrchr(file, '/');
    if (path[0] == '/' || !slash)
        return string_copy(path);
    return string_format("%.*s/%s", (int)(slash - file), file, path);
}

const char *path_extension(const char *path) {
    const char *dot = strrchr(path, '.');
    return dot && !strchr(dot, '/') ? dot : "";
}

char *path_stem(const char *path) {
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
    return string_format("%.*s", (int)(strlen(name) - strlen(path_extension(name))), name);
}
