#include "denoise/canvas.h"

#include "base/vec.h"
#include "denoise/filter.h"
#include "render/render.h"

#include <stdlib.h>
#include <string.h>

// The levels are made from strips of the canvas, so that the wide reach of the last costs no memory. A strip
// starts on a row of every level, and has a margin past the reach of all the halvings.
enum { STRIP_ROWS = 256, STRIP_MARGIN_ROWS = 2 << DENOISE_HALVINGS };

// Where a picture's edges join, the filter sees this far across them, so that both sides agree.
enum { JOIN_MARGIN_PX = 64 };

// One face of the picture, with a margin all round. Rows and columns count from the margin's corner.
typedef struct {
    const Canvas *canvas;
    int layer;
    double source_radiance;
    Lens lens;
    int face, margin, width, height;
} Source;

LayerSet denoise_guides(const Scene *scene, const RenderSettings *settings) {
    const TraceSettings picture = render_layer_settings(settings, settings->pass);
    const bool starlit = trace_shows_stars(scene, &picture) || scene->sun.corona > 0;
    return layer_bit(PASS_ALBEDO) |
           (settings->pass != PASS_BEAUTY
                ? 0
                : layer_bit(LAYER_FEATURES) | (starlit ? layer_bit(LAYER_STARLIGHT) : 0));
}

// Means, and in alpha the variance of their luminance.
static Texture read_film(const Source *source, int layer, int top, int row_count) {
    const Canvas *canvas = source->canvas;
    const Rect face = lens_face(&source->lens, source->face);
    Film film = source->margin ? canvas_open(canvas, layer, 0, canvas->height)
                               : canvas_open(canvas, layer, face.y + top - (face.y + top) % FILM_BLOCK_SIDE,
                                             row_count + FILM_BLOCK_SIDE);
    const Texture texture = cpu_backend()->create(cpu_backend(), source->width, row_count);
    for (int row = 0; row < row_count; row++)
        for (int column = 0; column < source->width; column++) {
            int x = column - source->margin, y = face.y + top + row - source->margin;
            if (x < 0 || x >= face.width || y < face.y || y >= face.y + face.height)
                lens_wrap(&source->lens, source->face, &x, &y);
            film_read_pixel(&film, x, y - film.frame.region.y, (float *)texture_texel(&texture, column, row));
        }
    canvas_close(canvas, layer, &film);
    return texture;
}

static double light_of(Texel rgb) {
    return luminance((Vec3){rgb[0], rgb[1], rgb[2]});
}

static bool has_starlight(const Source *source) {
    return source->layer == PASS_BEAUTY && canvas_has(source->canvas, LAYER_STARLIGHT);
}

// No filter can tell a faint star from a firefly, so stars are taken out first and put back last, and their
// noise with them. The two layers may differ in their samples, so nothing is left of a pixel that either saw
// the Sun in.
static void remove_starlight(const Source *source, int top, Texture film) {
    Texture stars = read_film(source, LAYER_STARLIGHT, top, film.height);
    for (size_t i = 0; i < texture_size(&film); i++) {
        const Texel pixel = film.texels[i], star = stars.texels[i];
        const bool is_sun = fmax(light_of(pixel), light_of(star)) >= source->source_radiance;
        film.texels[i] = pixel - star;
        film.texels[i][3] = is_sun ? -1 : fmin(pixel[3], square(sqrtf(pixel[3]) - sqrtf(star[3])));
    }
    textures_destroy(cpu_backend(), &stars, 1);
}

// Zeros if the canvas lacks it. A layer is no guide to its own noise.
static Texture read_guide(const Source *source, int layer, int top, int row_count) {
    if (canvas_has(source->canvas, layer) && layer != source->layer)
        return read_film(source, layer, top, row_count);
    const Texture zeros = cpu_backend()->create(cpu_backend(), source->width, row_count);
    memset(zeros.texels, 0, texture_size(&zeros) * sizeof(Texel));
    return zeros;
}

// Parts from release 1.0 have no features, and their sunlight pass stands in for the model's light.
static Texture read_guides(const Source *source, int top, int row_count) {
    const Canvas *canvas = source->canvas;
    const bool featured = canvas_has(canvas, LAYER_FEATURES);
    const Texture guides = read_guide(source, PASS_ALBEDO, top, row_count);
    Texture features = read_guide(source, featured ? LAYER_FEATURES : PASS_SUNLIGHT, top, row_count);
    for (size_t i = 0; i < texture_size(&guides); i++) {
        const float albedo = light_of(guides.texels[i]);
        const Texel seen = features.texels[i];
        guides.texels[i] = featured ? (Texel){albedo, seen[0], seen[1], seen[2]}
                                    : (Texel){albedo, 0, 0, albedo * light_of(seen)};
    }
    textures_destroy(cpu_backend(), &features, 1);
    return guides;
}

