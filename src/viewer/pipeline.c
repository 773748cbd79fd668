#include "viewer/pipeline.h"

#include "viewer/trades.h"
#include "viewer/upsampling.h"

#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>
#include <stdlib.h>

// A larger preview needs no help, and would hold up the window.
enum { MOST_GUIDED_PIXELS = 400 * 225 };

// The longest that a frame is held for a renderer, and the silence after which it is not waited for at all.
#define HOLD_S 0.12
#define STALLED_S 0.5

bool pipeline_start(Pipeline *pipeline, int device, uint32_t seed, uint32_t sample_limit, Error *error) {
    Feed *feeds = pipeline->feeds;
    pipeline_change(pipeline, CHANGE_SCENE);
    return (feeds[FEED_RASTER].worker = worker_start(raster_trade(device), glfwPostEmptyEvent, error)) &&
           (feeds[FEED_TRACED].worker =
                worker_start(trace_trade(device, seed, sample_limit), glfwPostEmptyEvent, error)) &&
           (feeds[FEED_ERROR].worker = worker_start(error_trade(), glfwPostEmptyEvent, error));
}

static void replace(Picture **slot, Picture *picture) {
    picture_release(*slot);
    *slot = picture;
}

void pipeline_clear(Pipeline *pipeline) {
    pipeline->first_generation = pipeline->generation + 1;
    for (Feed *feed = pipeline->feeds; feed < pipeline->feeds + FEED_COUNT; feed++) {
        replace(&feed->arrived, NULL);
        replace(&feed->latest, NULL);
        replace(&feed->shown, NULL);
    }
}

void pipeline_stop(Pipeline *pipeline) {
    for (Feed *feed = pipeline->feeds; feed < pipeline->feeds + FEED_COUNT; feed++) {
        worker_stop(feed->worker);
        if (feed->texture)
            glDeleteTextures(1, &feed->texture);
    }
    pipeline_clear(pipeline);
}

void pipeline_change(Pipeline *pipeline, Change change) {
    pipeline->feeds[FEED_RASTER].stale = true;
    pipeline->feeds[FEED_TRACED].stale |= change != CHANGE_RASTER;
    pipeline->content += change == CHANGE_SCENE;
}

bool pipeline_collect(Pipeline *pipeline, double now_s) {
    bool awaited = false;
    for (FeedId id = FEED_RASTER; id < FEED_COUNT; id++) {
        Feed *feed = &pipeline->feeds[id];
        Picture *picture = worker_take(feed->worker);
        if (picture && picture->generation >= pipeline->first_generation) {
            feed->waiting_s = picture->generation >= feed->asked ? 0 : now_s;
            replace(&feed->arrived, picture);
        } else {
            picture_release(picture);
        }
        awaited |=
            id != FEED_ERROR && feed->in_draft && feed->waiting_s > 0 && now_s < feed->waiting_s + STALLED_S;
    }
    return !awaited || now_s >= pipeline->hold_until_s;
}

static void upload(Feed *feed, int width, int height, const uint8_t *levels) {
    if (!feed->texture)
        glGenTextures(1, &feed->texture);
    glBindTexture(GL_TEXTURE_2D, feed->texture);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, width, height, 0, GL_RGBA, GL_UNSIGNED_BYTE, levels);
}

static bool can_guide(const Picture *guide, const Picture *picture) {
    return picture->preview && picture->width * picture->height <= MOST_GUIDED_PIXELS && guide &&
           guide->plain && guide->content == picture->content && 2 * guide->width >= 3 * picture->width;
}

// Only what is seen is sharpened: the probe's values and the error map stay those of the traced pixels.
static void show(Pipeline *pipeline, Feed *feed) {
    const Picture *picture = feed->shown, *guide = pipeline->feeds[FEED_RASTER].shown;
    if (!can_guide(guide, picture)) {
        upload(feed, picture->width, picture->height, picture->levels);
        return;
    }
    uint8_t *levels = upsample_guided(picture, guide);
    upload(feed, guide->width, guide->height, levels);
    free(levels);
}

unsigned pipeline_accept(Pipeline *pipeline) {
    unsigned fresh = 0;
    for (FeedId id = FEED_RASTER; id < FEED_COUNT; id++) {
        Feed *feed = &pipeline->feeds[id];
        if (!feed->arrived)
            continue;
        fresh |= 1U << id;
        replace(&feed->latest, feed->arrived);
        feed->arrived = NULL;
        if (feed->latest->levels) {
            replace(&feed->shown, picture_retain(feed->latest));
            feed->texture_stale = true;
            pipeline->feeds[FEED_ERROR].stale |= id != FEED_ERROR;
        }
    }
    return fresh;
}

void pipeline_upload(Pipeline *pipeline) {
    for (Feed *feed = pipeline->feeds; feed < pipeline->feeds + FEED_COUNT; feed++) {
        if (feed->texture_stale && feed->shown)
            show(pipeline, feed);
        feed->texture_stale = false;
    }
}

static void ask(Pipeline *pipeline, Feed *feed, Request *request, double now_s) {
    request->generation = ++pipeline->generation;
    request->paused = feed->paused = !feed->wanted;
    worker_submit(feed->worker, request);
    feed->asked = request->generation;
    feed->stale = feed->paused;
    feed->in_draft = request->moving && !feed->paused;
    feed->waiting_s = feed->paused ? 0 : feed->waiting_s > 0 ? feed->waiting_s : now_s;
}

void pipeline_submit(Pipeline *pipeline, Request *request, double now_s) {
    request->content = pipeline->content;
    for (Feed *feed = pipeline->feeds; feed < pipeline->feeds + FEED_ERROR; feed++)
        if (feed->wanted ? feed->stale || (feed->in_draft && !request->moving) : !feed->paused) {
            ask(pipeline, feed, request, now_s);
            pipeline->hold_until_s = now_s + HOLD_S;
        }
    Feed *errors = &pipeline->feeds[FEED_ERROR];
    request->compared[0] = pipeline->feeds[FEED_RASTER].shown;
    request->compared[1] = pipeline->feeds[FEED_TRACED].shown;
    if (errors->wanted && errors->stale && request->compared[0] && request->compared[1])
        ask(pipeline, errors, request, now_s);
    request->compared[0] = request->compared[1] = NULL;
}

bool pipeline_settled(const Pipeline *pipeline) {
    for (const Feed *feed = pipeline->feeds; feed < pipeline->feeds + FEED_COUNT; feed++)
        if (feed->wanted && (feed->stale || feed->in_draft || !feed->latest || !feed->latest->finished ||
                             feed->latest->generation != feed->asked))
            return false;
    return true;
}
