// Allocation that never returns NULL: sizes are checked against the limits first, so running out ends
// the program with a message. Release everything with free().
#pragma once

#include <stddef.h>
#include <stdlib.h>

#define COUNT_OF(array) ((int)(sizeof(array) / sizeof((array)[0])))

// Zero-filled.
void *allocate(size_t count, size_t item_bytes) __attribute__((returns_nonnull));
void *reallocate(void *memory, size_t count, size_t item_bytes) __attribute__((returns_nonnull));
