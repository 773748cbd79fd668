// The kernels compiled so far, so that going back to an earlier scene or pass costs nothing.
#pragma once

#include "gpu/context.h"

enum { KERNEL_CACHE_SIZE = 48 };

typedef struct {
    uint64_t key, last_use;
    GLuint program;
    bool warm;               // It has been dispatched, which is when drivers really compile it.
    double seconds_per_path; // The latest estimate; 0 until it has traced a picture.
} CachedKernel;

// Start from {0}.
typedef struct {
    CachedKernel kernels[KERNEL_CACHE_SIZE];
    uint64_t uses;
} KernelCache;

// That of a bundled file, specialised by `definitions`. The least recently used makes room.
CachedKernel *kernel_cache_place(KernelCache *cache, const char *file, const char *definitions);

// Gives it its program, if it has none yet. Two threads may each compile one.
bool kernel_compile(CachedKernel *kernel, const char *file, const char *definitions, Error *error);

void kernel_cache_destroy(KernelCache *cache);
