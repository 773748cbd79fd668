// Sampling plans, the denoiser and checkpoints, on made-up samples whose true values are known.
#include "check.h"

#include "base/file.h"
#include "base/memory.h"
#include "denoise/canvas.h"
#include "export/checkpoint.h"
#include "render/noise.h"
#include "render/plan.h"

#include <unistd.h>

enum { SIDE = 96 };

typedef struct {
    double mean, deviation; // Of one sample.
} Truth;

static const RenderRecord record = {.width = SIDE,
                                    .height = SIDE,
                                    .shard_index = 1,
                                    .shard_count = 1,
                                    .scene_json = "{}",
                                    .display.glare = 1};

static void take_samples(Canvas *canvas, Truth (*truth)(int x, int y), unsigned short seed[3]) {
    Film film = canvas_open(canvas, PASS_BEAUTY, 0, SIDE);
    for (int i = 0; i < film_block_count(&film); i++)
        for (FilmBlock *block = &film.blocks[i]; block->sample_count < block->target_count;
             block->sample_count++)
            for (int p = 0; p < FILM_BLOCK_PIXELS; p++) {
                const Truth pixel =
                    truth(i % film.block_columns * 8 + p % 8, i / film.block_columns * 8 + p / 8);
                const float value = (float)(pixel.mean + pixel.deviation * sqrt(12) * (erand48(seed) - 0.5));
                for (int c = 0; c < 4; c++)
                    block->sums[p][c] += c == 3 && block->sample_count % 2 ? -value : value;
            }
    canvas_close(canvas, PASS_BEAUTY, &film);
}

static Canvas rendered(Truth (*truth)(int x, int y), StopRule stop) {
    Canvas canvas = canvas_create(SIDE, SIDE, (CanvasStorage){0});
    Error error;
    Outlook outlook;
    const RenderSettings settings = {.shard_index = 1, .shard_count = 1, .stop = stop};
    unsigned short seed[3] = {1, 2, 3};
    assert_true(canvas_add_layer(&canvas, PASS_BEAUTY, 0, &error));
    for (bool going = true; going;) {
        take_samples(&canvas, truth, seed);
        FilmNoise *noise = noise_of_blocks(&canvas, PASS_BEAUTY);
        going = plan_round(&canvas, &settings, noise, INFINITY, &outlook);
        free(noise);
    }
    // Or the progress bar would fall back while the other passes finish.
    assert_true(outlook.expected_samples == canvas_sample_counts(&canvas, PASS_BEAUTY).mean);
    return canvas;
}

// Over the columns from `left` to just before `right`.
static double relative_error(const Image *image, Truth (*truth)(int x, int y), int left, int right) {
    double errors = 0, values = 0;
    for (int y = 0; y < SIDE; y++)
        for (int x = left; x < right; x++) {
            errors += square(*image_pixel(image, x, y) - truth(x, y).mean);
            values += square(truth(x, y).mean);
        }
    return sqrt(errors / values);
}

// A calm day side, a grainy night side, and space.
static Truth day_and_night(int x, int y) {
    (void)y;
    return x < 32 ? (Truth){0.8, 0.02} : x < 64 ? (Truth){0.02, 0.03} : (Truth){0, 0};
}

static void a_dark_region_gets_its_samples(void **state) {
    (void)state;
    // The plain relative noise is under this at the first 16 samples, with the night side still 37% noisy.
    Canvas canvas = rendered(day_and_night, (StopRule){.noise = 0.015});
    Film film = canvas_open(&canvas, PASS_BEAUTY, 0, SIDE);
    Image image = film_develop(&film);
    assert_near(relative_error(&image, day_and_night, 0, SIDE), 0, 0.015);
    assert_near(relative_error(&image, day_and_night, 32, 64), 0, 0.12);
    assert_true(film.blocks[5].sample_count >= 4 * film.blocks[1].sample_count);
    image_destroy(&image);
    canvas_destroy(&canvas);
}

static void a_round_fits_the_time_that_is_left(void **state) {
    (void)state;
    Canvas canvas = rendered(day_and_night, (StopRule){.samples = 4});
    const RenderSettings settings = {.shard_index = 1, .shard_count = 1, .stop.seconds = 1};
    FilmNoise *noise = noise_of_blocks(&canvas, PASS_BEAUTY);
    const double affordable[] = {100, 5.5, 0.2};
    const uint32_t targets[] = {16, 9, 5};
    for (int i = 0; i < COUNT_OF(targets); i++) {
        assert_true(plan_round(&canvas, &settings, noise, affordable[i], &(Outlook){0}));
        Film film = canvas_open(&canvas, PASS_BEAUTY, 0, SIDE);
        assert_int_equal(film.blocks[0].target_count, targets[i]);
        canvas_close(&canvas, PASS_BEAUTY, &film);
    }
    free(noise);
    canvas_destroy(&canvas);
}

static void shards_tile_the_samples(void **state) {
    (void)state;
    RenderSettings shard = {.shard_count = 7, .stop.samples = 100};
    uint32_t next = 0;
    for (shard.shard_index = 1; shard.shard_index <= 7; shard.shard_index++) {
        const SampleRange range = plan_sample_range(&shard, PASS_BEAUTY);
        assert_int_equal(range.first, next);
        assert_in_range(range.count, 14, 15);
        next += range.count;
    }
    assert_int_equal(next, 100);
}

