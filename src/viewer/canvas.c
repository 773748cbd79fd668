#include "viewer/canvas.h"

#include "base/memory.h"
#include "base/paths.h"
#include "base/text.h"
#include "base/vec.h"
#include "gpu/program.h"
#include "image/font.h"

enum { ATLAS_PX = 1024, MAX_QUADS = 1024 };

#define CAPITAL_HEIGHT 0.727F // Of the font's size.

// One instance of viewer/quad.vert.
typedef struct {
    Box place_px, part;
    float color[4];
    float corner_px; // Negative for a glyph.
} Quad;

typedef struct {
    int x, y;
    bool placed;
} Slot;

struct Canvas {
    Font *font;
    GLuint shapes, pictures; // Programs.
    GLuint vertex_array, buffer, atlas;
    Slot *slots; // By glyph id.
    int slot_count;
    int shelf_x, shelf_y, shelf_height;
    float px_per_pt;
    Quad quads[MAX_QUADS];
    int quad_count;
};

static GLuint load_program(const char *definitions, Error *error) {
    char *vertex = data_path("raster_shaders/viewer/quad.vert");
    char *fragment = data_path("raster_shaders/viewer/quad.frag");
    const GLuint program = program_load_graphics(vertex, fragment, definitions, error);
    free(vertex);
    free(fragment);
    return program;
}

static void create_buffers(Canvas *canvas) {
    glGenVertexArrays(1, &canvas->vertex_array);
    glBindVertexArray(canvas->vertex_array);
    glGenBuffers(1, &canvas->buffer);
    glBindBuffer(GL_ARRAY_BUFFER, canvas->buffer);
    glBindVertexBuffer(0, canvas->buffer, 0, sizeof(Quad));
    glVertexBindingDivisor(0, 1);
    for (GLuint i = 0; i < 4; i++) {
        glEnableVertexAttribArray(i);
        glVertexAttribFormat(i, i < 3 ? 4 : 1, GL_FLOAT, GL_FALSE, i * 4 * sizeof(float));
        glVertexAttribBinding(i, 0);
    }
    glGenTextures(1, &canvas->atlas);
    glBindTexture(GL_TEXTURE_2D, canvas->atlas);
    glTexStorage2D(GL_TEXTURE_2D, 1, GL_R8, ATLAS_PX, ATLAS_PX);
    glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
}

Canvas *canvas_create(Error *error) {
    Canvas *canvas = allocate(1, sizeof *canvas);
    create_buffers(canvas);
    if ((canvas->font = font_open(error)) && (canvas->shapes = load_program(NULL, error)) &&
        (canvas->pictures = load_program("#define PICTURE\n", error)))
        return canvas;
    canvas_destroy(canvas);
    return NULL;
}

void canvas_destroy(Canvas *canvas) {
    if (!canvas)
        return;
    glDeleteProgram(canvas->shapes);
    glDeleteProgram(canvas->pictures);
    glDeleteVertexArrays(1, &canvas->vertex_array);
    glDeleteBuffers(1, &canvas->buffer);
    glDeleteTextures(1, &canvas->atlas);
    font_destroy(canvas->font);
    free(canvas->slots);
    free(canvas);
}

void canvas_begin(Canvas *canvas, int width_px, int height_px, float px_per_pt) {
    canvas->px_per_pt = px_per_pt;
    glProgramUniform2f(canvas->shapes, 0, width_px, height_px);
    glProgramUniform2f(canvas->pictures, 0, width_px, height_px);
    glViewport(0, 0, width_px, height_px);
    glClearColor(0, 0, 0, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    glBlendFuncSeparate(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA, GL_ZERO, GL_ONE);
}

static void draw_quads(Canvas *canvas, GLuint program, GLuint texture, GLint filter) {
    glUseProgram(program);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, filter);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, filter);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
    glBufferData(GL_ARRAY_BUFFER, canvas->quad_count * sizeof(Quad), canvas->quads, GL_STREAM_DRAW);
    glDrawArraysInstanced(GL_TRIANGLE_STRIP, 0, 4, canvas->quad_count);
    canvas->quad_count = 0;
}

void canvas_end(Canvas *canvas) {
    if (!canvas->quad_count)
        return;
    glEnable(GL_BLEND);
    draw_quads(canvas, canvas->shapes, canvas->atlas, GL_NEAREST);
    glDisable(GL_BLEND);
}

static void add_quad(Canvas *canvas, Box place_px, Box part, Color color, float corner_px) {
    if (canvas->quad_count == MAX_QUADS)
        canvas_end(canvas);
    Quad *quad = &canvas->quads[canvas->quad_count++];
    *quad = (Quad){place_px, part, .corner_px = corner_px};
    for (int i = 0; i < 4; i++)
        quad->color[i] = (color >> (24 - 8 * i) & 0xff) / 255.0F;
}

