#include "trace/kernel_cache.h"

#include "base/hash.h"
#include "base/memory.h"
#include "base/paths.h"
#include "gpu/program.h"

#include <string.h>

static Kernel *compile(KernelCache *cache, uint64_t key, const char *file, const char *definitions,
                       Error *error) {
    char *path = data_path(file);
    const GLuint program = program_load_compute(path, definitions, error);
    free(path);
    if (!program) {
        error->status = STATUS_NO_DEVICE;
        return NULL;
    }
    Kernel *kernel = &cache->kernels[cache->next_slot];
    cache->next_slot = (cache->next_slot + 1) % KERNEL_CACHE_SIZE;
    glDeleteProgram(kernel->program);
    *kernel = (Kernel){.key = key, .program = program};
    return kernel;
}

Kernel *kernel_cache_get(KernelCache *cache, const TraceSettings *settings, const char *definitions,
                         Error *error) {
    static const char *const beauty_files[] = {[PART_WHOLE] = "kernels/beauty.comp",
                                               [PART_OPACITY] = "kernels/opacity.comp",
                                               [PART_STARLIGHT] = "kernels/starlight.comp"};
    const char *file = settings->pass == PASS_BEAUTY ? beauty_files[settings->part] : "kernels/passes.comp";
    char *with_pass = string_format("%s#define PASS %s\n", definitions, pass_name(settings->pass));
    const uint64_t key = hash_bytes(hash_bytes(HASH_START, file, strlen(file)), with_pass, strlen(with_pass));
    Kernel *kernel = NULL;
    for (int i = 0; i < KERNEL_CACHE_SIZE; i++)
        if (cache->kernels[i].key == key)
            kernel = &cache->kernels[i];
    if (!kernel)
        kernel = compile(cache, key, file, with_pass, error);
    free(with_pass);
    return kernel;
}

void kernel_cache_destroy(KernelCache *cache) {
    for (int i = 0; i < KERNEL_CACHE_SIZE; i++)
        glDeleteProgram(cache->kernels[i].program);
}
