#include "check.h"

#include "base/memory.h"
#include "image/display.h"
#include "image/glare.h"

static const Display filmic = {.tonemap = TONEMAP_FILMIC, .source_radiance = 20, .white_balance = {1, 1, 1}};

static void fill(Image *image, int left, int top, int side, float value) {
    for (int y = top; y < min_int(top + side, image->height); y++)
        for (int i = 0; i < 3 * side; i++)
            image_pixel(image, left, y)[i] = value;
}

static float shown(const Display *display, float radiance) {
    float rgb[3] = {radiance, radiance, radiance};
    display_image(display, &(Image){1, 1, rgb});
    return rgb[0];
}

static void the_film_curve_rises_from_black_to_white(void **state) {
    (void)state;
    assert_near(shown(&filmic, 0), 0, 0);
    assert_near(shown(&filmic, 0.18f), 0.18, 0.025);
    assert_near(shown(&filmic, 1e9f), 1, 1e-4);
    assert_near(shown(&filmic, NAN), 0, 0);
    assert_near(shown(&filmic, -1), 0, 0);
    for (int step = -100; step < 40; step++)
        assert_true(shown(&filmic, exp2f((float)(step + 1) / 8)) > shown(&filmic, exp2f((float)step / 8)));
}

static void the_film_keeps_a_dark_colours_hue_and_saturation(void **state) {
    (void)state;
    float sea[3] = {0.03f, 0.06f, 0.12f};
    display_image(&filmic, &(Image){1, 1, sea});
    assert_near(sea[0] / sea[1], 0.5, 0.002);
    assert_near(sea[2] / sea[1], 2, 0.008);
}

static void exposure_is_in_stops_and_balance_in_gains(void **state) {
    (void)state;
    Display display = filmic;
    display.exposure_ev = 2;
    display.white_balance.x = 0.5;
    float balanced[3] = {0.2f, 0.4f, 0.4f};
    display_image(&filmic, &(Image){1, 1, balanced});
    assert_near(shown(&display, 0.1f), balanced[0], 1e-6);
    display.tonemap = TONEMAP_NONE;
    assert_near(shown(&display, 0.1f), 0.4, 1e-6);
    assert_near(shown(&display, 0.3f), 1, 0);
}

// The luminance to which the meter brings a body, under a faint sky and perhaps beside the Sun.
static double metered(int body_px, float body_radiance, int sun_px) {
    Image image = image_create(400, 400);
    fill(&image, 0, 0, 400, 1e-8f);
    fill(&image, 0, 0, body_px, body_radiance);
    fill(&image, 300, 300, sun_px, 46000);
    Display display = filmic;
    display.automatic_exposure = true;
    const double gain = exp2(display_image(&display, &image));
    image_destroy(&image);
    return gain * body_radiance;
}

static void the_meter_exposes_for_the_body_whatever_its_size(void **state) {
    (void)state;
    assert_near(metered(280, 0.5f, 0), 0.7, 0.07);
    assert_near(metered(3, 0.5f, 0), 0.7, 0.07);
    assert_near(metered(10, 0.004f, 0), 0.7, 0.07);
    assert_near(metered(100, 0.1f, 8), 0.7, 0.07);
    assert_near(metered(0, 46000, 90), 0.7, 0.07);
}

// The halo of a unit of light for each square of the picture's height.
static Image halo(int side, double white_radiance) {
    Image image = image_create(side, side);
    fill(&image, side / 2 - side / 120, side / 2 - side / 120, side / 60, 3600);
    Glare glare = glare_create(side, side);
    for (int y = 0; y < side; y++)
        glare_add_row(&glare, image_pixel(&image, 0, y), y);
    glare_spread(&glare, white_radiance, (GlareStyle){.starburst = 1});
    for (int y = 0; y < side; y++)
        glare_mix_row(&glare, 1, image_pixel(&image, 0, y), y);
    glare_destroy(&glare);
    return image;
}

static void glare_is_round_keeps_the_light_and_scales_with_the_picture(void **state) {
    (void)state;
    Image small = halo(240, 3600), large = halo(1200, 3600);
    double total = 0;
    for (int i = 0; i < 240 * 240; i++)
        total += small.pixels[3 * i] / (240.0 * 240);
    assert_near(total, 0.97, 0.03); // The rest leaves the frame.
    for (int step = 10; step <= 100; step *= 3) {
        const double east = *image_pixel(&large, 600 + 5 * step, 600);
        assert_near(*image_pixel(&large, 599 - 3 * step, 599 - 4 * step) / east, 1, 0.04);
        assert_near(*image_pixel(&small, 120 + step, 120) / *image_pixel(&large, 602 + 5 * step, 602), 1,
                    0.04);
    }
    image_destroy(&small);
    image_destroy(&large);
}

static void a_source_far_past_white_has_fourteen_rays(void **state) {
    (void)state;
    Image image = halo(240, 1), plain = halo(240, 3600);
    int rays = 0;
    bool was_lit = false;
    for (int degree = 0; degree < 360; degree++) {
        const int x = (int)(120 + 50 * cos(radians(degree))), y = (int)(120 + 50 * sin(radians(degree)));
        const bool lit = *image_pixel(&image, x, y) > 0.9 * *image_pixel(&plain, x, y);
        rays += lit && !was_lit;
        was_lit = lit;
    }
    assert_int_equal(rays, 14);
    image_destroy(&image);
    image_destroy(&plain);
}

static void dither_keeps_the_mean_and_the_ends(void **state) {
    (void)state;
    enum { SIDE = 32 };
    static uint8_t rgba[4 * SIDE * SIDE];
    Image image = image_create(SIDE, SIDE);
    const float levels[] = {0, 2.3f, 100.75f, 255};
    for (int i = 0; i < COUNT_OF(levels); i++) {
        fill(&image, 0, 0, SIDE, srgb_to_linear(levels[i] / 255));
        display_encode_rgba8(&image, true, rgba);
        double mean = 0;
        for (int pixel = 0; pixel < SIDE * SIDE; pixel++) {
            assert_near(rgba[4 * pixel], levels[i], 0.99);
            mean += rgba[4 * pixel] / (double)(SIDE * SIDE);
        }
        assert_near(mean, levels[i], 0.02);
    }
    for (int level = 0; level < 256; level++) {
        fill(&image, 0, 0, 1, srgb_to_linear((float)level / 255));
        display_encode_rgba8(&image, false, rgba);
        assert_int_equal(rgba[0], level);
    }
    image_destroy(&image);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_film_curve_rises_from_black_to_white),
        cmocka_unit_test(the_film_keeps_a_dark_colours_hue_and_saturation),
        cmocka_unit_test(exposure_is_in_stops_and_balance_in_gains),
        cmocka_unit_test(the_meter_exposes_for_the_body_whatever_its_size),
        cmocka_unit_test(glare_is_round_keeps_the_light_and_scales_with_the_picture),
        cmocka_unit_test(a_source_far_past_white_has_fourteen_rays),
        cmocka_unit_test(dither_keeps_the_mean_and_the_ends),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
