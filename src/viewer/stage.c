#include "base/clock.h"
#include "base/text.h"
#include "image/sheet.h"
#include "viewer/actions.h"
#include "viewer/drawing.h"

#include <stdlib.h>

enum { LEGEND_STEPS = 48 };

#define LABEL_HEIGHT 50.0F
#define LABEL_WIDTH 236.0F

Box stage_box(const Viewer *viewer, FeedId side) {
    const Ui *ui = &viewer->ui;
    if (viewer->view != VIEW_SIDE_BY_SIDE)
        return (Box){0, 0, ui->width, ui->height};
    return (Box){side == FEED_TRACED ? ui->width / 2 : 0, ui->height / 4, ui->width / 2, ui->height / 2};
}

// From `left` to `right`, as shares of its width.
static void draw_feed(Viewer *viewer, FeedId id, float left, float right) {
    const Feed *feed = &viewer->pipeline.feeds[id];
    const Box whole = stage_box(viewer, id);
    const Box box = {whole.x + left * whole.width, whole.y, (right - left) * whole.width, whole.height};
    if (feed->shown) {
        const bool exact = feed->shown->width == viewer->now.width && viewer->view != VIEW_SIDE_BY_SIDE;
        brush_picture(viewer->ui.brush, box, feed->texture, (Box){left, 0, right - left, 1}, !exact);
    } else if (box.width > 100) {
        brush_text(viewer->ui.brush, box.x + box.width / 2, box.y + box.height / 2,
                   (Type){14, COLOR_DISABLED, .anchor = 0.5F}, feed->latest ? "No picture" : "Preparing…");
    }
}

static void draw_wipe(Viewer *viewer) {
    Ui *ui = &viewer->ui;
    const float share = roundf(viewer->wipe * viewer->now.width) / viewer->now.width;
    const float x = share * ui->width, middle = ui->height / 2;
    draw_feed(viewer, FEED_RASTER, 0, share);
    draw_feed(viewer, FEED_TRACED, share, 1);
    const float top = viewer->overlay_hidden ? 0 : MARGIN + VIEW_BAR_HEIGHT;
    const float bottom = ui->height - (viewer->overlay_hidden ? 0 : MARGIN + BOTTOM_BAR_HEIGHT);
    brush_box(ui->brush, (Box){x - 1, top, 2, bottom - top}, 0, 0xffffffb0U);
    if (viewer->overlay_hidden)
        return;
    brush_box(ui->brush, (Box){x - 16, middle - 16, 32, 32}, 16, 0x00000050U);
    brush_box(ui->brush, (Box){x - 14, middle - 14, 28, 28}, 14,
              viewer->gesture == GESTURE_WIPE ? COLOR_ACCENT : COLOR_TEXT);
    brush_text(ui->brush, x, middle - 1, (Type){16, COLOR_ON_ACCENT, true, .anchor = 0.5F}, "‹ ›");
}

// The one picture that fills the window, in the views that have one.
static FeedId lone_feed(const Viewer *viewer) {
    const FeedId feeds[VIEW_COUNT] = {[VIEW_RASTER] = FEED_RASTER,
                                      [VIEW_TRACED] = FEED_TRACED,
                                      [VIEW_FLICKER] = viewer->flicker_side,
                                      [VIEW_ERROR] = FEED_ERROR};
    return feeds[viewer->view];
}

void draw_stage(Viewer *viewer) {
    Ui *ui = &viewer->ui;
    if (viewer->view == VIEW_WIPE) {
        draw_wipe(viewer);
    } else if (viewer->view == VIEW_SIDE_BY_SIDE) {
        draw_feed(viewer, FEED_RASTER, 0, 1);
        draw_feed(viewer, FEED_TRACED, 0, 1);
        brush_box(ui->brush, (Box){ui->width / 2, ui->height / 4, 1, ui->height / 2}, 0, COLOR_HOVER);
    } else {
        draw_feed(viewer, lone_feed(viewer), 0, 1);
    }
}

