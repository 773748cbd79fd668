#include "base/memory.h"

#include "base/error.h"

#include <stdint.h>

static void *or_exit(void *memory, size_t count, size_t item_bytes) {
    if (!memory) {
        notice("out of memory: could not get %.0f MB more", (double)count * (double)item_bytes / 1e6);
        exit(STATUS_BAD_INPUT);
    }
    return memory;
}

void *allocate(size_t count, size_t item_bytes) {
    return or_exit(calloc(count ? count : 1, item_bytes), count, item_bytes);
}

void *reallocate(void *memory, size_t count, size_t item_bytes) {
    const bool fits = count <= SIZE_MAX / item_bytes;
    return or_exit(fits ? realloc(memory, (count ? count : 1) * item_bytes) : NULL, count, item_bytes);
}
