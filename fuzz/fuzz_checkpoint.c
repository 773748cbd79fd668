// The input is a checkpoint. Its checksums are mended after each mutation, so that the reader gets past them.
#include "export/checkpoint.h"
#include "fuzz.h"

#include <zlib.h>

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t max_size);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed);

static bool read_bytes(const uint8_t *data, size_t size, Canvas *canvas, long *bytes_read, Error *error) {
    FILE *stream = fmemopen((void *)data, size, "rb");
    require(stream);
    RenderRecord record;
    const bool done = checkpoint_read(stream, (CanvasStorage){.tile_rows = 65536}, &record, canvas, error);
    *bytes_read = ftell(stream);
    fclose(stream);
    if (done)
        record_destroy(&record);
    return done;
}

static void mend_checksum(uint8_t *data, size_t end) {
    const uLong crc = end >= 4 ? crc32_z(0, data, end - 4) : 0;
    for (size_t i = 0; end >= 4 && i < 4; i++)
        data[end - 4 + i] = (uint8_t)(crc >> 8 * i);
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed) {
    size = LLVMFuzzerMutate(data, size, max_size);
    if (size == 0 || seed % 8 == 0)
        return size;
    // Asked for the record alone, the reader stops just past the first checksum.
    long header_bytes;
    Error error;
    if (!read_bytes(data, size, NULL, &header_bytes, &error) && strstr(error.message, "checksum"))
        mend_checksum(data, (size_t)header_bytes);
    mend_checksum(data, size);
    return size;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size == 0)
        return -1;
    Canvas canvas;
    Error error = {0};
    long bytes_read;
    if (!read_bytes(data, size, &canvas, &bytes_read, &error)) {
        require_clear_refusal(&error);
        return 0;
    }
    require((size_t)bytes_read == size);
    for (int layer = 0; layer < LAYER_COUNT; layer++)
        for (Film tile = {0}; canvas_has(&canvas, layer) && canvas_next_tile(&canvas, layer, &tile);) {
            Image image = film_develop(&tile);
            image_destroy(&image);
        }
    canvas_destroy(&canvas);
    return 0;
}