static DenoiseLevel read_strip(const Source *source, int top, int bottom) {
    Texture film = read_film(source, source->layer, top, bottom - top);
    if (has_starlight(source))
        remove_starlight(source, top, film);
    DenoiseLevel level = denoise_first_level(cpu_backend(), film, read_guides(source, top, bottom - top),
                                             source->source_radiance);
    level.top = top;
    textures_destroy(cpu_backend(), &film, 1);
    return level;
}

static int halved(int pixels, int halvings) {
    return (pixels + (1 << halvings) - 1) >> halvings;
}

// Copies those of the rows from `top` to `bottom` that the band has.
static void copy_rows(const DenoiseLevel *strip, int top, int bottom, const DenoiseLevel *band) {
    const size_t row_bytes = (size_t)band->picture.width * sizeof(Texel);
    for (int y = max_int(top, band->top); y < min_int(bottom, band->top + band->picture.height); y++) {
        memcpy(texture_texel(&band->picture, 0, y - band->top),
               texture_texel(&strip->picture, 0, y - strip->top), row_bytes);
        memcpy(texture_texel(&band->guides, 0, y - band->top),
               texture_texel(&strip->guides, 0, y - strip->top), row_bytes);
    }
}

static void fill_bands(const Source *source, const DenoiseLevel bands[DENOISE_HALVINGS + 1]) {
    const DenoiseLevel *last = &bands[DENOISE_HALVINGS];
    const int height = source->height,
              end = min_int((last->top + last->picture.height) << DENOISE_HALVINGS, height);
    for (int top = last->top << DENOISE_HALVINGS; top < end; top += STRIP_ROWS) {
        const int bottom = min_int(top + STRIP_ROWS, end);
        DenoiseLevel strip = read_strip(source, max_int(top - STRIP_MARGIN_ROWS, 0),
                                        min_int(bottom + STRIP_MARGIN_ROWS, height));
        for (int i = 0; i <= DENOISE_HALVINGS; i++) {
            copy_rows(&strip, halved(top, i), halved(bottom, i), &bands[i]);
            DenoiseLevel finer = strip;
            if (i < DENOISE_HALVINGS)
                strip = denoise_next_level(cpu_backend(), &finer, i);
            denoise_level_destroy(cpu_backend(), &finer);
        }
    }
}

// The rows of each level that those from `top` to `bottom` depend on. The last level is only looked up.
static void create_bands(const Source *source, int top, int bottom,
                         DenoiseLevel bands[DENOISE_HALVINGS + 1]) {
    Backend *cpu = cpu_backend();
    for (int i = 0; i <= DENOISE_HALVINGS; i++, top /= 2, bottom = halved(bottom, 1)) {
        const bool filtered = i < DENOISE_HALVINGS;
        const int reach = filtered ? DENOISE_REACH_PX : 0, alignment = filtered ? DENOISE_ALIGNMENT_PX : 1;
        top = max_int(top - reach, 0) / alignment * alignment;
        bottom = min_int(bottom + reach, halved(source->height, i));
        const int width = halved(source->width, i);
        bands[i] =
            (DenoiseLevel){cpu->create(cpu, width, bottom - top), cpu->create(cpu, width, bottom - top), top};
    }
}

Image denoise_rows(const Canvas *canvas, int layer, const Display *display, int top, int row_count) {
    const Lens lens = display_lens(display, canvas->width, canvas->height);
    const int face_height = lens_face(&lens, 0).height;
    const int margin = projection_is_closed(lens.projection) ? min_int(JOIN_MARGIN_PX, face_height / 2) : 0;
    const Source source = {canvas,
                           layer,
                           display->source_radiance,
                           lens,
                           top / face_height,
                           margin,
                           canvas->width + 2 * margin,
                           face_height + 2 * margin};
    const int first_row = top % face_height + margin;
    DenoiseLevel bands[DENOISE_HALVINGS + 1];
    create_bands(&source, first_row, first_row + row_count, bands);
    fill_bands(&source, bands);
    Texture estimate = denoise_levels(cpu_backend(), bands, DENOISE_HALVINGS);
    const Texel *rows = texture_texel(&estimate, margin, first_row - bands[0].top);
    for (int i = 0; i <= DENOISE_HALVINGS; i++)
        denoise_level_destroy(cpu_backend(), &bands[i]);
    const Image image = canvas_develop(canvas, layer, top, row_count);
    Image stars =
        has_starlight(&source) ? canvas_develop(canvas, LAYER_STARLIGHT, top, row_count) : (Image){0};
    for (size_t i = 0; i < image_value_count(&image); i++) {
        const Texel smooth = rows[i / 3 + i / 3 / image.width * 2 * margin];
        if (smooth[3] >= 0)
            image.pixels[i] = smooth[i % 3] + (stars.pixels ? stars.pixels[i] : 0);
    }
    image_destroy(&stars);
    textures_destroy(cpu_backend(), &estimate, 1);
    return image;
}
