#include "base/clock.h"
#include "base/memory.h"
#include "raster/raster.h"
#include "viewer/pace.h"
#include "viewer/trades.h"

// Less than the tracer has, which needs the time more.
#define DRAFT_S 0.036

typedef struct {
    Raster *raster;
    Pace pace;
    Request *last_good; // Keeps alive the description that the raster refers to.
    uint64_t stamped_version, shader_stamp;
    uint64_t broken_version;
    Error breakage;
} RasterTrade;

static double gpu_seconds(Raster *raster) {
    const RasterStatistics statistics = raster_statistics(raster);
    return statistics.sky_gpu_s + statistics.bodies_gpu_s + statistics.resolve_gpu_s;
}

// A version of the files that has failed once is not read again for each frame.
static bool set_scene(RasterTrade *trade, const Request *request, Error *error) {
    RasterSettings settings = {.pass = request->pass,
                               .wireframe = request->wireframe,
                               .axes = request->axes,
                               .draft = request->moving};
    if (trade->broken_version != request->version &&
        !raster_set_scene(trade->raster, &request->scene, &settings, &trade->breakage))
        trade->broken_version = request->version;
    settings.keep_last_good = true;
    if (trade->broken_version == request->version &&
        !raster_set_scene(trade->raster, &request->scene, &settings, error))
        return false;
    request_destroy(trade->last_good);
    trade->last_good = request_copy(request);
    return true;
}

static bool draw_beauty(Raster *raster, Frame frame, Picture *picture, Error *error) {
    picture->levels = raster_draw_levels(raster, frame, error);
    picture->width = frame.width;
    picture->height = frame.height;
    return picture->levels != NULL;
}

static bool draw_pass(Raster *raster, Frame frame, Pass pass, Picture *picture, Error *error) {
    Image values = {0};
    if (!raster_draw(raster, frame, &values, error))
        return false;
    Display display = DISPLAY_PLAIN;
    display.pass = pass;
    picture_develop(picture, values, &display);
    return true;
}

static Picture *draw(RasterTrade *trade, const Request *request) {
    Error error;
    const double start_s = clock_seconds(), start_gpu_s = gpu_seconds(trade->raster);
    const Frame frame = request->moving ? pace_frame(&trade->pace, request->width, request->height)
                                        : frame_whole(request->width, request->height);
    Picture *picture =
        request_answer(request, trade->broken_version == request->version ? &trade->breakage : NULL);
    if (!(request->pass == PASS_BEAUTY ? draw_beauty(trade->raster, frame, picture, &error)
                                       : draw_pass(trade->raster, frame, request->pass, picture, &error))) {
        picture_release(picture);
        return request_answer(request, &error);
    }
    picture->gpu_s = gpu_seconds(trade->raster) - start_gpu_s;
    picture->finished = !request->moving;
    picture->plain = !request->wireframe && !request->axes;
    if (request->moving)
        pace_record(&trade->pace, clock_seconds() - start_s);
    return picture;
}

static void serve(Worker *worker, void *state, const Request *request) {
    RasterTrade *trade = state;
    if (request->paused)
        return;
    if (!trade->raster)
        trade->raster = raster_create();
    // Stamped before the files are read, so that a save during the drawing is noticed.
    const FileSet *shaders = raster_shader_files(trade->raster);
    const int known_count = shaders->count;
    if (trade->stamped_version != request->version)
        trade->shader_stamp = file_set_stamp(shaders);
    trade->stamped_version = request->version;
    Error error;
    const bool set = set_scene(trade, request, &error);
    if (shaders->count != known_count)
        trade->shader_stamp = file_set_stamp(shaders);
    Picture *picture = set ? draw(trade, request) : request_answer(request, &error);
    file_set_add_all(&picture->shaders, shaders);
    picture->shader_stamp = trade->shader_stamp;
    worker_publish(worker, picture);
}

static void finish(void *state) {
    RasterTrade *trade = state;
    raster_destroy(trade->raster);
    request_destroy(trade->last_good);
}

Trade raster_trade(int device) {
    RasterTrade *trade = allocate(1, sizeof *trade);
    trade->pace = (Pace){.step = 3, .last_step = PACE_STEPS - 3, .goal_s = DRAFT_S};
    return (Trade){true, device, trade, serve, finish};
}
