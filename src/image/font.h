// Lines of text in the bundled typeface, as glyphs' coverage. Digits are all one width, so that columns line
// up and counters stand still.
#pragma once

#include "base/error.h"

#include <stdint.h>

typedef struct {
    int size_px;
    bool bold;
} TextStyle;

typedef struct {
    int id; // Counts from 0, in the order of first use.
    int width, height;
    const uint8_t *coverage; // Top row first. It lasts as long as the Font.
    int x, y;                // Of the top left corner, from the start of the baseline; y grows downwards.
} Glyph;

typedef struct Font Font;

Font *font_open(Error *error);
void font_destroy(Font *font);

// Start from {font, style, text}.
typedef struct {
    Font *font;
    TextStyle style;
    const char *rest; // UTF-8.
    float pen_x;
} TextRun;

bool text_next_glyph(TextRun *run, Glyph *glyph);

int text_width_px(Font *font, TextStyle style, const char *text);

// How many bytes from the start of `text` fit in a width, ending between words if one does.
int text_fitting_bytes(Font *font, TextStyle style, const char *text, int width_px);

// The text, with its start replaced by an ellipsis if it is too wide, for the caller to free.
char *text_shortened(Font *font, TextStyle style, const char *text, int width_px);
