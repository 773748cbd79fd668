#include "render/render.h"

#include "base/clock.h"
#include "base/memory.h"
#include "render/noise.h"
#include "render/plan.h"

// How long the tracer works before a watcher gets a turn.
#define SLICE_S 0.2

// A larger canvas visits the device a tile at a time, so that a poster needs no more memory than this.
#define MOST_RESIDENT_BYTES 4e8

typedef struct {
    DeviceFilm device;
    bool noise_measured; // On the device, since its last sample.
} Tile;

struct Render {
    Tracer *tracer;
    const Scene *scene;
    RenderSettings settings;
    Canvas canvas;
    bool resident;
    int tile_count;   // In a layer.
    Tile *tiles;      // Layer by layer.
    FilmNoise *noise; // For each block of the pass.

    int layer_in_tracer;
    int first_tile, tiles_done; // Of this round, which starts with the layer that the last one ended on.
    bool finished;

    Progress progress; // But for the times, and with the noise as of `measured_samples`.
    double start_s, starting_samples, measured_samples, expected_samples;
    uint64_t earlier_dropped_samples;
};

TraceSettings render_layer_settings(const RenderSettings *settings, int layer) {
    static const BeautyPart parts[LAYER_COUNT] = {
        [LAYER_OPACITY] = PART_OPACITY, [LAYER_STARLIGHT] = PART_STARLIGHT, [LAYER_FEATURES] = PART_FEATURES};
    // A guide that shared the picture's samples would have its noise, and vouch for it.
    const uint32_t seed = layer == LAYER_FEATURES ? ~settings->seed : settings->seed;
    return (TraceSettings){.pass = layer < PASS_COUNT ? (Pass)layer : PASS_BEAUTY,
                           .part = parts[layer],
                           .seed = seed,
                           .frame_width = settings->width,
                           .frame_height = settings->height,
                           .hide_background = settings->transparent,
                           .preview = settings->preview,
                           .keep_maps = settings->keep_maps};
}

static bool select_layer(Render *render, int layer, Error *error) {
    if (layer == render->layer_in_tracer)
        return true;
    const TraceSettings settings = render_layer_settings(&render->settings, layer);
    render->layer_in_tracer = layer;
    return tracer_set_scene(render->tracer, render->scene, &settings, error);
}

// A tile of the canvas, while it is mapped.
typedef struct {
    Tile *tile;
    int layer;
    Film film;
} OpenTile;

static OpenTile open_tile(const Render *render, int index) {
    const int layer = index / render->tile_count, rows = render->canvas.storage.tile_rows;
    return (OpenTile){&render->tiles[index], layer,
                      canvas_open(&render->canvas, layer, index % render->tile_count * rows, rows)};
}

static bool put_on_device(Render *render, const OpenTile *open, Error *error) {
    return open->tile->device.sums ||
           (select_layer(render, open->layer, error) &&
            tracer_upload_film(render->tracer, &open->film, &open->tile->device, error));
}

// Always on the device, whose rounding a resumed render must share to take the same samples.
static bool measure_noise(Render *render, const OpenTile *open, Error *error) {
    if (open->layer != (int)render->settings.pass || open->tile->noise_measured ||
        render->settings.stop.at_once || film_sample_counts(&open->film).most < 2)
        return true;
    FilmNoise *noise =
        render->noise + (size_t)blocks_along(open->film.frame.region.y) * open->film.block_columns;
    open->tile->noise_measured = true;
    return put_on_device(render, open, error) &&
           device_film_noise(&open->tile->device, &open->film, noise, error);
}

static bool release_tile(Render *render, OpenTile *open, Error *error) {
    if (render->resident)
        return true;
    const bool done = tracer_download_film(render->tracer, &open->tile->device, &open->film, error);
    device_film_destroy(&open->tile->device);
    return done;
}

static bool trace_tile(Render *render, OpenTile *open, double budget_s, Error *error) {
    const double before = film_sample_counts(&open->film).mean;
    if (!select_layer(render, open->layer, error) || !put_on_device(render, open, error) ||
        !tracer_advance(render->tracer, &open->film, &open->tile->device, budget_s, error))
        return false;
    open->tile->noise_measured = false;
    if (open->layer == (int)render->settings.pass)
        render->progress.samples += (film_sample_counts(&open->film).mean - before) * open->film.block_rows /
                                    blocks_along(render->canvas.height);
    return true;
}

