#include "trace/kernel_cache.h"

#include "base/hash.h"
#include "base/memory.h"
#include "base/paths.h"
#include "gpu/program.h"

#include <string.h>

CachedKernel *kernel_cache_place(KernelCache *cache, const char *file, const char *definitions) {
    const uint64_t key =
        hash_bytes(hash_bytes(HASH_START, file, strlen(file)), definitions, strlen(definitions));
    CachedKernel *kernel = &cache->kernels[0];
    for (int i = 1; i < KERNEL_CACHE_SIZE && kernel->key != key; i++)
        if (cache->kernels[i].key == key || cache->kernels[i].last_use < kernel->last_use)
            kernel = &cache->kernels[i];
    if (kernel->key != key) {
        glDeleteProgram(kernel->program);
        *kernel = (CachedKernel){.key = key};
    }
    kernel->last_use = ++cache->uses;
    return kernel;
}

bool kernel_compile(CachedKernel *kernel, const char *file, const char *definitions, Error *error) {
    if (kernel->program)
        return true;
    char *path = data_path(file);
    kernel->program = program_load_compute(path, definitions, error);
    free(path);
    if (!kernel->program)
        error->status = STATUS_NO_DEVICE;
    return kernel->program != 0;
}

void kernel_cache_destroy(KernelCache *cache) {
    for (int i = 0; i < KERNEL_CACHE_SIZE; i++)
        glDeleteProgram(cache->kernels[i].program);
}
