// Radiance's RGBE: three 8-bit mantissas and a shared exponent, with each row's channels run-length coded.
#include "base/memory.h"
#include "base/vec.h"
#include "image/formats/formats.h"

#include <string.h>

enum { EXPONENT_BIAS = 128, RUN_FLAG = 128, LONGEST_RUN = 127, SHORTEST_RUN = 3 };

static bool width_allows_runs(int width) {
    return width >= 8 && width <= 0x7fff;
}

static bool read_header(FILE *stream, Bitmap *bitmap, bool *bottom_first, Error *error) {
    char line[1024], *rest;
    for (bool line_start = true;; line_start = strchr(line, '\n') != NULL) {
        if (!fgets(line, sizeof line, stream))
            return fail_damaged(error, "HDR", "the header does not end");
        if (line_start && strspn(line, "\r\n") > 0)
            break;
        if (strstr(line, "FORMAT=32-bit_rle_xyze"))
            return fail_input(error, "HDR in XYZ colours is not supported; save it as RGB");
    }
    if (!fgets(line, sizeof line, stream) || strlen(line) < 3)
        return fail_damaged(error, "HDR", "it has no size");
    const int64_t height = strtoll(line + 2, &rest, 10);
    if (line[1] != 'Y' || strncmp(rest, " +X", 3) != 0)
        return fail_input(error, "a turned or mirrored HDR is not supported; save it upright");
    *bottom_first = line[0] == '+';
    return bitmap_allocate(bitmap, strtoll(rest + 3, NULL, 10), height, 3, SAMPLE_FLOAT, error);
}

static bool read_channel_runs(FILE *stream, int width, uint8_t *channel) {
    for (int x = 0; x < width;) {
        const int code = getc_unlocked(stream);
        const bool repeats = code > RUN_FLAG;
        const int end = x + (repeats ? code - RUN_FLAG : code);
        if (code <= 0 || end > width)
            return false;
        for (const int repeated = repeats ? getc_unlocked(stream) : 0; x < end; x++)
            channel[4 * x] = (uint8_t)(repeats ? repeated : getc_unlocked(stream));
    }
    return !feof(stream);
}

static bool read_row(FILE *stream, int width, uint8_t *rgbe) {
    if (fread(rgbe, 4, 1, stream) != 1)
        return false;
    if (!width_allows_runs(width) || rgbe[0] != 2 || rgbe[1] != 2 || rgbe[2] >= 128)
        return fread(rgbe + 4, 4, width - 1, stream) == (size_t)width - 1;
    bool whole = (rgbe[2] << 8 | rgbe[3]) == width;
    for (int c = 0; whole && c < 4; c++)
        whole = read_channel_runs(stream, width, rgbe + c);
    return whole;
}

bool decode_hdr(FILE *stream, Bitmap *bitmap, Error *error) {
    bool bottom_first, whole = true;
    if (!read_header(stream, bitmap, &bottom_first, error))
        return false;
    uint8_t *rgbe = allocate(bitmap->width, 4);
    for (int y = 0; whole && y < bitmap->height; y++) {
        whole = read_row(stream, bitmap->width, rgbe);
        float *rgb = bitmap_row(bitmap, bottom_first ? bitmap->height - 1 - y : y);
        for (int x = 0; x < bitmap->width; x++) {
            const float unit = rgbe[4 * x + 3] ? ldexpf(1, rgbe[4 * x + 3] - EXPONENT_BIAS - 8) : 0;
            for (int c = 0; c < 3; c++)
                rgb[3 * x + c] = unit * rgbe[4 * x + c];
        }
    }
    free(rgbe);
    return whole || fail_damaged(error, "HDR", "a row is incomplete");
}

// Rounds to the nearest mantissa, since most readers add no half step. Negative values become 0.
static void pack_rgbe(const float rgb[3], uint8_t rgbe[4]) {
    const double peak = clamp(vec_max_component((Vec3){rgb[0], rgb[1], rgb[2]}), 0, 1e38);
    memset(rgbe, 0, 4);
    if (peak < 1e-38)
        return;
    int exponent;
    frexp(peak * 256 / 255.5, &exponent);
    const double scale = ldexp(256, -exponent);
    for (int c = 0; c < 3; c++)
        rgbe[c] = (uint8_t)clamp(rgb[c] * scale + 0.5, 0, 255);
    rgbe[3] = (uint8_t)(exponent + EXPONENT_BIAS);
}

static int run_length(const uint8_t *channel, int x, int width) {
    int length = 1;
    while (length < LONGEST_RUN && x + length < width && channel[4 * (x + length)] == channel[4 * x])
        length++;
    return length;
}

static void write_channel_runs(FILE *stream, int width, const uint8_t *channel) {
    for (int x = 0; x < width;) {
        const int length = run_length(channel, x, width);
        if (length >= SHORTEST_RUN) {
            putc_unlocked(RUN_FLAG + length, stream);
            putc_unlocked(channel[4 * x], stream);
            x += length;
            continue;
        }
        int end = x + 1;
        while (end < width && end - x < RUN_FLAG && run_length(channel, end, width) < SHORTEST_RUN)
            end++;
        putc_unlocked(end - x, stream);
        for (; x < end; x++)
            putc_unlocked(channel[4 * x], stream);
    }
}

static bool begin(Encoding *encoding, Error *error) {
    (void)error;
    encoding->state = allocate(encoding->settings.width, 4);
    fprintf(encoding->stream, "#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y %d +X %d\n",
            encoding->settings.height, encoding->settings.width);
    return true;
}

static bool put_row(Encoding *encoding, const ImageRows *rows, int row, Error *error) {
    (void)error;
    const int width = encoding->settings.width;
    uint8_t *rgbe = encoding->state;
    for (int x = 0; x < width; x++)
        pack_rgbe(image_pixel(&rows->color, x, row), rgbe + 4 * x);
    if (width_allows_runs(width)) {
        fwrite((uint8_t[]){2, 2, width >> 8, width & 255}, 4, 1, encoding->stream);
        for (int c = 0; c < 4; c++)
            write_channel_runs(encoding->stream, width, rgbe + c);
    } else {
        fwrite(rgbe, 4, width, encoding->stream);
    }
    return true;
}

const Encoder hdr_encoder = {.begin = begin, .put_row = put_row};
