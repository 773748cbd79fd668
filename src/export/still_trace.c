#include "base/clock.h"
#include "base/file.h"
#include "base/text.h"
#include "export/checkpoint.h"
#include "export/denoise.h"
#include "export/still.h"

// How long the tracer works before the clock, the signals and the progress bar get a turn.
#define SLICE_S 0.2

// Saving starts early and slows to a steady pace, and never takes more than its share of the time.
#define FIRST_SAVE_S 2.0
#define LONGEST_SAVE_INTERVAL_S 30.0
#define SAVING_TIME_SHARE 0.03
#define QUICKLY_SAVED_PIXELS 1e7

typedef enum { GOING, STOPPED, INTERRUPTED, FAILED } State;

typedef struct {
    Tracer *tracer;
    const Still *still;
    Canvas canvas;
    State state;
    int layer_in_tracer;
    bool every_pixel_sampled;
    double start_s, next_save_s;
    double starting_samples, forecast_samples, samples; // Mean counts a pixel.
    Forecast forecast;
} Job;

static bool check_checkpoint(const RenderRecord *saved, const RenderRecord *record, Error *error) {
    return record_check_same_picture(saved, record, error) && record_check_same_split(saved, record, error) &&
           (saved->shard_index == record->shard_index ||
            fail_input(error, "it is shard %d/%d, not %d/%d", saved->shard_index, saved->shard_count,
                       record->shard_index, record->shard_count));
}

static bool resume(Job *job, CanvasStorage storage, Error *error) {
    const Still *still = job->still;
    RenderRecord saved = {0};
    bool usable = checkpoint_load(still->checkpoint, storage, &saved, &job->canvas, error);
    if (usable && !check_checkpoint(&saved, still->record, error)) {
        error_prefix(error, "%s: this checkpoint is for another render", still->checkpoint);
        usable = false;
    }
    if (usable) {
        record_add_device(still->record, saved.device);
        if (!strings_equal(saved.version, still->record->version))
            notice("%s: made by version %s, whose samples may differ", still->checkpoint, saved.version);
    } else {
        const Error cause = *error;
        error_set(error, cause.status, "%s. It is left as it is: move it, or name another", cause.message);
    }
    record_destroy(&saved);
    return usable;
}

static TraceSettings settings_for_layer(const RenderRecord *record, int layer) {
    static const BeautyPart parts[LAYER_COUNT] = {
        [LAYER_OPACITY] = PART_OPACITY, [LAYER_STARLIGHT] = PART_STARLIGHT};
    return (TraceSettings){.pass = layer < PASS_COUNT ? (Pass)layer : PASS_BEAUTY,
                           .part = parts[layer],
                           .seed = record->seed,
                           .frame_width = record->width,
                           .frame_height = record->height,
                           .hide_background = record->transparent};
}

static LayerSet layers_needed(const Still *still) {
    const RenderRecord *record = still->record;
    LayerSet layers = layer_bit(record->pass) | still->output.layers;
    if (record->transparent)
        layers |= layer_bit(alpha_layer(record->pass));
    if (still->output.denoise)
        layers |= DENOISE_GUIDES;
    const TraceSettings picture = settings_for_layer(record, record->pass);
    if (still->output.denoise && trace_shows_stars(still->scene, &picture))
        layers |= layer_bit(LAYER_STARLIGHT);
    return layers;
}

static bool prepare_canvas(Job *job, Error *error) {
    const Still *still = job->still;
    const RenderRecord *record = still->record;
    const CanvasStorage storage = {still->output.tile_rows,
                                   still->checkpoint ? still->checkpoint : still->output.path};
    if (!still->checkpoint || !file_exists(still->checkpoint))
        job->canvas = canvas_create(record->width, record->height, storage);
    else if (!resume(job, storage, error))
        return false;
    const LayerSet layers = layers_needed(still);
    for (int layer = 0; layer < LAYER_COUNT; layer++)
        if (layers & layer_bit(layer) &&
            !canvas_add_layer(&job->canvas, layer, plan_sample_range(record, still->stop, layer).first,
                              error))
            return false;
    plan_limit_targets(&job->canvas, record, still->stop);
    job->starting_samples = job->samples = canvas_sample_counts(&job->canvas, record->pass).mean;
    if (job->samples > 0)
        notice("continuing from %s, at %.4g samples a pixel", still->checkpoint, job->samples);
    return true;
}

