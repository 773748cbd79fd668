#include "image/font.h"

#include "base/file.h"
#include "base/memory.h"
#include "base/paths.h"
#include "base/text.h"

#include <math.h>
#include <stb_truetype.h>
#include <string.h>

enum { MAX_FONT_BYTES = 16 << 20, BUCKETS = 256 };

typedef struct CachedGlyph {
    struct CachedGlyph *next;
    int codepoint;
    TextStyle style;
    Glyph glyph;
    float advance_px;
    uint8_t coverage[];
} CachedGlyph;

struct Font {
    char *files[2]; // Regular, then bold.
    stbtt_fontinfo faces[2];
    CachedGlyph *buckets[BUCKETS];
    int glyph_count;
};

static bool open_face(Font *font, int index, const char *name, Error *error) {
    char *path = data_path(name);
    font->files[index] = file_read(path, MAX_FONT_BYTES, NULL, error);
    const bool done = font->files[index] &&
                      (stbtt_InitFont(&font->faces[index], (const unsigned char *)font->files[index], 0) ||
                       fail_input(error, "%s: not a font; install the program again", path));
    free(path);
    return done;
}

Font *font_open(Error *error) {
    Font *font = allocate(1, sizeof *font);
    if (open_face(font, 0, "assets/fonts/Inter-Regular.otf", error) &&
        open_face(font, 1, "assets/fonts/Inter-SemiBold.otf", error))
        return font;
    font_destroy(font);
    return NULL;
}

void font_destroy(Font *font) {
    if (!font)
        return;
    for (int i = 0; i < BUCKETS; i++)
        for (CachedGlyph *cached = font->buckets[i], *next = NULL; cached; cached = next) {
            next = cached->next;
            free(cached);
        }
    free(font->files[0]);
    free(font->files[1]);
    free(font);
}

static float advance_px(const stbtt_fontinfo *face, int codepoint, float scale) {
    int advance = 0, bearing = 0;
    stbtt_GetCodepointHMetrics(face, codepoint, &advance, &bearing);
    return scale * advance;
}

static CachedGlyph *rasterise(Font *font, TextStyle style, int codepoint) {
    const stbtt_fontinfo *face = &font->faces[style.bold];
    const float scale = stbtt_ScaleForMappingEmToPixels(face, style.size_px);
    int left = 0, top = 0, right = 0, bottom = 0;
    stbtt_GetCodepointBitmapBox(face, codepoint, scale, scale, &left, &top, &right, &bottom);
    const int width = right - left, height = bottom - top;
    CachedGlyph *cached = allocate(1, sizeof *cached + (size_t)width * (size_t)height);
    stbtt_MakeCodepointBitmap(face, cached->coverage, width, height, width, scale, scale, codepoint);
    cached->codepoint = codepoint;
    cached->style = style;
    cached->advance_px = advance_px(face, codepoint >= '0' && codepoint <= '9' ? '0' : codepoint, scale);
    left += (int)lroundf((cached->advance_px - advance_px(face, codepoint, scale)) / 2);
    cached->glyph = (Glyph){font->glyph_count++, width, height, cached->coverage, left, top};
    return cached;
}

static const CachedGlyph *find_glyph(Font *font, TextStyle style, int codepoint) {
    CachedGlyph **bucket = &font->buckets[(codepoint + 31 * style.size_px) % BUCKETS];
    for (const CachedGlyph *cached = *bucket; cached; cached = cached->next)
        if (cached->codepoint == codepoint && cached->style.size_px == style.size_px &&
            cached->style.bold == style.bold)
            return cached;
    CachedGlyph *added = rasterise(font, style, codepoint);
    added->next = *bucket;
    return *bucket = added;
}

// Bytes that are not UTF-8 give question marks, and control characters spaces.
static int next_codepoint(const char **text) {
    const unsigned char lead = (unsigned char)*(*text)++;
    if (lead < 0x80)
        return lead < ' ' ? ' ' : lead;
    const int following = lead >= 0xf0 ? 3 : lead >= 0xe0 ? 2 : lead >= 0xc0;
    int codepoint = lead & (0x3f >> following);
    for (int i = 0; i < following; i++) {
        if ((**text & 0xc0) != 0x80)
            return '?';
        codepoint = codepoint << 6 | (*(*text)++ & 0x3f);
    }
    return following ? codepoint : '?';
}

bool text_next_glyph(TextRun *run, Glyph *glyph) {
    if (!*run->rest)
        return false;
    const CachedGlyph *cached = find_glyph(run->font, run->style, next_codepoint(&run->rest));
    *glyph = cached->glyph;
    glyph->x += (int)lroundf(run->pen_x);
    run->pen_x += cached->advance_px;
    return true;
}

int text_width_px(Font *font, TextStyle style, const char *text) {
    TextRun run = {font, style, text, 0};
    for (Glyph glyph; text_next_glyph(&run, &glyph);)
        continue;
    return (int)ceilf(run.pen_x);
}

int text_fitting_bytes(Font *font, TextStyle style, const char *text, int width_px) {
    TextRun run = {font, style, text, 0};
    const char *fitted = text, *word_end = NULL;
    for (Glyph glyph; *run.rest != '\n' && text_next_glyph(&run, &glyph); fitted = run.rest) {
        if (run.pen_x > width_px && fitted > text)
            return (int)((word_end ? word_end : fitted) - text);
        if (*run.rest == ' ')
            word_end = run.rest;
    }
    return (int)(fitted - text);
}

char *text_shortened(Font *font, TextStyle style, const char *text, int width_px) {
    if (text_width_px(font, style, text) <= width_px)
        return string_copy(text);
    const int room_px = width_px - text_width_px(font, style, "…");
    while (*text && text_width_px(font, style, text) > room_px)
        next_codepoint(&text);
    return string_format("…%s", text);
}
