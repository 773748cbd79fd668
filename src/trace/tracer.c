#include "trace/tracer.h"

#include "base/clock.h"
#include "base/memory.h"
#include "scene/stars/starfield.h"
#include "trace/calibration.h"
#include "trace/coverage.h"
#include "trace/device_scene.h"
#include "trace/kernel_orders.h"
#include "trace/pack/lowering.h"

#include <string.h>

struct Tracer {
    Scene scene; // With `stars` for its stars; nothing else that it points to is read after it is set.
    Star *stars;
    TraceSettings settings;
    DeviceScene device;
    KernelCache kernels;
    CachedKernel *kernel;
    CachedKernel *probe_kernel; // NULL unless the picture is calibrated.
    CachedKernel *sky_kernel;   // NULL unless there may be light in blocks that show no body.
    bool shares_lanes;
    Calibration calibration;
    Queue queue;
    TraceStatistics statistics;
};

Tracer *tracer_create(void) {
    Tracer *tracer = allocate(1, sizeof *tracer);
    tracer->device.packed.for_software = gpu_current_device().software;
    queue_init(&tracer->queue, gpu_current_device().software);
    return tracer;
}

void tracer_destroy(Tracer *tracer) {
    if (!tracer)
        return;
    device_scene_destroy(&tracer->device);
    kernel_cache_destroy(&tracer->kernels);
    calibration_destroy(&tracer->calibration);
    queue_destroy(&tracer->queue);
    free(tracer->stars);
    free(tracer);
}

// Leaves out what the pass cannot show, so that it is neither loaded nor compiled.
static void strip_for_pass(Scene *scene, const TraceSettings *settings) {
    const Pass pass = settings->pass;
    if (pass == PASS_BEAUTY && settings->part == PART_WHOLE)
        return;
    if (settings->part == PART_STARLIGHT) {
        scene->sky.map = NULL;
        scene->sky.radiance = (Vec3){0};
    } else {
        scene->sky = (Sky){0};
    }
    if (settings->part != PART_STARLIGHT)
        scene->sun.turbulence = scene->sun.corona = scene->sun.spot_groups = 0;
    for (int i = 0; i < scene->body_count && settings->part != PART_FEATURES; i++) {
        Body *body = &scene->bodies[i];
        body->maps.night = body->maps.specular = NULL;
        body->maps.day = pass == PASS_ALBEDO ? body->maps.day : NULL;
        // Whether it has one also decides whether its terrain shows.
        body->maps.normal =
            pass == PASS_NORMAL || (pass == PASS_BEAUTY && body->terrain.present) ? body->maps.normal : NULL;
        if (pass != PASS_BEAUTY)
            body->atmosphere.component_count = body->cloud_count = body->rings.dust_count = 0;
    }
}

static void keep_scene(Tracer *tracer, const Scene *scene, const TraceSettings *settings) {
    tracer->scene = *scene;
    strip_for_pass(&tracer->scene, settings);
    Sky *sky = &tracer->scene.sky;
    tracer->stars = reallocate(tracer->stars, (size_t)sky->star_count + 1, sizeof(Star));
    if (sky->star_count)
        sky->stars = memcpy(tracer->stars, sky->stars, (size_t)sky->star_count * sizeof(Star));
}

static void bind_scene(const void *argument) {
    const Tracer *tracer = argument;
    device_scene_bind(&tracer->device);
    calibration_bind(&tracer->calibration);
}

static CachedKernel *order(Tracer *tracer, KernelOrders *orders, const char *file, KernelVariant variant) {
    return kernel_orders_add(orders, &tracer->kernels, file,
                             device_scene_definitions(&tracer->device, variant));
}

static Coverage lights_beyond_bodies(const Tracer *tracer) {
    const PackedScene *packed = &tracer->device.packed;
    return coverage_of(packed, &packed->lens, COVER_SUN | (tracer->settings.hide_background ? 0 : COVER_SKY),
                       FILM_BLOCK_SIDE);
}

static bool has_open_sky(const Tracer *tracer) {
    const PackedScene *packed = &tracer->device.packed;
    const Coverage lights = lights_beyond_bodies(tracer);
    return packed->features.body_count > 0 && (lights.everywhere || lights.cone_count > 0) &&
           !coverage_of(packed, &packed->lens, COVER_BODIES, FILM_BLOCK_SIDE).everywhere;
}

static bool choose_kernels(Tracer *tracer, const TraceSettings *settings, Error *error) {
    static const char *const beauty_files[] = {[PART_WHOLE] = "kernels/beauty.comp",
                                               [PART_OPACITY] = "kernels/opacity.comp",
                                               [PART_STARLIGHT] = "kernels/starlight.comp",
                                               [PART_FEATURES] = "kernels/features.comp"};
    const PackedScene *packed = &tracer->device.packed;
    const bool whole = settings->pass == PASS_BEAUTY && settings->part == PART_WHOLE;
    const bool calibrated = whole && packed->features.calibrated;
    const char *file = calibrated                      ? "kernels/calibrated.comp"
                       : settings->pass == PASS_BEAUTY ? beauty_files[settings->part]
                                                       : "kernels/passes.comp";
    tracer->shares_lanes = whole && !calibrated && packed->features.cloud_layer_count > 0;
    KernelOrders orders = {.bind = bind_scene, .scene = tracer};
    CachedKernel *kernel = order(
        tracer, &orders, file, (KernelVariant){.pass = settings->pass, .shares_lanes = tracer->shares_lanes});
    if (calibrated && !settings->preview) {
        calibration_set_scene(&tracer->calibration, device_scene_key(&tracer->device), packed,
                              &tracer->kernels);
        tracer->probe_kernel = order(tracer, &orders, beauty_files[PART_WHOLE],
                                     (KernelVariant){.shares_lanes = true, .is_probe = true});
    }
    if (whole && has_open_sky(tracer))
        tracer->sky_kernel =
            order(tracer, &orders, beauty_files[PART_WHOLE], (KernelVariant){.is_open_sky = true});
    tracer->kernel = kernel_orders_fill(&orders, error) ? kernel : NULL;
    return tracer->kernel != NULL;
}

