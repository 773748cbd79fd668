// An OpenGL 4.3 core context with no window, and what is known about the device behind any context.
#pragma once

#include "base/error.h"

#include <glad/gl.h>

enum { GPU_DEFAULT_DEVICE = -1, GPU_MAX_DEVICES = 32 };

typedef struct {
    char name[256], vendor[128], driver[256];
    bool software;
    int max_texture_px;
} GpuDevice;

typedef struct GpuContext GpuContext;

// Makes the context current. The default device is the one that CUDA_VISIBLE_DEVICES allots, or else the
// first that works, hardware before software; a device that had to be passed over gets a notice.
GpuContext *gpu_context_create(int device_index, Error *error);
void gpu_context_destroy(GpuContext *gpu);

struct GLFWwindow;

// The same on a window's device, sharing its objects. Like any context that GLFW has made, which the other
// function falls back on where there is no EGL, only the main thread may create and destroy it.
GpuContext *gpu_context_create_sharing(struct GLFWwindow *window, Error *error);

// One that shares the current context's objects, and is not made current. NULL unless that one is EGL's.
GpuContext *gpu_context_create_twin(void);

// Sets GLFW's hints for a window with such a context. `robustness` is a value of GLFW_CONTEXT_ROBUSTNESS.
void gpu_hint_window(int robustness);

// To hand a context to another thread, the one releases it and the other makes it current.
void gpu_context_release(GpuContext *gpu);
void gpu_context_make_current(GpuContext *gpu);

// From now on, no context is made with GLFW.
void gpu_use_only_egl(void);

// Whether EGL lists any device that is not software.
bool gpu_has_hardware(void);

// A driver that cannot be loaded for want of memory looks like one that is missing. This tells them apart.
enum { GPU_DRIVER_MB = 400 }; // Mesa with LLVM maps 250 MB before it draws.
bool gpu_check_room_for_driver(Error *error);

// In the order of `device_index`; one that cannot run OpenGL 4.3 has a `max_texture_px` of 0 and the
// reason as its `driver`. Leaves no context current.
int gpu_list_devices(GpuDevice devices[GPU_MAX_DEVICES]);

// Of the current context, which may be a window's.
GpuDevice gpu_current_device(void);

// Fails if the context was lost, ran out of memory or was misused since the last check.
bool gpu_check(const char *activity, Error *error);
