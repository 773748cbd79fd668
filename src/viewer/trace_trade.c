#include "base/clock.h"
#include "base/memory.h"
#include "base/text.h"
#include "trace/tracer.h"
#include "viewer/pace.h"
#include "viewer/smoothing.h"
#include "viewer/trades.h"

enum {
    PREVIEW_SAMPLES = 2,   // The fewest from which the filter can tell noise from detail.
    FILTERED_SAMPLES = 32, // Past this the picture is shown as it is.
    FASTEST_STEP = 16,     // Of samples, for the tracer.
    MOST_SAMPLES = 1024,   // Unless the user sets a limit.
    SLOW_PACE_STEP = 4,    // From here on, a picture at half resolution is worth showing on the way.
};

// The two sides work at once, while the window shows the pair before, so this is about a frame.
#define PREVIEW_S 0.05

#define UNSEEN_NOISE 0.004

// Between looks for a newer request, and at least between pictures.
#define SLICE_S 0.025
#define PUBLISH_INTERVAL_S 0.3

typedef struct {
    uint32_t seed, sample_limit;
    Tracer *tracer;
    Pace pace;
    uint64_t content; // Of the film.
    Film film;
    bool biased; // The film is a preview's, whose paths end early.
    double film_gpu_s;
    uint64_t broken_version;
    Error breakage;
} TraceTrade;

static bool set_scene(TraceTrade *trade, const Request *request, Frame frame, Error *error) {
    TraceSettings settings = {.pass = request->pass,
                              .seed = trade->seed,
                              .frame_width = frame.width,
                              .frame_height = frame.height,
                              .preview = trade->biased};
    if (trade->broken_version != request->version) {
        if (tracer_set_scene(trade->tracer, &request->scene, &settings, &trade->breakage))
            return true;
        trade->broken_version = request->version;
    }
    settings.keep_maps = true;
    return tracer_set_scene(trade->tracer, &request->scene, &settings, error);
}

static bool start_film(TraceTrade *trade, const Request *request, Frame frame, bool biased, Error *error) {
    trade->biased = biased;
    film_destroy(&trade->film);
    trade->content = 0;
    if (!set_scene(trade, request, frame, error))
        return false;
    trade->film = film_create(frame);
    trade->film_gpu_s = 0;
    trade->content = request->content;
    film_set_target(&trade->film, trade->sample_limit == 1 ? 1 : PREVIEW_SAMPLES);
    return true;
}

static bool advance(TraceTrade *trade, Error *error) {
    const double before_s = tracer_statistics(trade->tracer).trace_gpu_s;
    const bool done = tracer_advance(trade->tracer, &trade->film, SLICE_S, error);
    trade->film_gpu_s += tracer_statistics(trade->tracer).trace_gpu_s - before_s;
    return done;
}

static uint32_t least_sample_count(const Film *film) {
    uint32_t least = FILM_MAX_SAMPLES;
    for (int i = 0; i < film_block_count(film); i++)
        least = film->blocks[i].sample_count < least ? film->blocks[i].sample_count : least;
    return least;
}

// Of the blocks that are being traced: those of empty space are at their target from the start.
static double mean_sample_count(const Film *film) {
    double sum = 0, blocks = 0;
    for (const FilmBlock *block = film->blocks; block < film->blocks + film_block_count(film); block++)
        if (block->sample_count < block->target_count) {
            sum += block->sample_count;
            blocks++;
        }
    return blocks > 0 ? sum / blocks : least_sample_count(film);
}

static bool is_final_film(const TraceTrade *trade, const Request *request) {
    return !trade->biased && trade->film.frame.width == request->width &&
           trade->film.frame.height == request->height;
}

static bool converged(const TraceTrade *trade, const Request *request) {
    if (!is_final_film(trade, request) || !film_reached_target(&trade->film))
        return false;
    const uint32_t count = least_sample_count(&trade->film);
    if (trade->sample_limit)
        return count >= trade->sample_limit;
    return count >= MOST_SAMPLES ||
           (count >= FILTERED_SAMPLES && film_relative_noise(&trade->film) <= UNSEEN_NOISE);
}