bool tracer_set_scene(Tracer *tracer, const Scene *scene, const TraceSettings *settings, Error *error) {
    const double start_s = clock_seconds();
    tracer->kernel = tracer->probe_kernel = tracer->sky_kernel = NULL;
    tracer->settings = *settings;
    keep_scene(tracer, scene, settings);
    Cast cast = cast_choose(&tracer->scene, settings->frame_height);
    const bool loaded = cast_lower(&cast, &tracer->scene, settings, error) &&
                        device_scene_load(&tracer->device, &tracer->scene, &cast, settings, error);
    cast_release(&cast);
    if (!loaded)
        return false;
    const double loaded_s = clock_seconds();
    tracer->statistics.load_s += loaded_s - start_s;
    const bool done = choose_kernels(tracer, settings, error);
    tracer->statistics.compile_s += clock_seconds() - loaded_s;
    return done;
}

static bool has_stars(const Film *film, const float *backdrop, Rect block) {
    for (int y = block.y; backdrop && y < block.y + block.height; y++)
        for (int i = 0; i < 3 * block.width; i++)
            if (backdrop[3 * ((size_t)y * (size_t)film->frame.region.width + (size_t)block.x) + (size_t)i] >
                0)
                return true;
    return false;
}

bool tracer_upload_film(Tracer *tracer, const Film *film, DeviceFilm *device_film, Error *error) {
    const Rect region = film->frame.region;
    float *backdrop = NULL;
    const Features *features = &tracer->device.packed.features;
    if (features->stars)
        backdrop = starfield_draw(&tracer->scene, film->frame);
    if (!backdrop && (features->stars || features->scouts))
        backdrop = allocate((size_t)region.width * (size_t)region.height, sizeof(float[3]));
    *device_film = device_film_create(film, 1, backdrop, &tracer->kernels);
    const PackedScene *packed = &tracer->device.packed;
    const Coverage bodies = coverage_of(packed, &packed->lens, COVER_BODIES, FILM_BLOCK_SIDE);
    const Coverage lights = lights_beyond_bodies(tracer);
    const Coverage sun = coverage_of(packed, &packed->lens, COVER_SUN, FILM_BLOCK_SIDE);
    for (int i = 0; i < film_block_count(film); i++) {
        const Rect block = film_block_rect(film, i);
        const PixelPoint middle = {region.x + block.x + 0.5 * FILM_BLOCK_SIDE,
                                   region.y + block.y + 0.5 * FILM_BLOCK_SIDE};
        const bool is_open = !coverage_touches(&bodies, middle);
        if ((is_open && !coverage_touches(&lights, middle)) ||
            (tracer->settings.part == PART_STARLIGHT && !has_stars(film, backdrop, block) &&
             !coverage_touches(&sun, middle)))
            device_film->states[i] = BLOCK_EMPTY;
        else if (is_open && tracer->sky_kernel)
            device_film->states[i] = BLOCK_OPEN_SKY;
    }
    free(backdrop);
    return gpu_check("making room for the picture", error);
}

bool tracer_download_film(Tracer *tracer, DeviceFilm *device_film, Film *film, Error *error) {
    const double start_s = clock_seconds();
    const bool done = device_film_download(device_film, film, error);
    tracer->statistics.readback_s += clock_seconds() - start_s;
    return done;
}

// How many of the calibration's epochs the film's targets reach into.
static int epochs_needed(const Film *film, const DeviceFilm *device_film) {
    uint32_t most = 0;
    for (int i = 0; i < film_block_count(film); i++)
        if (device_film->states[i] != BLOCK_EMPTY && film->blocks[i].target_count > most)
            most = film->blocks[i].target_count;
    return most ? calibration_epoch(film->first_sample + most - 1) + 1 : 0;
}

bool tracer_advance(Tracer *tracer, Film *film, DeviceFilm *device_film, double budget_s, Error *error) {
    if (!tracer->kernel)
        return fail_input(error, "the tracer has no scene");
    const double end_s = clock_seconds() + budget_s;
    bind_scene(tracer);
    while (tracer->probe_kernel && tracer->calibration.epochs_ready < epochs_needed(film, device_film)) {
        if (!calibration_advance(&tracer->calibration, tracer->probe_kernel, tracer->kernel, &tracer->queue,
                                 end_s - clock_seconds(), &tracer->statistics, error))
            return false;
        if (clock_seconds() >= end_s)
            return true;
    }
    const Workload sky = {
        .kernel = tracer->sky_kernel, .serves = BLOCK_OPEN_SKY, .film = film, .device_film = device_film};
    if (sky.kernel && !queue_run(&tracer->queue, &sky, end_s - clock_seconds(), &tracer->statistics, error))
        return false;
    const Workload work = {.kernel = tracer->kernel,
                           .shares_lanes = tracer->shares_lanes,
                           .film = film,
                           .device_film = device_film};
    return queue_run(&tracer->queue, &work, end_s - clock_seconds(), &tracer->statistics, error);
}

TraceStatistics tracer_statistics(const Tracer *tracer) {
    return tracer->statistics;
}
