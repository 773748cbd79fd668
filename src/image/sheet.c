#include "image/sheet.h"

#include "base/frame.h"
#include "base/memory.h"
#include "base/vec.h"
#include "image/font.h"

#include <stdio.h>

// In points: a column is 960 of them wide, whatever its pixels.
enum { COLUMN_PT = 960, MARGIN_PT = 48, GAP_PT = 32, HEADER_PT = 132, LABEL_PT = 58, SCORES_PT = 540 };

// Smaller pictures are enlarged by a whole factor, and much larger ones reduced.
enum { LEAST_COLUMN_PX = 640, MOST_SIDE_PX = 4096 };

// sRGB-encoded, as is the canvas until it is finished.
static const Vec3 paper = {0.075, 0.082, 0.102}, ink = {0.94, 0.95, 0.97}, faint_ink = {0.60, 0.63, 0.69},
                  rule = {0.20, 0.22, 0.26};

typedef struct {
    Image image;
    Font *font;
    double px_per_pt;
} Canvas;

const char *score_name(int index) {
    return (const char *[]){"FLIP", "RMSE", "PSNR", "SSIM"}[index];
}

void score_text(const Scores *scores, int index, char text[SCORE_TEXT_BYTES]) {
    const double value = (double[]){scores->flip, scores->rmse, scores->psnr, scores->ssim}[index];
    if (!isfinite(value))
        snprintf(text, SCORE_TEXT_BYTES, "%s", isnan(value) ? "-" : "inf");
    else
        snprintf(text, SCORE_TEXT_BYTES, index == 2 ? "%.1f dB" : value < 100 ? "%.4f" : "%.4g", value);
}

static int px(const Canvas *canvas, double points) {
    return (int)lround(points * canvas->px_per_pt);
}

static void blend(Canvas *canvas, int x, int y, Vec3 color, float opacity) {
    if (x < 0 || y < 0 || x >= canvas->image.width || y >= canvas->image.height)
        return;
    float *rgb = image_pixel(&canvas->image, x, y);
    rgb[0] += opacity * (color.x - rgb[0]);
    rgb[1] += opacity * (color.y - rgb[1]);
    rgb[2] += opacity * (color.z - rgb[2]);
}

static void fill(Canvas *canvas, Rect area, Vec3 color) {
    for (int y = area.y; y < area.y + area.height; y++)
        for (int x = area.x; x < area.x + area.width; x++)
            blend(canvas, x, y, color, 1);
}

typedef struct {
    int size_pt;
    bool bold, faint;
    double anchor; // 0 starts the text at x, 1 ends it there.
    int room_px;   // 0 for no limit.
} Lettering;

// Returns the text's width.
static int letter(Canvas *canvas, int x, int baseline, const char *text, Lettering lettering) {
    const TextStyle style = {px(canvas, lettering.size_pt), lettering.bold};
    char *fitted =
        text_shortened(canvas->font, style, text, lettering.room_px ? lettering.room_px : INT32_MAX);
    const int width = text_width_px(canvas->font, style, fitted);
    x -= (int)lround(lettering.anchor * width);
    TextRun run = {canvas->font, style, fitted, 0};
    for (Glyph glyph; text_next_glyph(&run, &glyph);)
        for (int i = 0; i < glyph.width * glyph.height; i++)
            blend(canvas, x + glyph.x + i % glyph.width, baseline + glyph.y + i / glyph.width,
                  lettering.faint ? faint_ink : ink, glyph.coverage[i] / 255.0F);
    free(fitted);
    return width;
}

static Vec3 mean_color(const Image *picture, int left, int top, int side) {
    const int right = min_int(left + side, picture->width), bottom = min_int(top + side, picture->height);
    Vec3 sum = {0};
    for (int y = top; y < bottom; y++)
        for (int x = left; x < right; x++) {
            const float *rgb = image_pixel(picture, x, y);
            sum = vec_add(sum, (Vec3){clamp(rgb[0], 0, 1), clamp(rgb[1], 0, 1), clamp(rgb[2], 0, 1)});
        }
    const Vec3 mean = vec_scale(sum, 1.0 / ((right - left) * (bottom - top)));
    return (Vec3){linear_to_srgb(mean.x), linear_to_srgb(mean.y), linear_to_srgb(mean.z)};
}

typedef struct {
    int enlarge, reduce;
    int width, height; // Of a picture on the sheet.
} Zoom;

static Zoom zoom_for(const Image *picture) {
    const int side = max_int(picture->width, picture->height);
    const int reduce = (side + MOST_SIDE_PX - 1) / MOST_SIDE_PX;
    const int enlarge = (LEAST_COLUMN_PX + side - 1) / side;
    return (Zoom){enlarge, reduce, (picture->width * enlarge + reduce - 1) / reduce,
                  (picture->height * enlarge + reduce - 1) / reduce};
}

static void draw_label(Canvas *canvas, Rect cell, const char *name, const char *caption) {
    const int baseline = cell.y - px(canvas, 16);
    const int used = px(canvas, 16) + letter(canvas, cell.x, baseline, name,
                                             (Lettering){28, .bold = true, .room_px = cell.width * 3 / 4});
    letter(canvas, cell.x + used, baseline, caption,
           (Lettering){22, .faint = true, .room_px = cell.width - used});
}