// Traces the round's next tile for up to `budget_s`, and moves on if it is done. With no time, it leaves it.
static bool serve_tile(Render *render, double budget_s, Error *error) {
    const int index = (render->first_tile + render->tiles_done) % (LAYER_COUNT * render->tile_count);
    if (!canvas_has(&render->canvas, index / render->tile_count)) {
        render->tiles_done++;
        return true;
    }
    OpenTile open = open_tile(render, index);
    bool done =
        budget_s <= 0 || film_reached_target(&open.film) || trace_tile(render, &open, budget_s, error);
    if (done && (budget_s <= 0 || film_reached_target(&open.film))) {
        done = measure_noise(render, &open, error) && release_tile(render, &open, error);
        render->tiles_done++;
    }
    canvas_close(&render->canvas, open.layer, &open.film);
    return done;
}

static void take_stock(Render *render) {
    const SampleCounts counts = canvas_sample_counts(&render->canvas, render->settings.pass);
    Progress *progress = &render->progress;
    progress->samples = render->measured_samples = counts.mean;
    progress->least_samples = counts.least;
    progress->every_pixel_sampled = true;
    for (int layer = 0; layer < LAYER_COUNT; layer++)
        if (canvas_has(&render->canvas, layer) && plan_sample_range(&render->settings, layer).count > 0)
            progress->every_pixel_sampled &= canvas_sample_counts(&render->canvas, layer).least > 0;
    render->first_tile = render->layer_in_tracer * render->tile_count;
    render->tiles_done = 0;
}

// How many more samples a pixel surely fit in the time.
static double affordable_samples(const Render *render) {
    const double sure_share = 0.8, seconds = render->settings.stop.seconds;
    const double elapsed_s = clock_seconds() - render->start_s,
                 taken = render->progress.samples - render->starting_samples;
    return seconds > 0 && taken > 0 ? sure_share * taken * (seconds - elapsed_s) / elapsed_s : INFINITY;
}

static RenderState end_round(Render *render) {
    take_stock(render);
    Outlook outlook;
    render->finished =
        !plan_round(&render->canvas, &render->settings, render->noise, affordable_samples(render), &outlook);
    render->progress.noise = outlook.noise;
    render->expected_samples = outlook.expected_samples;
    return render->finished ? RENDER_FINISHED : RENDER_BETWEEN_ROUNDS;
}

static RenderState end_on_time(Render *render, Error *error) {
    if (!serve_tile(render, 0, error))
        return RENDER_FAILED;
    take_stock(render);
    render->progress.noise = render->settings.stop.at_once
                                 ? -1
                                 : noise_of(&render->canvas, render->noise, &render->settings.display);
    render->finished = true;
    return RENDER_FINISHED;
}

RenderState render_advance(Render *render, double budget_s, Error *error) {
    const double end_s = clock_seconds() + budget_s, seconds = render->settings.stop.seconds;
    // Time never stops a render before every pixel has a sample.
    const double stop_s =
        seconds > 0 && render->progress.every_pixel_sampled ? render->start_s + seconds : INFINITY;
    while (!render->finished) {
        if (render->tiles_done == LAYER_COUNT * render->tile_count)
            return end_round(render);
        const double now_s = clock_seconds();
        const int tiles_before = render->tiles_done;
        if (now_s >= stop_s)
            return end_on_time(render, error);
        if (!serve_tile(render, fmax(fmin(end_s, stop_s) - now_s, 1e-6), error))
            return RENDER_FAILED;
        if (render->tiles_done == tiles_before || (!render->resident && clock_seconds() >= end_s))
            return RENDER_GOING;
    }
    return RENDER_FINISHED;
}

RenderState render_run(Render *render, Watcher watcher, double budget_s, Error *error) {
    const double end_s = clock_seconds() + budget_s;
    RenderState state = RENDER_GOING;
    do {
        if (watcher.interrupted && watcher.interrupted(watcher.listener))
            return RENDER_INTERRUPTED;
        state = render_advance(render, SLICE_S, error);
        const Progress progress = render_progress(render);
        if (watcher.report && state < RENDER_FINISHED)
            watcher.report(watcher.listener, &progress);
    } while (state < RENDER_FINISHED && clock_seconds() < end_s);
    const Progress progress = render_progress(render);
    if (state == RENDER_FINISHED && progress.dropped_samples > 0)
        notice("dropped %.0f samples that were not finite; please report this scene",
               (double)progress.dropped_samples);
    return state;
}

// The first round is whatever is left unfinished; if that is nothing, it only measures the noise.
void render_set_stop(Render *render, StopRule stop) {
    render->settings.stop = stop;
    render->finished = false;
    plan_limit_targets(&render->canvas, &render->settings);
}

