// Shared by OpenEXR's reader and writer.
#pragma once

#include <openexr.h>

// The library would otherwise print each failure itself, as well as returning its code.
static inline void exr_stay_silent(exr_const_context_t context, exr_result_t code, const char *message) {
    (void)context;
    (void)code;
    (void)message;
}
