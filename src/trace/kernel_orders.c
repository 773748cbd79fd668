#include "trace/kernel_orders.h"

#include "base/memory.h"
#include "gpu/pair.h"
#include "trace/device_film.h"
#include "trace/dispatch.h"

CachedKernel *kernel_orders_add(KernelOrders *orders, KernelCache *cache, const char *file,
                                char *definitions) {
    CachedKernel *kernel = kernel_cache_place(cache, file, definitions);
    if (kernel->warm)
        free(definitions);
    else
        orders->orders[orders->count++] = (KernelOrder){kernel, file, definitions};
    return kernel;
}

static void dispatch_no_samples(GLuint program) {
    const float no_stars[FILM_BLOCK_PIXELS][3] = {0};
    Film film = film_create(frame_whole(FILM_BLOCK_SIDE, FILM_BLOCK_SIDE));
    DeviceFilm device_film = device_film_create(&film, 1, no_stars[0], NULL);
    Dispatch *dispatch = allocate(1, sizeof *dispatch);
    dispatch->job_count = 1;
    device_film_bind(&device_film);
    glUseProgram(program);
    dispatch_start(dispatch, 1);
    dispatch_await(dispatch, &(TraceStatistics){0});
    dispatch_destroy(dispatch);
    free(dispatch);
    device_film_destroy(&device_film);
    film_destroy(&film);
}

typedef struct {
    const KernelOrders *all;
    int first, end;
} Share;

static bool fill_share(void *argument, Error *error) {
    const Share *share = argument;
    share->all->bind(share->all->scene);
    for (const KernelOrder *order = share->all->orders + share->first;
         order < share->all->orders + share->end; order++) {
        if (!kernel_compile(order->kernel, order->file, order->definitions, error))
            return false;
        dispatch_no_samples(order->kernel->program);
    }
    return gpu_check("compiling", error);
}

// llvmpipe makes machine code for each context apart, but finds the other context's in its cache on disk.
bool kernel_orders_fill(KernelOrders *orders, Error *error) {
    Share first = {orders, 0, 1}, rest = {orders, 1, orders->count}, all = {orders, 0, orders->count};
    const bool pairs = orders->count > 1 && gpu_current_device().software;
    const bool done =
        (!pairs || gpu_run_pair((GpuTask){fill_share, &first}, (GpuTask){fill_share, &rest}, error)) &&
        fill_share(&all, error);
    for (int i = 0; i < orders->count; i++) {
        orders->orders[i].kernel->warm = done;
        free(orders->orders[i].definitions);
    }
    return done;
}
