#include "viewer/brush.h"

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

struct Brush {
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

static void create_buffers(Brush *brush) {
    glGenVertexArrays(1, &brush->vertex_array);
    glBindVertexArray(brush->vertex_array);
    glGenBuffers(1, &brush->buffer);
    glBindBuffer(GL_ARRAY_BUFFER, brush->buffer);
    glBindVertexBuffer(0, brush->buffer, 0, sizeof(Quad));
    glVertexBindingDivisor(0, 1);
    for (GLuint i = 0; i < 4; i++) {
        glEnableVertexAttribArray(i);
        glVertexAttribFormat(i, i < 3 ? 4 : 1, GL_FLOAT, GL_FALSE, i * 4 * sizeof(float));
        glVertexAttribBinding(i, 0);
    }
    glGenTextures(1, &brush->atlas);
    glBindTexture(GL_TEXTURE_2D, brush->atlas);
    glTexStorage2D(GL_TEXTURE_2D, 1, GL_R8, ATLAS_PX, ATLAS_PX);
    glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
}

Brush *brush_create(Error *error) {
    Brush *brush = allocate(1, sizeof *brush);
    create_buffers(brush);
    if ((brush->font = font_open(error)) && (brush->shapes = load_program(NULL, error)) &&
        (brush->pictures = load_program("#define PICTURE\n", error)))
        return brush;
    brush_destroy(brush);
    return NULL;
}

void brush_destroy(Brush *brush) {
    if (!brush)
        return;
    glDeleteProgram(brush->shapes);
    glDeleteProgram(brush->pictures);
    glDeleteVertexArrays(1, &brush->vertex_array);
    glDeleteBuffers(1, &brush->buffer);
    glDeleteTextures(1, &brush->atlas);
    font_destroy(brush->font);
    free(brush->slots);
    free(brush);
}

void brush_begin(Brush *brush, int width_px, int height_px, float px_per_pt) {
    brush->px_per_pt = px_per_pt;
    glProgramUniform2f(brush->shapes, 0, width_px, height_px);
    glProgramUniform2f(brush->pictures, 0, width_px, height_px);
    glViewport(0, 0, width_px, height_px);
    glClearColor(0, 0, 0, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    glBlendFuncSeparate(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA, GL_ZERO, GL_ONE);
}

static void draw_quads(Brush *brush, GLuint program, GLuint texture, GLint filter) {
    glUseProgram(program);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, filter);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, filter);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
    glBufferData(GL_ARRAY_BUFFER, brush->quad_count * sizeof(Quad), brush->quads, GL_STREAM_DRAW);
    glDrawArraysInstanced(GL_TRIANGLE_STRIP, 0, 4, brush->quad_count);
    brush->quad_count = 0;
}

void brush_end(Brush *brush) {
    if (!brush->quad_count)
        return;
    glEnable(GL_BLEND);
    draw_quads(brush, brush->shapes, brush->atlas, GL_NEAREST);
    glDisable(GL_BLEND);
}

static void add_quad(Brush *brush, Box place_px, Box part, Color color, float corner_px) {
    if (brush->quad_count == MAX_QUADS)
        brush_end(brush);
    Quad *quad = &brush->quads[brush->quad_count++];
    *quad = (Quad){place_px, part, .corner_px = corner_px};
    for (int i = 0; i < 4; i++)
        quad->color[i] = (color >> (24 - 8 * i) & 0xff) / 255.0F;
}

// Edges fall between pixels, so that they are sharp at any scale.
static Box in_pixels(const Brush *brush, Box box) {
    const float scale = brush->px_per_pt, x = roundf(box.x * scale), y = roundf(box.y * scale);
    return (Box){x, y, fmaxf(roundf((box.x + box.width) * scale) - x, box.width > 0),
                 fmaxf(roundf((box.y + box.height) * scale) - y, box.height > 0)};
}

void brush_box(Brush *brush, Box box, float corner_radius, Color color) {
    const Box place = in_pixels(brush, box);
    const float corner_px = fminf(corner_radius * brush->px_per_pt, fminf(place.width, place.height) / 2);
    add_quad(brush, place, (Box){0}, color, corner_px);
}

void brush_picture(Brush *brush, Box box, GLuint texture, Box part, bool smooth) {
    brush_end(brush);
    add_quad(brush, in_pixels(brush, box), part, 0, 0);
    draw_quads(brush, brush->pictures, texture, smooth ? GL_LINEAR : GL_NEAREST);
}

// Glyphs fill the atlas in shelves. When it is full, it starts again.
static void make_room(Brush *brush, const Glyph *glyph) {
    if (brush->shelf_x + glyph->width > ATLAS_PX) {
        brush->shelf_y += brush->shelf_height;
        brush->shelf_x = brush->shelf_height = 0;
    }
    if (brush->shelf_y + glyph->height > ATLAS_PX) {
        brush_end(brush);
        brush->shelf_x = brush->shelf_y = brush->shelf_height = 0;
        for (int i = 0; i < brush->slot_count; i++)
            brush->slots[i].placed = false;
    }
}

static Slot slot_of(Brush *brush, const Glyph *glyph) {
    if (glyph->id >= brush->slot_count)
        brush->slots = reallocate(brush->slots, (size_t)glyph->id + 1, sizeof *brush->slots);
    while (brush->slot_count <= glyph->id)
        brush->slots[brush->slot_count++] = (Slot){0};
    Slot *slot = &brush->slots[glyph->id];
    if (!slot->placed) {
        make_room(brush, glyph);
        *slot = (Slot){brush->shelf_x, brush->shelf_y, true};
        glBindTexture(GL_TEXTURE_2D, brush->atlas);
        glTexSubImage2D(GL_TEXTURE_2D, 0, slot->x, slot->y, glyph->width, glyph->height, GL_RED,
                        GL_UNSIGNED_BYTE, glyph->coverage);
        brush->shelf_x += glyph->width;
        brush->shelf_height = max_int(brush->shelf_height, glyph->height);
    }
    return *slot;
}

static TextStyle style_of(const Brush *brush, Type type) {
    return (TextStyle){(int)lroundf(type.size * brush->px_per_pt), type.bold};
}

static int room_px(const Brush *brush, Type type) {
    return type.room > 0 ? (int)(type.room * brush->px_per_pt) : INT32_MAX;
}

float brush_text(Brush *brush, float x, float middle, Type type, const char *text) {
    const TextStyle style = style_of(brush, type);
    char *fitted = text_shortened(brush->font, style, text, room_px(brush, type));
    const float width = brush_text_width(brush, type, fitted);
    const float left = roundf((x - type.anchor * width) * brush->px_per_pt);
    const float baseline = roundf(middle * brush->px_per_pt + CAPITAL_HEIGHT * style.size_px / 2);
    TextRun run = {brush->font, style, fitted, 0};
    for (Glyph glyph; text_next_glyph(&run, &glyph);) {
        const Slot slot = slot_of(brush, &glyph);
        const float texel = 1.0F / ATLAS_PX;
        add_quad(brush, (Box){left + glyph.x, baseline + glyph.y, glyph.width, glyph.height},
                 (Box){slot.x * texel, slot.y * texel, glyph.width * texel, glyph.height * texel}, type.color,
                 -1);
    }
    free(fitted);
    return width;
}

float brush_text_width(Brush *brush, Type type, const char *text) {
    return text_width_px(brush->font, style_of(brush, type), text) / brush->px_per_pt;
}

int brush_text_fit(Brush *brush, Type type, const char *text) {
    return text_fitting_bytes(brush->font, style_of(brush, type), text, room_px(brush, type));
}
