#include "viewer/worker.h"

#include "base/memory.h"

#include <pthread.h>

// Drivers' shader compilers recurse deeply, and some systems give a thread little.
enum { STACK_BYTES = 16 << 20 };

struct Worker {
    Trade trade;
    void (*wake)(void);
    pthread_t thread;
    GpuDevice device;
    Error error;

    pthread_mutex_t lock; // Over all that follows.
    pthread_cond_t changed;
    bool started, stopping;
    Request *waiting;
    Picture *published;
};

static Request *await_request(Worker *worker) {
    pthread_mutex_lock(&worker->lock);
    while (!worker->waiting && !worker->stopping)
        pthread_cond_wait(&worker->changed, &worker->lock);
    Request *request = worker->stopping ? NULL : worker->waiting;
    if (request)
        worker->waiting = NULL;
    pthread_mutex_unlock(&worker->lock);
    return request;
}

static void *work(void *argument) {
    Worker *worker = argument;
    const Trade *trade = &worker->trade;
    GpuContext *gpu = trade->needs_gpu ? gpu_context_create(trade->device, &worker->error) : NULL;
    if (gpu)
        worker->device = gpu_current_device();
    pthread_mutex_lock(&worker->lock);
    worker->started = true;
    worker->stopping = trade->needs_gpu && !gpu;
    pthread_cond_broadcast(&worker->changed);
    pthread_mutex_unlock(&worker->lock);

    for (Request *request = NULL; (request = await_request(worker)); request_destroy(request))
        trade->serve(worker, trade->state, request);
    if (trade->finish)
        trade->finish(trade->state);
    gpu_context_destroy(gpu);
    return NULL;
}

static void worker_destroy(Worker *worker) {
    request_destroy(worker->waiting);
    picture_release(worker->published);
    pthread_cond_destroy(&worker->changed);
    pthread_mutex_destroy(&worker->lock);
    free(worker->trade.state);
    free(worker);
}

static bool spawn(Worker *worker) {
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    const bool spawned = pthread_create(&worker->thread, &attributes, work, worker) == 0;
    pthread_attr_destroy(&attributes);
    return spawned;
}

// Making a context loads the GL's function pointers, which all threads share: hence the wait.
Worker *worker_start(Trade trade, void (*wake)(void), Error *error) {
    Worker *worker = allocate(1, sizeof *worker);
    worker->trade = trade;
    worker->wake = wake;
    pthread_mutex_init(&worker->lock, NULL);
    pthread_cond_init(&worker->changed, NULL);
    if (!spawn(worker)) {
        error_set(error, STATUS_NO_DEVICE, "cannot start a thread");
        worker_destroy(worker);
        return NULL;
    }
    pthread_mutex_lock(&worker->lock);
    while (!worker->started)
        pthread_cond_wait(&worker->changed, &worker->lock);
    const bool failed = worker->stopping;
    pthread_mutex_unlock(&worker->lock);
    if (!failed)
        return worker;
    *error = worker->error;
    worker_stop(worker);
    return NULL;
}

void worker_stop(Worker *worker) {
    if (!worker)
        return;
    pthread_mutex_lock(&worker->lock);
    worker->stopping = true;
    pthread_cond_broadcast(&worker->changed);
    pthread_mutex_unlock(&worker->lock);
    pthread_join(worker->thread, NULL);
    worker_destroy(worker);
}

const GpuDevice *worker_device(const Worker *worker) {
    return &worker->device;
}

void worker_submit(Worker *worker, const Request *request) {
    Request *copy = request_copy(request);
    pthread_mutex_lock(&worker->lock);
    Request *dropped = worker->waiting;
    worker->waiting = copy;
    pthread_cond_broadcast(&worker->changed);
    pthread_mutex_unlock(&worker->lock);
    request_destroy(dropped);
}

static Picture *exchange_published(Worker *worker, Picture *picture) {
    pthread_mutex_lock(&worker->lock);
    Picture *previous = worker->published;
    worker->published = picture;
    pthread_mutex_unlock(&worker->lock);
    return previous;
}

Picture *worker_take(Worker *worker) {
    return exchange_published(worker, NULL);
}

bool worker_superseded(Worker *worker) {
    pthread_mutex_lock(&worker->lock);
    const bool superseded = worker->waiting || worker->stopping;
    pthread_mutex_unlock(&worker->lock);
    return superseded;
}

void worker_publish(Worker *worker, Picture *picture) {
    picture_release(exchange_published(worker, picture));
    worker->wake();
}
