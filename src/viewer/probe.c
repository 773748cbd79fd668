#include "base/text.h"
#include "viewer/drawing.h"

#include <stdlib.h>

enum { LOUPE_PIXELS = 13 };

#define LOUPE 117.0F
#define PADDING 10.0F

// `u` and `v` are shares of the picture.
static void draw_side(Viewer *viewer, FeedId id, Box loupe, float u, float v) {
    Brush *brush = viewer->ui.brush;
    const Feed *feed = &viewer->pipeline.feeds[id];
    const Picture *picture = feed->shown;
    brush_text(brush, loupe.x, loupe.y - 13, (Type){12, COLOR_TEXT, .bold = true},
               id == FEED_RASTER ? "Raster" : "Path-traced");
    if (!picture)
        return;
    const int x = min_int((int)(u * picture->width), picture->width - 1), reach = LOUPE_PIXELS / 2;
    const int y = min_int((int)(v * picture->height), picture->height - 1);
    const float across = 1.0F / picture->width, down = 1.0F / picture->height, cell = LOUPE / LOUPE_PIXELS;
    brush_picture(brush, loupe, feed->texture,
                  (Box){(x - reach) * across, (y - reach) * down, LOUPE_PIXELS * across, LOUPE_PIXELS * down},
                  false);
    const uint8_t *levels = picture->levels + 4 * ((size_t)y * picture->width + x);
    const Box centre = {loupe.x + reach * cell, loupe.y + reach * cell, cell, cell};
    brush_box(brush, box_inset(centre, -2), 0, 0x000000ffU);
    brush_box(brush, box_inset(centre, -1), 0, COLOR_TEXT);
    brush_box(brush, centre, 0,
              (Color)levels[0] << 24 | (Color)levels[1] << 16 | (Color)levels[2] << 8 | 0xff);

    for (int channel = 0; channel < 3; channel++) {
        const float middle = loupe.y + LOUPE + 14 + 17 * channel;
        const float value = picture->values.pixels ? image_pixel(&picture->values, x, y)[channel]
                                                   : srgb_to_linear(levels[channel] / 255.0F);
        char *level = string_format("%c  %d", "RGB"[channel], levels[channel]);
        char *linear = string_format(fabsf(value) < 10 && fabsf(value) >= 1e-3F ? "%.4f" : "%.4g", value);
        brush_text(brush, loupe.x, middle, TYPE_NOTE, level);
        brush_text(brush, loupe.x + LOUPE, middle, (Type){12, COLOR_TEXT, .anchor = 1}, linear);
        free(level);
        free(linear);
    }
}

// It is no panel, so the pointer is never on it.
void draw_probe(Viewer *viewer) {
    const Ui *ui = &viewer->ui;
    const Box stage = stage_box(viewer, ui->x < ui->width / 2 ? FEED_RASTER : FEED_TRACED);
    if (!viewer->probe || !ui->inside || ui_has_pointer(ui) || !box_holds(stage, ui->x, ui->y))
        return;
    const float u = (ui->x - stage.x + 0.01F) / stage.width, v = (ui->y - stage.y + 0.01F) / stage.height,
                gap = 22;
    Box card = {ui->x + gap, ui->y + gap, 2 * LOUPE + 3 * PADDING, LOUPE + 112};
    if (card.x + card.width > ui->width)
        card.x = ui->x - gap - card.width;
    if (card.y + card.height > ui->height)
        card.y = ui->y - gap - card.height;
    brush_box(ui->brush, card, 10, COLOR_PANEL | 0xf8);
    for (FeedId id = FEED_RASTER; id <= FEED_TRACED; id++)
        draw_side(viewer, id, (Box){card.x + PADDING + id * (LOUPE + PADDING), card.y + 28, LOUPE, LOUPE}, u,
                  v);
    char *place = string_format("Level and linear value at %d, %d", (int)(u * viewer->now.width),
                                (int)(v * viewer->now.height));
    brush_text(ui->brush, card.x + PADDING, card.y + card.height - 15, (Type){11, .color = COLOR_FAINT},
               place);
    free(place);
}