static bool publish(Worker *worker, const TraceTrade *trade, const Request *request, Error *error) {
    Display display;
    if (!display_for_scene(&request->scene, request->pass, &display, error))
        return false;
    Picture *picture =
        request_answer(request, trade->broken_version == request->version ? &trade->breakage : NULL);
    picture->sample_count = (uint32_t)mean_sample_count(&trade->film);
    picture->preview = !is_final_film(trade, request);
    picture->finished = converged(trade, request);
    picture->filtered = !picture->finished && request->pass == PASS_BEAUTY && picture->sample_count > 1 &&
                        picture->sample_count < FILTERED_SAMPLES;
    picture->gpu_s = trade->film_gpu_s / fmax(picture->sample_count, 1);
    picture_develop(picture,
                    picture->filtered ? film_develop_smoothed(&trade->film) : film_develop(&trade->film),
                    &display);
    worker_publish(worker, picture);
    return true;
}

// It is never dropped for a newer request: under a steady drag there would always be one.
static bool preview(Worker *worker, TraceTrade *trade, const Request *request, Error *error) {
    const double start_s = clock_seconds();
    bool done =
        start_film(trade, request, pace_frame(&trade->pace, request->width, request->height), true, error);
    while (done && !film_reached_target(&trade->film))
        done = advance(trade, error);
    done = done && publish(worker, trade, request, error);
    pace_record(&trade->pace, clock_seconds() - start_s);
    return done;
}

// The next thing to work on, once the film has reached its target: a finer film, or more samples.
static bool raise_target(TraceTrade *trade, const Request *request, Error *error) {
    if (!is_final_film(trade, request)) {
        const Frame half = frame_whole((request->width + 1) / 2, (request->height + 1) / 2);
        const bool stop_over = trade->pace.step >= SLOW_PACE_STEP && trade->film.frame.width < half.width;
        return start_film(trade, request, stop_over ? half : frame_whole(request->width, request->height),
                          false, error);
    }
    const uint32_t count = least_sample_count(&trade->film);
    const uint32_t next = count + (count < FASTEST_STEP ? count : FASTEST_STEP);
    film_set_target(&trade->film,
                    trade->sample_limit && next > trade->sample_limit ? trade->sample_limit : next);
    return true;
}

static bool refine(Worker *worker, TraceTrade *trade, const Request *request, Error *error) {
    double next_publish_s = 0;
    while (!worker_superseded(worker) && !converged(trade, request)) {
        if ((film_reached_target(&trade->film) && !raise_target(trade, request, error)) ||
            !advance(trade, error))
            return false;
        const double now_s = clock_seconds();
        const uint32_t least = least_sample_count(&trade->film);
        const bool is_first = film_reached_target(&trade->film) && least <= PREVIEW_SAMPLES;
        const bool is_due = least >= PREVIEW_SAMPLES && now_s >= next_publish_s;
        if (is_first || is_due || converged(trade, request)) {
            if (!publish(worker, trade, request, error))
                return false;
            next_publish_s = now_s + fmax(PUBLISH_INTERVAL_S, 10 * (clock_seconds() - now_s));
        }
    }
    return true;
}

// A request with the same content, such as a new exposure, shows the samples that there are. If the film
// has only just been started, its first picture will do.
static bool answer(Worker *worker, TraceTrade *trade, const Request *request, Error *error) {
    const bool unusable = request->moving && trade->content && least_sample_count(&trade->film) == 0;
    if (trade->content != request->content || unusable)
        return preview(worker, trade, request, error);
    return least_sample_count(&trade->film) == 0 || publish(worker, trade, request, error);
}

static void serve(Worker *worker, void *state, const Request *request) {
    TraceTrade *trade = state;
    if (request->paused)
        return;
    if (!trade->tracer)
        trade->tracer = tracer_create();
    Error error;
    if (!answer(worker, trade, request, &error) ||
        (!request->moving && !refine(worker, trade, request, &error))) {
        trade->content = 0;
        worker_publish(worker, request_answer(request, &error));
    }
}

static void finish(void *state) {
    TraceTrade *trade = state;
    film_destroy(&trade->film);
    if (trade->tracer)
        tracer_destroy(trade->tracer);
}

Trade trace_trade(int device, uint32_t seed, uint32_t sample_limit) {
    TraceTrade *trade = allocate(1, sizeof *trade);
    *trade = (TraceTrade){seed, sample_limit,
                          .pace = {.step = 7, .last_step = PACE_STEPS - 1, .goal_s = PREVIEW_S}};
    return (Trade){true, device, trade, serve, finish};
}
