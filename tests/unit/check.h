// cmocka, with a comparison that NaN fails.
#pragma once

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#define assert_near(actual, expected, tolerance) \
    assert_near_at((actual), (expected), (tolerance), #actual, __FILE__, __LINE__)

static inline void assert_near_at(double actual, double expected, double tolerance, const char *text,
                                  const char *file, int line) {
    if (!(fabs(actual - expected) <= tolerance)) {
        print_error("%s is %.9g, not %.9g within %.3g\n", text, actual, expected, tolerance);
        _fail(file, line);
    }
}
