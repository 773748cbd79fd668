#include "gpu/context.h"

#include "base/memory.h"
#include "gpu/cuda_device.h"

#define EGL_NO_X11
#include <EGL/egl.h>
#include <EGL/eglext.h>
#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>
#include <stdio.h>
#include <string.h>

struct GpuContext {
    EGLDisplay display;
    EGLContext context;
    GLFWwindow *hidden_window;
};

static bool only_egl;

void gpu_use_only_egl(void) {
    only_egl = true;
}

bool gpu_check_room_for_driver(Error *error) {
    return memory_has_room((size_t)GPU_DRIVER_MB << 20) ||
           fail_with(error, STATUS_OUT_OF_MEMORY,
                     "out of memory: the OpenGL driver needs about %d MB to start. Raise the limit on this "
                     "process (ulimit -v or -d), or the job's",
                     GPU_DRIVER_MB);
}

static bool has_extension(const char *extensions, const char *name) {
    return extensions && strstr(extensions, name);
}

static bool is_software(EGLDeviceEXT device) {
    PFNEGLQUERYDEVICESTRINGEXTPROC query =
        (PFNEGLQUERYDEVICESTRINGEXTPROC)eglGetProcAddress("eglQueryDeviceStringEXT");
    return query && has_extension(query(device, EGL_EXTENSIONS), "EGL_MESA_device_software");
}

static int cuda_ordinal(EGLDeviceEXT device) {
    PFNEGLQUERYDEVICEATTRIBEXTPROC query =
        (PFNEGLQUERYDEVICEATTRIBEXTPROC)eglGetProcAddress("eglQueryDeviceAttribEXT");
    EGLAttrib ordinal;
    return query && query(device, EGL_CUDA_DEVICE_NV, &ordinal) ? (int)ordinal : NO_CUDA_ORDINAL;
}

// GPU_DEFAULT_DEVICE if no scheduler has chosen. NVIDIA's driver starts CUDA to answer, so it is asked only
// when one has.
static int allotted_device(const EGLDeviceEXT *devices, int count) {
    const char *visible = getenv("CUDA_VISIBLE_DEVICES");
    int ordinals[GPU_MAX_DEVICES];
    for (int i = 0; i < count; i++)
        ordinals[i] = visible ? cuda_ordinal(devices[i]) : NO_CUDA_ORDINAL;
    const int allotted = cuda_allotted_device(visible, ordinals, count);
    return allotted < 0 ? GPU_DEFAULT_DEVICE : allotted;
}

// Hardware first.
static int find_devices(EGLDeviceEXT devices[GPU_MAX_DEVICES]) {
    PFNEGLQUERYDEVICESEXTPROC query = (PFNEGLQUERYDEVICESEXTPROC)eglGetProcAddress("eglQueryDevicesEXT");
    EGLDeviceEXT found[GPU_MAX_DEVICES];
    EGLint found_count = 0;
    if (!query || !query(GPU_MAX_DEVICES, found, &found_count))
        return 0;
    int count = 0;
    for (int software = 0; software <= 1; software++)
        for (int i = 0; i < found_count; i++)
            if (is_software(found[i]) == software)
                devices[count++] = found[i];
    return count;
}

// Asks to be told of a reset where the driver can, so that a lost context is an error and not a black
// picture.
static EGLContext create_core_context(EGLDisplay display, EGLContext sharing) {
    const EGLint wanted[] = {EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT, EGL_SURFACE_TYPE, 0, EGL_NONE};
    EGLConfig config = EGL_NO_CONFIG_KHR;
    EGLint config_count = 0;
    eglChooseConfig(display, wanted, &config, 1, &config_count);
    const EGLint strategies[] = {EGL_LOSE_CONTEXT_ON_RESET, EGL_NO_RESET_NOTIFICATION};
    EGLContext context = EGL_NO_CONTEXT;
    for (int i = 0; i < COUNT_OF(strategies) && context == EGL_NO_CONTEXT; i++) {
        const EGLint attributes[][2] = {
            {EGL_CONTEXT_MAJOR_VERSION, 4},
            {EGL_CONTEXT_MINOR_VERSION, 3},
            {EGL_CONTEXT_OPENGL_PROFILE_MASK, EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT},
            {EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY, strategies[i]},
            {EGL_NONE, EGL_NONE}};
        context = eglCreateContext(display, config, sharing, (const EGLint *)attributes);
    }
    return context;
}

