// The kernels that a scene needs, made ready together so that two may compile at once.
#pragma once

#include "trace/kernel_cache.h"

enum { MOST_KERNEL_ORDERS = 3 };

typedef struct {
    CachedKernel *kernel;
    const char *file;
    char *definitions;
} KernelOrder;

typedef struct {
    void (*bind)(const void *scene); // A driver may compile a kernel anew for each set of textures.
    const void *scene;
    int count;
    KernelOrder orders[MOST_KERNEL_ORDERS];
} KernelOrders;

// The largest comes first. It takes over `definitions`.
CachedKernel *kernel_orders_add(KernelOrders *orders, KernelCache *cache, const char *file,
                                char *definitions);

// Compiles each, and dispatches it once: drivers put off the real work until then, and it would be counted as
// tracing.
bool kernel_orders_fill(KernelOrders *orders, Error *error);
