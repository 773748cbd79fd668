// Tells a file's format from its first bytes.
#include "base/memory.h"
#include "image/formats/formats.h"

#include <errno.h>
#include <string.h>

#define MAGIC(offset, bytes) offset, bytes, sizeof(bytes) - 1

static const struct {
    size_t offset;
    const char *magic;
    size_t length;
    bool (*decode)(FILE *stream, Bitmap *bitmap, Error *error);
    const char *refusal;
} signatures[] = {
    {MAGIC(0, "\x89PNG"), decode_png, NULL},
    {MAGIC(0, "\xff\xd8\xff"), decode_jpeg, NULL},
    {MAGIC(0, "II*\0"), decode_tiff, NULL},
    {MAGIC(0, "MM\0*"), decode_tiff, NULL},
    {MAGIC(0, "II+\0"), decode_tiff, NULL},
    {MAGIC(0, "MM\0+"), decode_tiff, NULL},
    {MAGIC(0, "#?"), decode_hdr, NULL},
    {MAGIC(0, "PF"), decode_pfm, NULL},
    {MAGIC(0, "Pf"), decode_pfm, NULL},
    {MAGIC(0, "v/1\x01"), decode_exr, NULL},
    {MAGIC(8, "WEBP"), NULL, "WebP is not supported; convert it to"},
    {MAGIC(4, "ftyp"), NULL, "AVIF and HEIF are not supported; convert it to"},
    {MAGIC(4, "jP  "), NULL, "JPEG 2000 is not supported; convert it to"},
    {MAGIC(0, "GIF8"), NULL, "GIF is not supported; convert it to"},
    {MAGIC(0, "BM"), NULL, "BMP is not supported; convert it to"},
    {MAGIC(0, "DDS "), NULL, "DDS is not supported; convert it to"},
    {MAGIC(0, "8BPS"), NULL, "Photoshop files are not supported; export it as"},
    {MAGIC(0, "PK\3\4"), NULL, "this is a ZIP archive; unpack it to get"},
    {MAGIC(0, "<"), NULL, "this is a web page or SVG; get the picture itself, as"},
    {MAGIC(0, "version https://git-lfs"), NULL, "this is a Git LFS pointer; run `git lfs pull` to get"},
};

static bool decode_stream(FILE *stream, Bitmap *bitmap, Error *error) {
    char head[32];
    const size_t length = fread(head, 1, sizeof head, stream);
    if (ferror(stream) || fseek(stream, 0, SEEK_SET) != 0)
        return fail_input(error, "cannot read it: %s", strerror(errno));
    if (length == 0)
        return fail_input(error, "the file is empty; download or export it again");
    const char *refusal = "this is not an image in a known format; convert it to";
    for (int i = 0; i < COUNT_OF(signatures); i++) {
        if (signatures[i].offset + signatures[i].length > length ||
            memcmp(head + signatures[i].offset, signatures[i].magic, signatures[i].length) != 0)
            continue;
        if (signatures[i].decode)
            return signatures[i].decode(stream, bitmap, error);
        refusal = signatures[i].refusal;
    }
    return fail_input(error, "%s PNG, JPEG, TIFF, HDR, PFM or EXR", refusal);
}

bool bitmap_decode(const char *path, Bitmap *bitmap, Error *error) {
    *bitmap = (Bitmap){0};
    FILE *stream = fopen(path, "rb");
    if (!stream)
        return fail_input(error, "%s: cannot read it: %s", path, strerror(errno));
    const bool done = decode_stream(stream, bitmap, error);
    fclose(stream);
    if (!done) {
        bitmap_destroy(bitmap);
        error_prefix(error, "%s", path);
    }
    return done;
}
