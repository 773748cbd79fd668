// An image file's samples as stored, at their own depth and with no colour decoding.
#pragma once

#include "base/error.h"

typedef enum { SAMPLE_U8, SAMPLE_U16, SAMPLE_FLOAT } SampleType;

enum { BITMAP_MAX_SIDE_PX = 131072, BITMAP_MAX_PIXELS = 1 << 30 };

// Top row first, tightly packed, with straight alpha. Integer colours are sRGB-encoded; floats are linear.
typedef struct {
    int width, height;
    int channels; // Grey, grey and alpha, RGB or RGBA.
    SampleType type;
    void *samples;
} Bitmap;

// The content tells the format, not the extension. A map wider or taller than `limit_px` is reduced to
// fit, with a notice, and floats that are not finite become 0. Safe to call from several threads at once.
bool bitmap_read(const char *path, int limit_px, Bitmap *bitmap, Error *error);

// The same with nothing reduced or replaced.
bool bitmap_decode(const char *path, Bitmap *bitmap, Error *error);

// A ring strip, lying (inner edge on the left) or upright (inner edge at the top), returned lying.
bool bitmap_read_strip(const char *path, int limit_px, Bitmap *bitmap, Error *error);

// Replaces the samples with an area-weighted average of them.
void bitmap_reduce(Bitmap *bitmap, int width, int height);

// Safe on a zeroed bitmap.
void bitmap_destroy(Bitmap *bitmap);

// Integers are scaled to [0, 1]. Grey fills all three colours; alpha is 1 where there is none.
void bitmap_texel(const Bitmap *bitmap, int x, int y, float rgba[4]);

// Whether any texel is less than opaque: editors add an opaque alpha channel to grey cloud maps unasked.
bool bitmap_has_alpha(const Bitmap *bitmap);