static bool add_layers(Render *render, Error *error) {
    const RenderSettings *settings = &render->settings;
    const LayerSet layers = settings->layers | layer_bit(settings->pass) |
                            (settings->transparent ? layer_bit(alpha_layer(settings->pass)) : 0);
    double bytes = 0;
    for (int layer = 0; layer < LAYER_COUNT; layer++) {
        if (layers & layer_bit(layer) &&
            !canvas_add_layer(&render->canvas, layer, plan_sample_range(settings, layer).first, error))
            return false;
        if (canvas_has(&render->canvas, layer))
            bytes += (double)settings->width * settings->height * sizeof(float[4]);
    }
    render->tile_count = (settings->height - 1) / render->canvas.storage.tile_rows + 1;
    render->tiles = allocate((size_t)LAYER_COUNT * (size_t)render->tile_count, sizeof(Tile));
    render->resident =
        render->tile_count == 1 || (bytes <= MOST_RESIDENT_BYTES && !settings->storage.tile_rows);
    return true;
}

Render *render_begin(Tracer *tracer, const Scene *scene, const RenderSettings *settings, Canvas *resumed,
                     Error *error) {
    Render *render = allocate(1, sizeof *render);
    *render = (Render){
        .tracer = tracer,
        .scene = scene,
        .settings = *settings,
        .canvas = resumed ? *resumed : canvas_create(settings->width, settings->height, settings->storage),
        .layer_in_tracer = -1,
        .progress.noise = -1,
        .earlier_dropped_samples = tracer_statistics(tracer).dropped_samples};
    if (resumed)
        *resumed = (Canvas){0};
    if (!settings->shard_count)
        render->settings.shard_index = render->settings.shard_count = 1;
    render->settings.display.pass = settings->pass;
    if (!add_layers(render, error) || !select_layer(render, settings->pass, error)) {
        render_end(render);
        return NULL;
    }
    render->noise = noise_of_blocks(&render->canvas, settings->pass);
    render_set_stop(render, settings->stop);
    if (resumed)
        take_stock(render);
    else
        end_round(render);
    render->starting_samples = render->progress.samples;
    render->start_s = clock_seconds();
    return render;
}

void render_end(Render *render) {
    if (!render)
        return;
    for (int i = 0; i < LAYER_COUNT * render->tile_count; i++)
        device_film_destroy(&render->tiles[i].device);
    canvas_destroy(&render->canvas);
    free(render->tiles);
    free(render->noise);
    free(render);
}

Progress render_progress(const Render *render) {
    Progress progress = render->progress;
    progress.elapsed_s = clock_seconds() - render->start_s;
    progress.dropped_samples =
        tracer_statistics(render->tracer).dropped_samples - render->earlier_dropped_samples;
    const double seconds = render->settings.stop.seconds, expected = render->expected_samples;
    const double taken = progress.samples - render->starting_samples;
    double left_s = render->finished ? 0 : seconds > 0 ? fmax(seconds - progress.elapsed_s, 0) : INFINITY;
    if (taken > 0 && expected > 0 && expected < FILM_MAX_SAMPLES)
        left_s = fmin(left_s, fmax(expected - progress.samples, 0) * progress.elapsed_s / taken);
    progress.left_s = isfinite(left_s) ? left_s : -1;
    // The noise is measured between rounds, and within one falls as the root of the samples.
    if (progress.noise > 0)
        progress.noise *= sqrt(render->measured_samples / progress.samples);
    return progress;
}

const Canvas *render_canvas(Render *render, Error *error) {
    bool done = true;
    for (int i = 0; done && i < LAYER_COUNT * render->tile_count; i++)
        if (render->tiles[i].device.ahead_of_host) {
            OpenTile open = open_tile(render, i);
            done = tracer_download_film(render->tracer, &open.tile->device, &open.film, error);
            canvas_close(&render->canvas, open.layer, &open.film);
        }
    return done ? &render->canvas : NULL;
}

bool render_develop(Render *render, int layer, GLuint texture, Error *error) {
    bool done = true;
    for (int i = 0; done && i < render->tile_count; i++) {
        OpenTile open = open_tile(render, layer * render->tile_count + i);
        done = put_on_device(render, &open, error) &&
               device_film_develop(&open.tile->device, &open.film, texture, error) &&
               release_tile(render, &open, error);
        canvas_close(&render->canvas, layer, &open.film);
    }
    return done;
}

bool render_image(Tracer *tracer, const Scene *scene, const RenderSettings *settings, Image *image,
                  Error *error) {
    Render *render = render_begin(tracer, scene, settings, NULL, error);
    const Canvas *canvas = render && render_run(render, (Watcher){0}, INFINITY, error) == RENDER_FINISHED
                               ? render_canvas(render, error)
                               : NULL;
    if (canvas)
        *image = canvas_develop(canvas, settings->pass, 0, settings->height);
    render_end(render);
    return canvas != NULL;
}
