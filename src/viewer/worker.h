// A thread that serves only the latest request, so that the window never waits for it. It sleeps when it has
// nothing to do.
#pragma once

#include "gpu/context.h"
#include "viewer/request.h"

typedef struct Worker Worker;

// The functions run on the worker's thread.
typedef struct {
    bool needs_gpu; // A context of its own, which is current throughout.
    int device;
    void *state; // The worker frees it.
    void (*serve)(Worker *worker, void *state, const Request *request);
    void (*finish)(void *state); // May be NULL.
} Trade;

// `wake` is called from the worker's thread after each picture. Fails if the GPU cannot be had.
Worker *worker_start(Trade trade, void (*wake)(void), Error *error);

// Waits for the work in hand to notice. Safe on NULL.
void worker_stop(Worker *worker);

const GpuDevice *worker_device(const Worker *worker);

// Copies the request, and drops any that is still waiting.
void worker_submit(Worker *worker, const Request *request);

// The latest picture that has not been taken, for the caller to release; else NULL.
Picture *worker_take(Worker *worker);

// For `serve`: whether it should return, and its way to hand over a picture.
bool worker_superseded(Worker *worker);
void worker_publish(Worker *worker, Picture *picture);