static GpuContext *open_egl(EGLenum platform, void *device, Error *error) {
    GpuContext *gpu = allocate(1, sizeof *gpu);
    gpu->display = eglGetPlatformDisplay(platform, device, NULL);
    const char *cause = NULL;
    if (!eglInitialize(gpu->display, NULL, NULL) || !eglBindAPI(EGL_OPENGL_API))
        cause = "its driver does not start";
    else if ((gpu->context = create_core_context(gpu->display, EGL_NO_CONTEXT)) == EGL_NO_CONTEXT)
        cause = "its driver has no OpenGL 4.3";
    else if (!eglMakeCurrent(gpu->display, EGL_NO_SURFACE, EGL_NO_SURFACE, gpu->context) ||
             !gladLoadGL((GLADloadfunc)eglGetProcAddress))
        cause = "its driver cannot draw without a window";
    if (!cause)
        return gpu;
    if (gpu_check_room_for_driver(error))
        error_set(error, STATUS_NO_DEVICE, "%s", cause);
    gpu_context_destroy(gpu);
    return NULL;
}

void gpu_hint_window(int robustness) {
    glfwDefaultWindowHints();
    glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, 4);
    glfwWindowHint(GLFW_CONTEXT_VERSION_MINOR, 3);
    glfwWindowHint(GLFW_OPENGL_PROFILE, GLFW_OPENGL_CORE_PROFILE);
    glfwWindowHint(GLFW_CONTEXT_ROBUSTNESS, robustness);
    glfwWindowHint(GLFW_DEPTH_BITS, 0);
    glfwWindowHint(GLFW_STENCIL_BITS, 0);
}

// Contexts that share must agree on what a reset does.
static GpuContext *open_hidden_window(GLFWwindow *sharing) {
    if (only_egl || !glfwInit())
        return NULL;
    gpu_hint_window(sharing ? glfwGetWindowAttrib(sharing, GLFW_CONTEXT_ROBUSTNESS) : GLFW_NO_ROBUSTNESS);
    glfwWindowHint(GLFW_VISIBLE, GLFW_FALSE);
    GLFWwindow *window = glfwCreateWindow(1, 1, "Penumbra", NULL, sharing);
    if (!window)
        return NULL;
    glfwMakeContextCurrent(window);
    gladLoadGL(glfwGetProcAddress);
    GpuContext *gpu = allocate(1, sizeof *gpu);
    gpu->hidden_window = window;
    return gpu;
}

// For systems whose EGL lists no devices.
static GpuContext *open_unlisted(Error *error) {
    GpuContext *gpu = open_egl(EGL_PLATFORM_SURFACELESS_MESA, EGL_DEFAULT_DISPLAY, error);
    if (!gpu && gpu_check_room_for_driver(error) && !(gpu = open_hidden_window(NULL)))
        error_set(error, STATUS_NO_DEVICE,
                  "no device offers OpenGL 4.3. Install your GPU's driver, or Mesa to render on the CPU "
                  "(libegl-mesa0 and libgl1-mesa-dri on Debian and Ubuntu)");
    return gpu;
}

static GpuContext *open_first_working(EGLDeviceEXT *devices, int count, Error *error) {
    for (int i = 0; i < count; i++) {
        GpuContext *gpu = open_egl(EGL_PLATFORM_DEVICE_EXT, devices[i], error);
        if (gpu || error->status == STATUS_OUT_OF_MEMORY)
            return gpu;
        notice("passing over device %d: %s", i, error->message);
    }
    return open_unlisted(error);
}

GpuContext *gpu_context_create(int device_index, Error *error) {
    EGLDeviceEXT devices[GPU_MAX_DEVICES];
    const int count = find_devices(devices);
    if (device_index == GPU_DEFAULT_DEVICE)
        device_index = allotted_device(devices, count);
    if (device_index == GPU_DEFAULT_DEVICE || (device_index == 0 && count == 0))
        return open_first_working(devices, count, error);
    if (device_index < 0 || device_index >= count) {
        error_set(error, STATUS_NO_DEVICE, "there is no device %d; `penumbra info` lists them", device_index);
        return NULL;
    }
    GpuContext *gpu = open_egl(EGL_PLATFORM_DEVICE_EXT, devices[device_index], error);
    if (!gpu)
        error_prefix(error, "device %d", device_index);
    return gpu;
}

