// One part of ZIP-compressed 32-bit floats. Halves would not do: the Sun's radiance overflows them, and a
// planet's depth would come in steps of kilometres.
#include "base/memory.h"
#include "image/formats/exr.h"
#include "image/formats/formats.h"

#include <string.h>

enum { ZIP_CHUNK_ROWS = 16, MAX_CHANNELS = 4 + 3 * IMAGE_MAX_LAYERS, FROM_COLOR = -1, FROM_ALPHA = -2 };

typedef struct {
    char name[32];
    int source; // A layer's index, FROM_COLOR or FROM_ALPHA.
    int component;
} Channel;

typedef struct {
    exr_context_t file;
    Channel channels[MAX_CHANNELS]; // By name, as the file orders them.
    int channel_count;
    float *chunk; // As the file packs it: row by row, and within a row channel by channel.
} ExrState;

static int64_t write_at(exr_const_context_t context, void *stream, const void *buffer, uint64_t size,
                        uint64_t offset, exr_stream_error_func_ptr_t report) {
    (void)context;
    (void)report;
    return fseeko(stream, (off_t)offset, SEEK_SET) == 0 ? (int64_t)fwrite(buffer, 1, size, stream) : -1;
}

static bool succeeded(exr_result_t result, Error *error) {
    return !result || fail_input(error, "%s", exr_get_default_error_message(result));
}

static void list_layer(ExrState *state, const char *layer, const char *letters, int source) {
    for (int i = 0; letters[i]; i++) {
        Channel *channel = &state->channels[state->channel_count++];
        *channel = (Channel){.source = source, .component = i};
        snprintf(channel->name, sizeof channel->name, "%s%s%c", layer, *layer ? "." : "", letters[i]);
    }
}

static int compare_names(const void *a, const void *b) {
    return strcmp(((const Channel *)a)->name, ((const Channel *)b)->name);
}

// FFmpeg 5 loses its place in a header at any string over 255 bytes, and then drops rows. So a longer note
// goes on in NAME.2, NAME.3 and so on.
static exr_result_t write_note(exr_context_t file, ImageNote note) {
    exr_result_t result = EXR_ERR_SUCCESS;
    const char *rest = note.text;
    for (int number = 1; !result && *rest; number++) {
        char name[64], piece[256];
        size_t length = strnlen(rest, sizeof piece - 1);
        while (length > 1 && (rest[length] & 0xc0) == 0x80) // Not within a UTF-8 character.
            length--;
        snprintf(name, sizeof name, "%s%s%.0d", note.name, number > 1 ? "." : "", number > 1 ? number : 0);
        snprintf(piece, sizeof piece, "%.*s", (int)length, rest);
        result = exr_attr_set_string(file, 0, name, piece);
        rest += length;
    }
    return result;
}

static exr_result_t write_header(const ExrState *state, const ImageFileSettings *settings) {
    int part;
    exr_result_t result = exr_add_part(state->file, NULL, EXR_STORAGE_SCANLINE, &part);
    if (!result)
        result = exr_initialize_required_attr_simple(state->file, 0, settings->width, settings->height,
                                                     EXR_COMPRESSION_ZIP);
    for (int i = 0; !result && i < state->channel_count; i++)
        result = exr_add_channel(state->file, 0, state->channels[i].name, EXR_PIXEL_FLOAT,
                                 EXR_PERCEPTUALLY_LOGARITHMIC, 1, 1);
    for (int i = 0; !result && i < settings->note_count; i++)
        result = write_note(state->file, settings->notes[i]);
    return result ? result : exr_write_header(state->file);
}

static bool begin(Encoding *encoding, Error *error) {
    const ImageFileSettings *settings = &encoding->settings;
    ExrState *state = encoding->state = allocate(1, sizeof *state);
    list_layer(state, "", "RGB", FROM_COLOR);
    list_layer(state, "", settings->alpha ? "A" : "", FROM_ALPHA);
    for (int i = 0; i < settings->layer_count; i++)
        list_layer(state, settings->layers[i].name, settings->layers[i].channels, i);
    qsort(state->channels, state->channel_count, sizeof(Channel), compare_names);
    state->chunk = allocate((size_t)ZIP_CHUNK_ROWS * state->channel_count * settings->width, sizeof(float));

    exr_context_initializer_t access = EXR_DEFAULT_CONTEXT_INITIALIZER;
    access.user_data = encoding->stream;
    access.write_fn = write_at;
    access.error_handler_fn = exr_stay_silent;
    return succeeded(exr_start_write(&state->file, "output", EXR_WRITE_FILE_DIRECTLY, &access), error) &&
           succeeded(write_header(state, settings), error);
}

static exr_result_t write_chunk(const ExrState *state, int top, int width) {
    exr_chunk_info_t chunk;
    exr_encode_pipeline_t encoder = EXR_ENCODE_PIPELINE_INITIALIZER;
    exr_result_t result = exr_write_scanline_chunk_info(state->file, 0, top, &chunk);
    result = result ? result : exr_encoding_initialize(state->file, 0, &chunk, &encoder);
    for (int c = 0; c < encoder.channel_count; c++) {
        exr_coding_channel_info_t *channel = &encoder.channels[c];
        channel->encode_from_ptr = (const uint8_t *)(state->chunk + (size_t)c * width);
        channel->user_data_type = EXR_PIXEL_FLOAT;
        channel->user_pixel_stride = channel->user_bytes_per_element = sizeof(float);
        channel->user_line_stride = state->channel_count * width * (int)sizeof(float);
    }
    result = result ? result : exr_encoding_choose_default_routines(state->file, 0, &encoder);
    result = result ? result : exr_encoding_run(state->file, 0, &encoder);
    exr_encoding_destroy(state->file, &encoder);
    return result;
}

static bool put_row(Encoding *encoding, const ImageRows *rows, int row, Error *error) {
    const ExrState *state = encoding->state;
    const int width = encoding->settings.width, chunk_row = encoding->y % ZIP_CHUNK_ROWS;
    for (int c = 0; c < state->channel_count; c++) {
        const Channel *channel = &state->channels[c];
        const Image *source = channel->source == FROM_COLOR   ? &rows->color
                              : channel->source == FROM_ALPHA ? &rows->alpha
                                                              : &rows->layers[channel->source];
        float *packed = state->chunk + (size_t)(chunk_row * state->channel_count + c) * width;
        for (int x = 0; x < width; x++)
            packed[x] = image_pixel(source, x, row)[channel->component];
    }
    const bool chunk_is_full =
        chunk_row == ZIP_CHUNK_ROWS - 1 || encoding->y == encoding->settings.height - 1;
    return !chunk_is_full || succeeded(write_chunk(state, encoding->y - chunk_row, width), error);
}

static bool end(Encoding *encoding, Error *error) {
    return succeeded(exr_finish(&((ExrState *)encoding->state)->file), error);
}

static void release(Encoding *encoding) {
    ExrState *state = encoding->state;
    exr_finish(&state->file);
    free(state->chunk);
}

const Encoder exr_encoder = {begin, put_row, end, release};
