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

typedef struct Brush Brush;

Brush *brush_create(Error *error);
void brush_destroy(Brush *brush);

// Clears the bound framebuffer.
void brush_begin(Brush *brush, int width_px, int height_px, float px_per_pt);
void brush_end(Brush *brush);

void brush_box(Brush *brush, Box box, float corner_radius, Color color);

// `middle` is the height of the middle of a capital letter. Returns the width.
float brush_text(Brush *brush, float x, float middle, Type type, const char *text);
float brush_text_width(Brush *brush, Type type, const char *text);

// How many bytes fit in `type.room`, up to the end of a word or a line.
int brush_text_fit(Brush *brush, Type type, const char *text);

// `part` is in shares of the texture, whose first row is its top.
void brush_picture(Brush *brush, Box box, GLuint texture, Box part, bool smooth);

static inline bool box_holds(Box box, float x, float y) {
    return x >= box.x && x < box.x + box.width && y >= box.y && y < box.y + box.height;
}

static inline Box box_inset(Box box, float by) {
    return (Box){box.x + by, box.y + by, box.width - 2 * by, box.height - 2 * by};
}
