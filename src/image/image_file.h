// Pictures to and from files. Every file replaces its destination in one step, or not at all.
//
// Pixels are always linear. PNG and JPEG clamp them and encode them as sRGB, and do nothing else: apply
// the display transform first.
#pragma once

#include "base/error.h"
#include "image/image.h"

typedef enum { FORMAT_PNG, FORMAT_JPEG, FORMAT_HDR, FORMAT_PFM, FORMAT_EXR } ImageFormat;

enum { IMAGE_MAX_LAYERS = 8 };

// From the extension, in any letter case.
bool image_format_of(const char *path, ImageFormat *format, Error *error);

static inline bool image_format_is_linear(ImageFormat format) {
    return format != FORMAT_PNG && format != FORMAT_JPEG;
}

// Whether the format is known and the file could be written, to be asked before long work.
bool image_check_writable(const char *path, Error *error);

// Any file that bitmap_read() takes, as linear RGB over black.
bool image_read(const char *path, Image *image, Error *error);

// With the default settings below.
bool image_write(const char *path, const Image *image, Error *error);

typedef struct {
    const char *name, *text;
} ImageNote;

typedef struct {
    const char *name;
    const char *channels; // A letter each, such as "RGB" or "Z", taken from an Image's channels in order.
} ImageLayer;

// All but the size may be left zero. A format ignores what it cannot hold.
typedef struct {
    int width, height;
    int bit_depth; // PNG: 8 (the default) or 16.
    int quality;   // JPEG: 1 to 100, default 95.
    bool dither;   // 8-bit formats.
    bool alpha;    // PNG, with straight colours, and EXR, with premultiplied ones.
    const ImageNote *notes;
    int note_count;
    ImageLayer layers[IMAGE_MAX_LAYERS]; // EXR.
    int layer_count;
} ImageFileSettings;

// The next rows of the picture. All images are the picture's width and have the same height.
typedef struct {
    Image color;
    Image alpha; // In the first channel.
    Image layers[IMAGE_MAX_LAYERS];
} ImageRows;

void image_rows_destroy(ImageRows *rows);

// Takes a picture from the top down, so that one of any size needs little memory.
typedef struct ImageWriter ImageWriter;

// The strings and notes in `settings` must outlive the writer.
ImageWriter *image_writer_open(const char *path, const ImageFileSettings *settings, Error *error);
bool image_writer_append(ImageWriter *writer, const ImageRows *rows, Error *error);

// After the last row.
bool image_writer_commit(ImageWriter *writer, Error *error);

// Without a commit, leaves the destination as it was. Safe on NULL.
void image_writer_destroy(ImageWriter *writer);
