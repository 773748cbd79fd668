// A comparison laid out for a slide: both pictures, the error map with its legend, and the scores.
#pragma once

#include "base/error.h"
#include "image/metrics.h"

typedef struct {
    const char *title, *subtitle;
    const char *names[2], *captions[2];
    const ImagePair *pair;
    const Comparison *comparison;
    const Scores *noise; // What the tracer's noise alone would score over the frame; may be NULL.
    const char *footnote;
} Sheet;

bool sheet_draw(const Sheet *sheet, Image *image, Error *error);

enum { SCORE_COUNT = 4, SCORE_TEXT_BYTES = 32 };

// The scores in order, as the sheet and the terminal show them.
const char *score_name(int index);
void score_text(const Scores *scores, int index, char text[SCORE_TEXT_BYTES]);
