// Two pieces of work at once, for a driver that compiles on the thread that asks.
#pragma once

#include "base/error.h"

typedef struct {
    bool (*work)(void *arguments, Error *error);
    void *arguments;
} GpuTask;

// `beside` gets a thread, and a context that shares the current one's objects but none of its bindings. Where
// there can be no such context, it runs after `here`.
bool gpu_run_pair(GpuTask here, GpuTask beside, Error *error);
