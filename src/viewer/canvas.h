// Draws rounded boxes, text and pictures in the window. Lengths are in points, from the top left corner.
#pragma once

#include "gpu/context.h"

#include <stdint.h>

typedef struct {
    float x, y, width, height;
} Box;

typedef uint32_t Color; // 0xRRGGBBAA, in display values.

typedef struct {
    float size;
    Color color;
    bool bold;
    float anchor; // 0 starts the text at x, 0.5 centres it and 1 ends it there.
    float room;   // Longer text is shortened. 0 for no limit.
} Type;

typedef struct Canvas Canvas;

Canvas *canvas_create(Error *error);
void canvas_destroy(Canvas *canvas);

// Clears the bound framebuffer.
void canvas_begin(Canvas *canvas, int width_px, int height_px, float px_per_pt);
void canvas_end(Canvas *canvas);

void canvas_box(Canvas *canvas, Box box, float corner_radius, Color color);

// `middle` is the height of the middle of a capital letter. Returns the width.
float canvas_text(Canvas *canvas, float x, float middle, Type type, const char *text);
float canvas_text_width(Canvas *canvas, Type type, const char *text);

// How many bytes fit in `type.room`, up to the end of a word or a line.
int canvas_text_fit(Canvas *canvas, Type type, const char *text);

// `part` is in shares of the texture, whose first row is its top.
void canvas_picture(Canvas *canvas, Box box, GLuint texture, Box part, bool smooth);

static inline bool box_holds(Box box, float x, float y) {
    return x >= box.x && x < box.x + box.width && y >= box.y && y < box.y + box.height;
}

static inline Box box_inset(Box box, float by) {
    return (Box){box.x + by, box.y + by, box.width - 2 * by, box.height - 2 * by};
}