static char *describe_feed(const Viewer *viewer, FeedId id) {
    const Feed *feed = &viewer->pipeline.feeds[id];
    const Picture *picture = feed->shown;
    if (!picture || (feed->in_draft && feed->waiting_s > 0 && clock_seconds() > feed->waiting_s + 0.5))
        return string_copy("Loading and compiling…");
    const double gpu_ms = 1000 * picture->gpu_s;
    const int digits = gpu_ms < 10;
    if (id == FEED_RASTER)
        return string_format("%s · GPU %.*f ms", viewer_look_name(viewer), digits, gpu_ms);
    return string_format("%u sample%s · GPU %.*f ms each", picture->sample_count,
                         picture->sample_count == 1 ? "" : "s", digits, gpu_ms);
}

static const char *progress_of(const Viewer *viewer, FeedId id) {
    const Picture *picture = viewer->pipeline.feeds[id].shown;
    if (!picture)
        return "";
    if (id == FEED_RASTER)
        return picture->finished ? "" : "draft";
    if (picture->preview)
        return "preview";
    return picture->finished ? "converged" : picture->filtered ? "refining, filtered" : "refining";
}

static void draw_label(Viewer *viewer, FeedId id) {
    Ui *ui = &viewer->ui;
    const Box box = {id == FEED_RASTER ? MARGIN : ui->width - MARGIN - LABEL_WIDTH, MARGIN, LABEL_WIDTH,
                     LABEL_HEIGHT};
    ui_panel(ui, box, COLOR_PANEL);
    brush_text(ui->brush, box.x + 12, box.y + 16, TYPE_HEADING, id == FEED_RASTER ? "Raster" : "Path-traced");
    brush_text(ui->brush, box.x + box.width - 12, box.y + 16, (Type){12, COLOR_ACCENT, .anchor = 1},
               progress_of(viewer, id));
    char *details = describe_feed(viewer, id);
    brush_text(ui->brush, box.x + 12, box.y + 35, TYPE_NOTE, details);
    free(details);
}

static void draw_legend(Ui *ui, Box bar) {
    for (int i = 0; i < LEGEND_STEPS; i++) {
        float rgb[3];
        error_color((i + 0.5F) / LEGEND_STEPS, rgb);
        const Color color =
            (Color)(255 * rgb[0]) << 24 | (Color)(255 * rgb[1]) << 16 | (Color)(255 * rgb[2]) << 8;
        const float step = bar.width / LEGEND_STEPS;
        brush_box(ui->brush, (Box){bar.x + i * step, bar.y, step, bar.height}, 0, color | 0xff);
    }
    brush_text(ui->brush, bar.x, bar.y + bar.height + 12, TYPE_NOTE, "0  equal");
    brush_text(ui->brush, bar.x + bar.width, bar.y + bar.height + 12, (Type){12, COLOR_FAINT, .anchor = 1},
               "FLIP  1");
}

static void draw_scores(Ui *ui, const Picture *errors) {
    const Box box = {ui->width - MARGIN - LABEL_WIDTH, MARGIN + LABEL_HEIGHT + 8, LABEL_WIDTH, 172};
    const Scores *columns[] = {&errors->frame_scores, &errors->body_scores};
    ui_panel(ui, box, COLOR_PANEL);
    for (int column = 0; column < 2; column++) {
        const float right = box.x + box.width - 12 - (1 - column) * 76;
        brush_text(ui->brush, right, box.y + 18, (Type){12, COLOR_FAINT, .anchor = 1},
                   column ? "Not black" : "Frame");
        for (int row = 0; row < SCORE_COUNT; row++) {
            char text[SCORE_TEXT_BYTES];
            score_text(columns[column], row, text);
            const float middle = box.y + 42 + 22 * row;
            brush_text(ui->brush, right, middle,
                       (Type){13, row ? COLOR_TEXT : COLOR_ACCENT, !row, .anchor = 1}, text);
            if (column == 0)
                brush_text(ui->brush, box.x + 12, middle, TYPE_BODY, score_name(row));
        }
    }
    draw_legend(ui, (Box){box.x + 12, box.y + 130, box.width - 24, 12});
}

void draw_labels(Viewer *viewer) {
    const bool both =
        viewer->view == VIEW_WIPE || viewer->view == VIEW_SIDE_BY_SIDE || viewer->view == VIEW_ERROR;
    for (FeedId id = FEED_RASTER; id <= FEED_TRACED; id++)
        if (both || lone_feed(viewer) == id)
            draw_label(viewer, id);
    const Picture *errors = viewer->pipeline.feeds[FEED_ERROR].shown;
    if (viewer->view == VIEW_ERROR && errors)
        draw_scores(&viewer->ui, errors);
}