static bool select_layer(Job *job, int layer, Error *error) {
    if (layer == job->layer_in_tracer)
        return true;
    const TraceSettings settings = settings_for_layer(job->still->record, layer);
    job->layer_in_tracer = layer;
    return tracer_set_scene(job->tracer, job->still->scene, &settings, error);
}

static Progress progress_of(const Job *job) {
    const double elapsed_s = clock_seconds() - job->start_s, seconds = job->still->stop.seconds;
    const double taken = job->samples - job->starting_samples, expected = job->forecast.expected_samples;
    double left_s = seconds > 0 ? fmax(seconds - elapsed_s, 0) : INFINITY;
    if (taken > 0 && expected > 0 && expected < FILM_MAX_SAMPLES)
        left_s = fmin(left_s, fmax(expected - job->samples, 0) * elapsed_s / taken);
    // The noise is measured between rounds, and within one falls as the root of the samples.
    const double noise = job->forecast.noise > 0
                             ? job->forecast.noise * sqrt(job->forecast_samples / job->samples)
                             : job->forecast.noise;
    return (Progress){job->samples, noise, elapsed_s, isfinite(left_s) ? left_s : -1, false};
}

static bool is_slow_to_save(const Job *job) {
    return (double)job->canvas.width * job->canvas.height > QUICKLY_SAVED_PIXELS;
}

static void announce_save(const Job *job) {
    Progress progress = progress_of(job);
    progress.saving = true;
    if (is_slow_to_save(job))
        job->still->watcher.report(job->still->watcher.listener, &progress);
}

static bool save_checkpoint(const Job *job, Error *error) {
    return !job->still->checkpoint ||
           checkpoint_save(job->still->checkpoint, job->still->record, &job->canvas, error);
}

static double first_save_interval_s(const Still *still) {
    return still->save_interval_s > 0 ? still->save_interval_s : FIRST_SAVE_S;
}

// A checkpoint that cannot be saved ends the render, while the last good one is still recent. A picture that
// cannot be refreshed does not: the samples exist nowhere else.
static bool save_so_far(Job *job, Error *error) {
    const Still *still = job->still;
    const double before_s = clock_seconds();
    if (still->checkpoint || job->every_pixel_sampled)
        announce_save(job);
    if (!save_checkpoint(job, error))
        return false;
    Output draft = still->output;
    draft.denoise = false;
    double exposure_ev;
    Error failure;
    if (still->refresh && job->every_pixel_sampled &&
        !develop_canvas(&job->canvas, still->record, &draft, &exposure_ev, &failure))
        notice("%s", failure.message);
    const double now_s = clock_seconds();

    const double suited_s =
        fmax(fmin(now_s - job->start_s, LONGEST_SAVE_INTERVAL_S), (now_s - before_s) / SAVING_TIME_SHARE);
    job->next_save_s = now_s + (still->save_interval_s > 0 ? still->save_interval_s : suited_s);
    return true;
}

static double total_samples(const Film *tile) {
    double total = 0;
    for (int i = 0; i < film_block_count(tile); i++)
        total += tile->blocks[i].sample_count;
    return total;
}

// Time never stops a render before every pixel has a sample.
static double seconds_left(const Job *job) {
    const double seconds = job->still->stop.seconds;
    return seconds > 0 && job->every_pixel_sampled ? job->start_s + seconds - clock_seconds() : INFINITY;
}

