// What each file format provides to bitmap.c and image_file.c. Errors give the cause; the caller adds the
// path.
#pragma once

#include "image/bitmap.h"
#include "image/image_file.h"

#include <stdint.h>
#include <stdio.h>

// Fails for an empty picture, and past the limits in bitmap.h.
bool bitmap_check_size(int64_t width, int64_t height, Error *error);

// Checks the size first.
bool bitmap_allocate(Bitmap *bitmap, int64_t width, int64_t height, int channels, SampleType type,
                     Error *error);

// Divides the colours by the alpha, if there is one.
void bitmap_unpremultiply(Bitmap *bitmap);

static inline size_t sample_bytes(SampleType type) {
    return type == SAMPLE_U8 ? 1 : type == SAMPLE_U16 ? 2 : 4;
}

static inline size_t bitmap_texel_bytes(const Bitmap *bitmap) {
    return (size_t)bitmap->channels * sample_bytes(bitmap->type);
}

static inline void *bitmap_row(const Bitmap *bitmap, int y) {
    return (char *)bitmap->samples + (size_t)y * (size_t)bitmap->width * bitmap_texel_bytes(bitmap);
}

#define fail_damaged(error, format, cause) \
    fail_input(error, "this %s file is cut short or damaged (%s); download or export it again", format, cause)

// Each starts at the file's first byte. On failure the caller destroys the bitmap.
bool decode_png(FILE *stream, Bitmap *bitmap, Error *error);
bool decode_jpeg(FILE *stream, Bitmap *bitmap, Error *error);
bool decode_tiff(FILE *stream, Bitmap *bitmap, Error *error);
bool decode_hdr(FILE *stream, Bitmap *bitmap, Error *error);
bool decode_pfm(FILE *stream, Bitmap *bitmap, Error *error);
bool decode_exr(FILE *stream, Bitmap *bitmap, Error *error);

typedef struct {
    FILE *stream;
    ImageFileSettings settings;
    int y;       // The row to be written next.
    void *state; // The format's own, allocated by `begin` and freed by the caller.
} Encoding;

typedef struct {
    bool (*begin)(Encoding *encoding, Error *error);
    bool (*put_row)(Encoding *encoding, const ImageRows *rows, int row, Error *error);
    bool (*end)(Encoding *encoding, Error *error); // May be NULL.
    void (*release)(Encoding *encoding);           // May be NULL. Called once if there is a state.
} Encoder;

extern const Encoder png_encoder, jpeg_encoder, hdr_encoder, pfm_encoder, exr_encoder;
