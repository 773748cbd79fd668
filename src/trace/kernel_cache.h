// The kernels compiled so far, so that going back to an earlier scene or pass costs nothing.
#pragma once

#include "gpu/context.h"
#include "trace/tracer.h"

enum { KERNEL_CACHE_SIZE = 32 };

typedef struct {
    uint64_t key;
    GLuint program;
    double seconds_per_path; // The latest estimate; 0 until the kernel has run.
} Kernel;

// Start from {0}.
typedef struct {
    Kernel kernels[KERNEL_CACHE_SIZE];
    int next_slot;
} KernelCache;

// The kernel for the settings' pass, specialised by `definitions`. NULL on failure.
Kernel *kernel_cache_get(KernelCache *cache, const TraceSettings *settings, const char *definitions,
                         Error *error);

void kernel_cache_destroy(KernelCache *cache);
