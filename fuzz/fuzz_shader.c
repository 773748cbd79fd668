// The input is split at form feeds into the files a, b and c, which may include each other, and a driver's
// log.
#include "base/memory.h"
#include "fuzz.h"
#include "gpu/source.h"

// Keeps the includes within the scratch folder.
static bool names_outside_file(const uint8_t *data, size_t size) {
    for (size_t i = 0; i + 1 < size; i++)
        if ((data[i] == '"' && data[i + 1] == '/') || (data[i] == '.' && data[i + 1] == '.'))
            return true;
    return false;
}

static int count_lines(const Text *text) {
    int count = 0;
    for (size_t i = 0; i < text->length; i++)
        count += text->chars[i] == '\n';
    return count;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (names_outside_file(data, size))
        return -1;
    const char *const names[] = {"a", "b", "c"};
    for (int i = 0; i < COUNT_OF(names); i++) {
        const uint8_t *feed = memchr(data, '\f', size);
        const size_t length = feed ? (size_t)(feed - data) : size;
        write_scratch_file(names[i], data, length);
        data += length + (feed != NULL);
        size -= length + (feed != NULL);
    }
    char *log = allocate(size + 1, 1);
    memcpy(log, data, size);

    ShaderSource source = {0};
    Error error = {0};
    shader_source_append(&source, "#version 430\n");
    if (!shader_source_append_file(&source, "a", &error))
        require_clear_refusal(&error);
    require(count_lines(&source.text) == source.line_count);
    free(shader_source_locate_log(&source, log));
    shader_source_destroy(&source);
    free(log);
    return 0;
}
