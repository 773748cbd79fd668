#include "cli/options.h"

#include "trace/film.h"

#define AT(field) offsetof(Options, field)

enum {
    FOR_SCENES = FOR_RENDER | FOR_VIEW | FOR_COMPARE | FOR_BENCH,
    FOR_PICTURES = FOR_RENDER | FOR_VIEW | FOR_COMPARE | FOR_MERGE,
    FOR_REPORTS = FOR_RENDER | FOR_COMPARE | FOR_DIFF | FOR_BENCH | FOR_MERGE | FOR_INFO,
};

const Option option_table[] = {
    {"output", "FILE", OPTION_FILE, AT(output), FOR_RENDER | FOR_COMPARE | FOR_DIFF | FOR_MERGE,
     .help = "where to write; the extension picks the format", .letter = 'o'},
    {"set", "PATH=VALUE", OPTION_WORDS, AT(settings), FOR_SCENES | FOR_INFO,
     .help = "override a scene value, such as camera.fov=20; repeatable"},
    {"renderer", "NAME", OPTION_CHOICE, AT(renderer), FOR_RENDER | FOR_BENCH, .help = "which renderer",
     .choices = "trace|raster"},
    {"size", "WxH", OPTION_SIZE, AT(size), FOR_SCENES, .help = "size in pixels, such as 1920x1080"},
    {"pass", "NAME", OPTION_CHOICE, AT(pass), FOR_RENDER | FOR_VIEW | FOR_COMPARE,
     .help = "what each pixel holds", .choices = "beauty|mask|albedo|normal|depth|sunlight"},
    {"spp", "N", OPTION_INTEGER, AT(spp), FOR_SCENES, .help = "stop at N samples a pixel", .low = 1,
     .high = FILM_MAX_SAMPLES},
    {"seconds", "S", OPTION_NUMBER, AT(seconds), FOR_RENDER | FOR_COMPARE | FOR_BENCH,
     .help = "stop after S seconds", .low = 1e-3, .high = 1e9},
    {"noise", "X", OPTION_NUMBER, AT(noise), FOR_RENDER | FOR_COMPARE,
     .help = "stop at relative RMS noise X, such as 0.01", .low = 1e-6, .high = 1},
    {"seed", "N", OPTION_INTEGER, AT(seed), FOR_SCENES, .help = "different seeds give independent noise",
     .high = UINT32_MAX},
    {"exposure", "EV", OPTION_NUMBER, AT(exposure_ev), FOR_PICTURES, .help = "exposure in stops", .low = -100,
     .high = 100},
    {"tonemap", "NAME", OPTION_TEXT, AT(tonemap), FOR_PICTURES,
     .help = "tone map; none is clamp and sRGB only"},
    {"bit-depth", "N", OPTION_CHOICE, AT(bit_depth), FOR_RENDER | FOR_MERGE,
     .help = "bits a channel in a PNG", .choices = "8|16"},
    {"quality", "N", OPTION_INTEGER, AT(quality), FOR_RENDER | FOR_MERGE, .help = "JPEG quality, default 95",
     .low = 1, .high = 100},
    {"layers", "LIST", OPTION_TEXT, AT(layers), FOR_RENDER | FOR_MERGE,
     .help = "passes to store in an EXR: all (default), none, or such as mask,depth"},
    {"transparent", NULL, OPTION_FLAG, AT(transparent), FOR_RENDER, .help = "alpha in place of the sky"},
    {"denoise", NULL, OPTION_FLAG, AT(denoise), FOR_RENDER | FOR_MERGE, .help = "filter the remaining noise"},
    {"tile-rows", "N", OPTION_INTEGER, AT(tile_rows), FOR_RENDER | FOR_MERGE,
     .help = "work on N rows at a time, to use less memory", .low = 1, .high = MAX_IMAGE_SIDE_PX},
    {"frames", "N", OPTION_INTEGER, AT(frames), FOR_RENDER, .help = "render a sequence to N numbered files",
     .low = 1, .high = 1e6},
    {"sweep", "PATH=A..B", OPTION_WORDS, AT(sweeps), FOR_RENDER,
     .help = "change a value evenly over the frames, such as time=0..10; repeatable"},
    {"save-every", "S", OPTION_NUMBER, AT(save_interval_s), FOR_RENDER,
     .help = "seconds between saves of the output and the checkpoint", .low = 1e-3, .high = 1e9},
    {"checkpoint", "FILE", OPTION_FILE, AT(checkpoint), FOR_RENDER,
     .help = "save progress there, and continue from it if it exists"},
    {"shard", "I/N", OPTION_SHARE, AT(shard), FOR_RENDER,
     .help = "take the I-th of N shares of the samples, or of the frames"},
    {"max-flip", "X", OPTION_NUMBER, AT(max_flip), FOR_COMPARE | FOR_DIFF,
     .help = "exit with status 1 above this mean FLIP", .high = 1},
    {"schema", NULL, OPTION_FLAG, AT(schema), FOR_INFO, .help = "print the JSON Schema of scene files"},
    {"device", "N", OPTION_INTEGER, AT(device), FOR_SCENES | FOR_MERGE,
     .help = "which GPU, as info lists them", .high = 1000},
    {"json", NULL, OPTION_FLAG, AT(json), FOR_REPORTS, .help = "print one JSON document on standard output"},
    {0},
};

_Static_assert(sizeof option_table / sizeof *option_table <= 64, "Options.given has one bit a row");