// Ringlets a pixel wide, a coast, and black space with stars.
static Truth fine_detail(int x, int y) {
    if (x < 32)
        return (Truth){y % 3 ? 0.5 : 0.3, 0.1};
    if (x < 64)
        return (Truth){x + y / 4 % 5 < 46 ? 0.3 : 0.05, 0.1};
    return (Truth){x % 11 == 0 && y % 13 == 0 ? 0.02 : 0, 0};
}

static void the_denoiser_keeps_ringlets_coasts_and_stars(void **state) {
    (void)state;
    Canvas canvas = rendered(fine_detail, (StopRule){.samples = 16});
    Film film = canvas_open(&canvas, PASS_BEAUTY, 0, SIDE);
    Image noisy = film_develop(&film), smooth = denoise_rows(&canvas, PASS_BEAUTY, &(Display){0}, 0, SIDE);
    for (int left = 0; left < 64; left += 32)
        assert_near(relative_error(&smooth, fine_detail, left, left + 32), 0,
                    0.5 * relative_error(&noisy, fine_detail, left, left + 32));
    assert_near(relative_error(&smooth, fine_detail, 68, SIDE), 0, 1e-6);
    image_destroy(&noisy);
    image_destroy(&smooth);
    canvas_destroy(&canvas);
}

static Truth dim_sky(int x, int y) {
    return (Truth){0.1 + 1e-4 * (x + y), 0.4};
}

// The RMS error of the means of 8x8 squares, which a filter of one size leaves as it is.
static double blotchiness(const Image *image, Truth (*truth)(int x, int y)) {
    double errors[SIDE / 8][SIDE / 8] = {0}, total = 0;
    for (int y = 0; y < SIDE; y++)
        for (int x = 0; x < SIDE; x++)
            errors[y / 8][x / 8] += (*image_pixel(image, x, y) - truth(x, y).mean) / 64;
    for (int y = 0; y < SIDE / 8; y++)
        for (int x = 0; x < SIDE / 8; x++)
            total += square(errors[y][x]);
    return sqrt(total) * 8 / SIDE;
}

static void the_denoiser_averages_a_smooth_sky_widely(void **state) {
    (void)state;
    Canvas canvas = rendered(dim_sky, (StopRule){.samples = 16});
    Film film = canvas_open(&canvas, PASS_BEAUTY, 0, SIDE);
    Image noisy = film_develop(&film), smooth = denoise_rows(&canvas, PASS_BEAUTY, &(Display){0}, 0, SIDE);
    assert_near(blotchiness(&smooth, dim_sky), 0, 0.5 * blotchiness(&noisy, dim_sky));
    image_destroy(&noisy);
    image_destroy(&smooth);
    canvas_destroy(&canvas);
}

static bool is_accepted(char *bytes, size_t size) {
    FILE *stream = fmemopen(bytes, size, "rb");
    RenderRecord loaded;
    Canvas canvas;
    Error error;
    const bool accepted = checkpoint_read(stream, (CanvasStorage){0}, &loaded, &canvas, &error);
    fclose(stream);
    if (accepted) {
        assert_string_equal(loaded.scene_json, "{}");
        assert_near(loaded.display.glare, 1, 0);
        assert_near(canvas.layers[PASS_BEAUTY].blocks[1].sums[63][3], -2.5, 0);
        record_destroy(&loaded);
        canvas_destroy(&canvas);
    }
    return accepted;
}

static void a_checkpoint_is_refused_with_any_byte_changed_lost_or_added(void **state) {
    (void)state;
    RenderRecord small = record;
    small.width = 16, small.height = 8;
    Canvas canvas = canvas_create(small.width, small.height, (CanvasStorage){0});
    char path[] = "/tmp/penumbra-test-XXXXXX";
    close(mkstemp(path));
    Error error;
    assert_true(canvas_add_layer(&canvas, PASS_BEAUTY, 0, &error));
    canvas.layers[PASS_BEAUTY].blocks[1].sums[63][3] = -2.5f;
    assert_true(checkpoint_save(path, &small, &canvas, &error));
    size_t size;
    char *bytes = file_read(path, 1 << 20, &size, &error);
    unlink(path);
    assert_true(is_accepted(bytes, size));
    assert_false(is_accepted(bytes, size + 1));
    for (size_t i = 0; i < size; i++) {
        assert_false(i > 0 && is_accepted(bytes, i));
        bytes[i] = (char)(bytes[i] ^ 1 << i % 7);
        assert_false(is_accepted(bytes, size));
        bytes[i] = (char)(bytes[i] ^ 1 << i % 7);
    }
    free(bytes);
    canvas_destroy(&canvas);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_dark_region_gets_its_samples),
        cmocka_unit_test(a_round_fits_the_time_that_is_left),
        cmocka_unit_test(shards_tile_the_samples),
        cmocka_unit_test(the_denoiser_keeps_ringlets_coasts_and_stars),
        cmocka_unit_test(the_denoiser_averages_a_smooth_sky_widely),
        cmocka_unit_test(a_checkpoint_is_refused_with_any_byte_changed_lost_or_added),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