GpuContext *gpu_context_create_sharing(GLFWwindow *window, Error *error) {
    GpuContext *gpu = open_hidden_window(window);
    if (!gpu)
        error_set(error, STATUS_NO_DEVICE, "the display gives no second OpenGL context; try --device 0");
    return gpu;
}

GpuContext *gpu_context_create_twin(void) {
    if (eglGetCurrentContext() == EGL_NO_CONTEXT || !memory_has_room((size_t)GPU_DRIVER_MB << 20))
        return NULL;
    GpuContext *gpu = allocate(1, sizeof *gpu);
    gpu->display = eglGetCurrentDisplay();
    gpu->context = create_core_context(gpu->display, eglGetCurrentContext());
    if (gpu->context != EGL_NO_CONTEXT)
        return gpu;
    free(gpu);
    return NULL;
}

void gpu_context_release(GpuContext *gpu) {
    if (gpu->hidden_window)
        glfwMakeContextCurrent(NULL);
    else if (eglGetCurrentContext() == gpu->context)
        eglMakeCurrent(gpu->display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
}

void gpu_context_make_current(GpuContext *gpu) {
    if (gpu->hidden_window)
        glfwMakeContextCurrent(gpu->hidden_window);
    else if (eglBindAPI(EGL_OPENGL_API))
        eglMakeCurrent(gpu->display, EGL_NO_SURFACE, EGL_NO_SURFACE, gpu->context);
}

bool gpu_has_hardware(void) {
    EGLDeviceEXT devices[GPU_MAX_DEVICES];
    return find_devices(devices) > 0 && !is_software(devices[0]);
}

// The display stays initialised: every context of the device shares it.
void gpu_context_destroy(GpuContext *gpu) {
    if (!gpu)
        return;
    if (gpu->hidden_window)
        glfwDestroyWindow(gpu->hidden_window);
    if (gpu->context != EGL_NO_CONTEXT) {
        gpu_context_release(gpu);
        eglDestroyContext(gpu->display, gpu->context);
    }
    free(gpu);
}

int gpu_list_devices(GpuDevice devices[GPU_MAX_DEVICES]) {
    EGLDeviceEXT handles[GPU_MAX_DEVICES];
    const int listed = find_devices(handles), count = listed ? listed : 1;
    for (int i = 0; i < count; i++) {
        Error error;
        GpuContext *gpu =
            listed ? open_egl(EGL_PLATFORM_DEVICE_EXT, handles[i], &error) : open_unlisted(&error);
        if (!gpu && !listed)
            return 0;
        devices[i] = gpu ? gpu_current_device() : (GpuDevice){.name = "unusable device"};
        if (!gpu)
            snprintf(devices[i].driver, sizeof devices[i].driver, "%.200s", error.message);
        gpu_context_destroy(gpu);
    }
    return count;
}

GpuDevice gpu_current_device(void) {
    GpuDevice device = {0};
    snprintf(device.name, sizeof device.name, "%s", (const char *)glGetString(GL_RENDERER));
    snprintf(device.vendor, sizeof device.vendor, "%s", (const char *)glGetString(GL_VENDOR));
    snprintf(device.driver, sizeof device.driver, "%s", (const char *)glGetString(GL_VERSION));
    device.software = strstr(device.name, "llvmpipe") || strstr(device.name, "softpipe") ||
                      strstr(device.name, "SwiftShader");
    glGetIntegerv(GL_MAX_TEXTURE_SIZE, &device.max_texture_px);
    return device;
}

bool gpu_check(const char *activity, Error *error) {
    const GLenum code = glGetError();
    if (code == GL_CONTEXT_LOST || (GLAD_GL_ARB_robustness && glGetGraphicsResetStatusARB() != GL_NO_ERROR))
        return fail_device(error, "the GPU was reset and its context lost while %s", activity);
    if (code == GL_OUT_OF_MEMORY)
        return fail_device(error, "the GPU ran out of memory while %s; try smaller maps", activity);
    if (code != GL_NO_ERROR)
        return fail_device(error, "OpenGL error 0x%04x while %s", code, activity);
    return true;
}