static State trace_slice(Job *job, int layer, Film *tile, Error *error) {
    const Still *still = job->still;
    const double left_s = seconds_left(job), before = total_samples(tile);
    if (still->watcher.interrupted())
        return INTERRUPTED;
    if (left_s <= 0)
        return STOPPED;
    if (clock_seconds() >= job->next_save_s && !save_so_far(job, error))
        return FAILED;
    if (!select_layer(job, layer, error) || !tracer_advance(job->tracer, tile, fmin(SLICE_S, left_s), error))
        return FAILED;
    if (layer == (int)still->record->pass)
        job->samples +=
            (total_samples(tile) - before) / tile->block_columns / blocks_along(tile->frame.height);
    const Progress progress = progress_of(job);
    still->watcher.report(still->watcher.listener, &progress);
    return GOING;
}

static void trace_round(Job *job, Error *error) {
    const int first = job->layer_in_tracer;
    for (int i = 0; i < LAYER_COUNT; i++) {
        const int layer = (first + i) % LAYER_COUNT;
        Film tile = {0};
        while (job->state == GOING && canvas_has(&job->canvas, layer) &&
               canvas_next_tile(&job->canvas, layer, &tile))
            while (job->state == GOING && !film_reached_target(&tile))
                job->state = trace_slice(job, layer, &tile, error);
        canvas_close(&job->canvas, layer, &tile);
    }
}

static bool is_every_pixel_sampled(const Job *job) {
    for (int layer = 0; layer < LAYER_COUNT; layer++)
        if (canvas_has(&job->canvas, layer) &&
            plan_sample_range(job->still->record, job->still->stop, layer).count > 0 &&
            canvas_sample_counts(&job->canvas, layer).least == 0)
            return false;
    return true;
}

// The first round is whatever a checkpoint left unfinished.
static void trace_rounds(Job *job, Error *error) {
    const Still *still = job->still;
    job->start_s = clock_seconds();
    job->next_save_s = job->start_s + first_save_interval_s(still);
    job->every_pixel_sampled = is_every_pixel_sampled(job);
    for (trace_round(job, error); job->state == GOING; trace_round(job, error)) {
        job->every_pixel_sampled = job->every_pixel_sampled || is_every_pixel_sampled(job);
        job->forecast_samples = job->samples;
        if (!plan_round(&job->canvas, still->record, still->stop, &job->forecast))
            job->state = STOPPED;
    }
}

static bool finish(Job *job, StillResult *result, Error *error) {
    const Still *still = job->still;
    result->progress = progress_of(job);
    result->progress.left_s = 0;
    still->record->finished = job->state == STOPPED;
    announce_save(job);
    Error unsaved;
    const bool saved = save_checkpoint(job, &unsaved);
    // Whoever interrupts a render wants it to end, so a slow picture is not written if the samples are safe.
    const bool wanted = job->state == STOPPED || (still->refresh && job->samples > 0 &&
                                                  (!still->checkpoint || !saved || !is_slow_to_save(job)));
    const bool written =
        !wanted || !still->output.path ||
        develop_canvas(&job->canvas, still->record, &still->output, &result->exposure_ev, error);
    if (!saved)
        *error = unsaved;
    if (!saved || !written)
        return false;
    if (job->state == INTERRUPTED)
        return fail_with(error, STATUS_INTERRUPTED, "interrupted at %.4g samples a pixel; %s", job->samples,
                         still->checkpoint ? "the same command will continue"
                                           : "with --checkpoint, a render can be continued");
    result->progress.noise = plan_present_noise(&job->canvas, still->record);
    return true;
}

bool still_trace(Tracer *tracer, const Still *still, StillResult *result, Error *error) {
    Job job = {.tracer = tracer, .still = still, .layer_in_tracer = -1, .forecast.noise = -1};
    bool done = prepare_canvas(&job, error) && select_layer(&job, still->record->pass, error);
    if (done) {
        trace_rounds(&job, error);
        // After a lost context the film is not to be trusted, so the last checkpoint stays.
        done = job.state != FAILED && finish(&job, result, error);
    }
    canvas_destroy(&job.canvas);
    return done;
}