static void draw_panel(Canvas *canvas, Rect cell, const Image *picture, const char *name,
                       const char *caption) {
    const Zoom zoom = zoom_for(picture);
    draw_label(canvas, cell, name, caption);
    fill(canvas, (Rect){cell.x - 1, cell.y - 1, zoom.width + 2, zoom.height + 2}, rule);
    for (int y = 0; y < zoom.height; y++)
        for (int x = 0; x < zoom.width; x++)
            fill(canvas, (Rect){cell.x + x, cell.y + y, 1, 1},
                 mean_color(picture, x * zoom.reduce / zoom.enlarge, y * zoom.reduce / zoom.enlarge,
                            zoom.reduce));
}

static void draw_legend(Canvas *canvas, Rect bar) {
    for (int x = 0; x < bar.width; x++) {
        float rgb[3];
        error_color((x + 0.5F) / bar.width, rgb);
        fill(canvas, (Rect){bar.x + x, bar.y, 1, bar.height}, (Vec3){rgb[0], rgb[1], rgb[2]});
    }
    const char *const ticks[] = {"0  no difference", "0.25", "0.5", "0.75", "greatest  1"};
    for (int i = 0; i < COUNT_OF(ticks); i++) {
        const double share = i / (COUNT_OF(ticks) - 1.0);
        letter(canvas, bar.x + (int)(share * bar.width), bar.y + bar.height + px(canvas, 30), ticks[i],
               (Lettering){20, .faint = true, .anchor = share > 0 && share < 1 ? 0.5 : share});
    }
}

static void draw_scores(Canvas *canvas, Rect cell, const Sheet *sheet) {
    const Scores *columns[] = {&sheet->comparison->frame, &sheet->comparison->bodies, sheet->noise};
    const char *const headings[] = {"Whole frame", "Bodies alone", "Tracer's noise"};
    const char *const hints[] = {"0 is equal", "0 is equal", "higher is closer", "1 is equal"};
    const int count = sheet->noise ? 3 : 2, row_px = px(canvas, 68), top = cell.y + px(canvas, 46);
    for (int row = 0; row <= SCORE_COUNT; row++)
        fill(canvas, (Rect){cell.x, top + row * row_px, cell.width, max_int(px(canvas, 1), 1)}, rule);
    for (int row = 0; row < SCORE_COUNT; row++) {
        const int baseline = top + row * row_px + px(canvas, 45);
        letter(canvas, cell.x, baseline, score_name(row), (Lettering){28, .bold = true});
        letter(canvas, cell.x + px(canvas, 104), baseline, hints[row], (Lettering){20, .faint = true});
        for (int column = 0; column < count; column++) {
            const int right = cell.x + cell.width - (count - 1 - column) * px(canvas, 220);
            char text[SCORE_TEXT_BYTES];
            score_text(columns[column], row, text);
            letter(canvas, right, baseline, text,
                   (Lettering){30, row == 0 && column < 2, column == 2, .anchor = 1});
            if (row == 0)
                letter(canvas, right, top - px(canvas, 16), headings[column],
                       (Lettering){22, .faint = true, .anchor = 1});
        }
    }
    letter(canvas, cell.x, cell.y + px(canvas, 384), "FLIP at each pixel", (Lettering){22, .bold = true});
    draw_legend(canvas, (Rect){cell.x, cell.y + px(canvas, 402), cell.width, px(canvas, 26)});
    letter(canvas, cell.x, cell.y + px(canvas, SCORES_PT - 6), sheet->footnote,
           (Lettering){20, .faint = true, .room_px = cell.width});
}

static void lay_out(Canvas *canvas, const Sheet *sheet) {
    const Zoom zoom = zoom_for(&sheet->pair->shown[0]);
    const int column = max_int(zoom.width, LEAST_COLUMN_PX);
    canvas->px_per_pt = (double)column / COLUMN_PT;
    const int margin = px(canvas, MARGIN_PT), right = margin + column + px(canvas, GAP_PT);
    const int upper = px(canvas, HEADER_PT + LABEL_PT),
              lower = upper + zoom.height + px(canvas, LABEL_PT + 8);
    const int width = right + column + margin;
    canvas->image = image_create(width, lower + max_int(zoom.height, px(canvas, SCORES_PT)) + margin);
    fill(canvas, (Rect){0, 0, width, canvas->image.height}, paper);
    letter(canvas, margin, px(canvas, 78), sheet->title,
           (Lettering){44, true, .room_px = width - 2 * margin});
    letter(canvas, margin, px(canvas, 116), sheet->subtitle,
           (Lettering){24, .faint = true, .room_px = width - 2 * margin});
    for (int side = 0; side < 2; side++)
        draw_panel(canvas, (Rect){side ? right : margin, upper, column, 0}, &sheet->pair->shown[side],
                   sheet->names[side], sheet->captions[side]);
    Image errors = error_picture(&sheet->comparison->flip);
    draw_panel(canvas, (Rect){margin, lower, column, 0}, &errors, "Error map",
               "how visible the difference is, by FLIP");
    image_destroy(&errors);
    const int inset = px(canvas, 24);
    const Rect scores = {right + inset, lower, column - inset, 0};
    draw_label(canvas, scores, "Scores", "");
    draw_scores(canvas, scores, sheet);
}

bool sheet_draw(const Sheet *sheet, Image *image, Error *error) {
    Canvas canvas = {.font = font_open(error)};
    if (!canvas.font)
        return false;
    lay_out(&canvas, sheet);
    font_destroy(canvas.font);
    *image = canvas.image;
    for (size_t i = 0; i < image_value_count(image); i++)
        image->pixels[i] = srgb_to_linear(image->pixels[i]);
    return true;
}
