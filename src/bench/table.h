#pragma once

#include <json-c/json.h>

// A benchmark run for people to read, on standard output.
void bench_print_table(const json_object *run);