// Edges fall between pixels, so that they are sharp at any scale.
static Box in_pixels(const Canvas *canvas, Box box) {
    const float scale = canvas->px_per_pt, x = roundf(box.x * scale), y = roundf(box.y * scale);
    return (Box){x, y, fmaxf(roundf((box.x + box.width) * scale) - x, box.width > 0),
                 fmaxf(roundf((box.y + box.height) * scale) - y, box.height > 0)};
}

void canvas_box(Canvas *canvas, Box box, float corner_radius, Color color) {
    const Box place = in_pixels(canvas, box);
    const float corner_px = fminf(corner_radius * canvas->px_per_pt, fminf(place.width, place.height) / 2);
    add_quad(canvas, place, (Box){0}, color, corner_px);
}

void canvas_picture(Canvas *canvas, Box box, GLuint texture, Box part, bool smooth) {
    canvas_end(canvas);
    add_quad(canvas, in_pixels(canvas, box), part, 0, 0);
    draw_quads(canvas, canvas->pictures, texture, smooth ? GL_LINEAR : GL_NEAREST);
}

// Glyphs fill the atlas in shelves. When it is full, it starts again.
static void make_room(Canvas *canvas, const Glyph *glyph) {
    if (canvas->shelf_x + glyph->width > ATLAS_PX) {
        canvas->shelf_y += canvas->shelf_height;
        canvas->shelf_x = canvas->shelf_height = 0;
    }
    if (canvas->shelf_y + glyph->height > ATLAS_PX) {
        canvas_end(canvas);
        canvas->shelf_x = canvas->shelf_y = canvas->shelf_height = 0;
        for (int i = 0; i < canvas->slot_count; i++)
            canvas->slots[i].placed = false;
    }
}

static Slot slot_of(Canvas *canvas, const Glyph *glyph) {
    if (glyph->id >= canvas->slot_count)
        canvas->slots = reallocate(canvas->slots, (size_t)glyph->id + 1, sizeof *canvas->slots);
    while (canvas->slot_count <= glyph->id)
        canvas->slots[canvas->slot_count++] = (Slot){0};
    Slot *slot = &canvas->slots[glyph->id];
    if (!slot->placed) {
        make_room(canvas, glyph);
        *slot = (Slot){canvas->shelf_x, canvas->shelf_y, true};
        glBindTexture(GL_TEXTURE_2D, canvas->atlas);
        glTexSubImage2D(GL_TEXTURE_2D, 0, slot->x, slot->y, glyph->width, glyph->height, GL_RED,
                        GL_UNSIGNED_BYTE, glyph->coverage);
        canvas->shelf_x += glyph->width;
        canvas->shelf_height = max_int(canvas->shelf_height, glyph->height);
    }
    return *slot;
}

static TextStyle style_of(const Canvas *canvas, Type type) {
    return (TextStyle){(int)lroundf(type.size * canvas->px_per_pt), type.bold};
}

static int room_px(const Canvas *canvas, Type type) {
    return type.room > 0 ? (int)(type.room * canvas->px_per_pt) : INT32_MAX;
}

float canvas_text(Canvas *canvas, float x, float middle, Type type, const char *text) {
    const TextStyle style = style_of(canvas, type);
    char *fitted = text_shortened(canvas->font, style, text, room_px(canvas, type));
    const float width = canvas_text_width(canvas, type, fitted);
    const float left = roundf((x - type.anchor * width) * canvas->px_per_pt);
    const float baseline = roundf(middle * canvas->px_per_pt + CAPITAL_HEIGHT * style.size_px / 2);
    TextRun run = {canvas->font, style, fitted, 0};
    for (Glyph glyph; text_next_glyph(&run, &glyph);) {
        const Slot slot = slot_of(canvas, &glyph);
        const float texel = 1.0F / ATLAS_PX;
        add_quad(canvas, (Box){left + glyph.x, baseline + glyph.y, glyph.width, glyph.height},
                 (Box){slot.x * texel, slot.y * texel, glyph.width * texel, glyph.height * texel}, type.color,
                 -1);
    }
    free(fitted);
    return width;
}

float canvas_text_width(Canvas *canvas, Type type, const char *text) {
    return text_width_px(canvas->font, style_of(canvas, type), text) / canvas->px_per_pt;
}

int canvas_text_fit(Canvas *canvas, Type type, const char *text) {
    return text_fitting_bytes(canvas->font, style_of(canvas, type), text, room_px(canvas, type));
}
