// The options and reports that render and merge share.
#pragma once

#include "cli/options.h"
#include "export/still.h"

#include <json-c/json.h>

// Fails for an option that the output's format cannot honour.
bool output_from_options(const Options *options, Output *output, Error *error);

// Applies --exposure and --tonemap.
bool display_apply_options(const Options *options, Display *display, Error *error);

// Tells the user of a finished file, and returns the same facts as JSON.
json_object *output_report(const char *path, const RenderRecord *record, const StillResult *result);

// Prints the document if --json was given, and releases it.
void output_print_json(const Options *options, json_object *document);
