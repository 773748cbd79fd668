#include "gpu/pair.h"

#include "base/memory.h"
#include "gpu/context.h"

#include <pthread.h>

typedef struct {
    GpuTask task;
    GpuContext *gpu;
    bool done;
    Error error;
} Helper;

static void *help(void *argument) {
    Helper *helper = argument;
    gpu_context_make_current(helper->gpu);
    helper->done = memory_guard(helper->task.work, helper->task.arguments, &helper->error);
    glFinish();
    gpu_context_release(helper->gpu);
    return NULL;
}

bool gpu_run_pair(GpuTask here, GpuTask beside, Error *error) {
    Helper helper = {.task = beside, .gpu = gpu_context_create_twin()};
    glFinish(); // Only then is another context sure to see this one's objects whole.
    pthread_t thread;
    if (!helper.gpu || pthread_create(&thread, NULL, help, &helper) != 0) {
        gpu_context_destroy(helper.gpu);
        return here.work(here.arguments, error) && beside.work(beside.arguments, error);
    }
    const bool done = memory_guard(here.work, here.arguments, error); // No jump may pass the join.
    pthread_join(thread, NULL);
    gpu_context_destroy(helper.gpu);
    if (done && !helper.done)
        *error = helper.error;
    return done && helper.done;
}
