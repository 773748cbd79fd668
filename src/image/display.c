#include "image/display.h"

#include "base/memory.h"
#include "image/glare.h"
#include "image/meter.h"
#include "image/quantize.h"
#include "image/sphere_glare.h"
#include "kernels/image/tone.h"

#include <pthread.h>
#include <strings.h>

// Of each pixel's light, at the default strength. Good lenses scatter one or two percent.
#define GLARE_SHARE 0.015

static const char *const tonemap_names[] = {[TONEMAP_FILMIC] = "filmic", [TONEMAP_NONE] = "none"};

bool tonemap_from_name(const char *name, Tonemap *tonemap, Error *error) {
    for (int i = 0; i < COUNT_OF(tonemap_names); i++)
        if (strcasecmp(name, tonemap_names[i]) == 0) {
            *tonemap = (Tonemap)i;
            return true;
        }
    return fail_input(error, "unknown tone map \"%s\"; use filmic or none", name);
}

const char *tonemap_name(Tonemap tonemap) {
    return tonemap_names[tonemap];
}

// Far above anything that sunlight can light at the camera's distance, yet well below the Sun itself.
static double source_radiance(const Scene *scene) {
    const Sun *sun = &scene->sun;
    const double intensity = luminance(sun->irradiance) * square(sun->reference_distance) / PI;
    const double white_ground = intensity / square(vec_distance(sun->position, scene->camera.position));
    return fmin(20 * white_ground, 0.2 * intensity / square(sun->radius));
}

bool display_for_scene(const Scene *scene, Pass pass, Display *display, Error *error) {
    *display = display_plain_for(scene);
    display->pass = pass;
    if (pass != PASS_BEAUTY)
        return true;
    *display = (Display){.tonemap = TONEMAP_FILMIC,
                         .exposure_ev = scene->display.exposure_ev,
                         .automatic_exposure = scene->display.automatic_exposure,
                         .source_radiance = source_radiance(scene),
                         .glare = scene->display.glare,
                         .white_balance = scene->display.white_balance,
                         .projection = scene->camera.projection,
                         .starburst = scene->display.starburst};
    return !scene->display.tonemap || tonemap_from_name(scene->display.tonemap, &display->tonemap, error);
}

struct Survey {
    Display display;
    int rows_added;
    Meter meter;
    Lens lens;
    Glare glare;
    SphereGlare *sphere_glare; // In its place, for a closed projection.
    float greatest_depth;
    Texel gains;
};

float display_glare_share(const Display *display) {
    return display->tonemap == TONEMAP_NONE ? 0 : (float)clamp(GLARE_SHARE * display->glare, 0, 1);
}

Texel display_gains(const Display *display, double exposure_ev) {
    const Vec3 balance = display->tonemap == TONEMAP_NONE ? vec_splat(1) : display->white_balance;
    const Vec3 gains = vec_scale(balance, exp2(exposure_ev));
    return TEXEL(gains.x, gains.y, gains.z, 0);
}

bool display_needs_survey(const Display *display) {
    return display->automatic_exposure || display_glare_share(display) > 0 || pass_is_distance(display->pass);
}

Survey *survey_create(const Display *display, int width, int height) {
    Survey *survey = allocate(1, sizeof *survey);
    survey->display = *display;
    survey->lens = display_lens(display, width, height);
    if (display_glare_share(display) > 0 && projection_is_closed(display->projection))
        survey->sphere_glare = sphere_glare_create(survey->lens, display->starburst);
    else if (display_glare_share(display) > 0)
        survey->glare = glare_create(width, height);
    return survey;
}

void survey_destroy(Survey *survey) {
    if (!survey)
        return;
    glare_destroy(&survey->glare);
    sphere_glare_destroy(survey->sphere_glare);
    free(survey);
}

void survey_add_rows(Survey *survey, const Image *rows) {
    const Display *display = &survey->display;
    for (int y = 0; y < rows->height; y++, survey->rows_added++) {
        const float *row = image_pixel(rows, 0, y), *end = row + 3 * rows->width;
        if (survey->sphere_glare)
            sphere_glare_add_row(survey->sphere_glare, row, survey->rows_added);
        else if (display_glare_share(display) > 0)
            glare_add_row(&survey->glare, row, survey->rows_added);
        for (const float *rgb = row; display->automatic_exposure && rgb < end; rgb += 3)
            meter_add(&survey->meter, (float)luminance((Vec3){rgb[0], rgb[1], rgb[2]}));
        for (const float *rgb = row; pass_is_distance(display->pass) && rgb < end; rgb += 3)
            survey->greatest_depth = fmaxf(survey->greatest_depth, rgb[0]);
    }
}

double survey_finish(Survey *survey) {
    const Display *display = &survey->display;
    double exposure_ev = display->exposure_ev;
    if (display->automatic_exposure)
        exposure_ev += meter_exposure_ev(&survey->meter, display->source_radiance);
    if (survey->sphere_glare)
        sphere_glare_spread(survey->sphere_glare, exp2(-exposure_ev));
    else if (display_glare_share(display) > 0)
        glare_spread(&survey->glare, exp2(-exposure_ev), (GlareStyle){display->starburst, display->outside});
    survey->gains =
        display_gains(display, exposure_ev) / (survey->greatest_depth > 0 ? survey->greatest_depth : 1);
    return exposure_ev;
}

static Curve gain_curve, film_curve;

static void tabulate_film(void) {
    curve_tabulate(&gain_curve, film_gain);
    curve_tabulate(&film_curve, film_response);
}

static void develop_filmic(Texel gains, float *rgb, int width) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, tabulate_film);
    for (int x = 0; x < width; x++, rgb += 3) {
        const Texel exposed = with_spill(gains * not_negative(TEXEL(rgb[0], rgb[1], rgb[2], 0)));
        const float gain = curve_at(&gain_curve, luminance_of(exposed));
        for (int c = 0; c < 3; c++)
            rgb[c] = curve_at(&film_curve, gain * exposed[c]);
    }
}

static void develop_plain(const Survey *survey, float *rgb, int width) {
    for (int x = 0; x < width; x++, rgb += 3) {
        const Texel value = {rgb[0], rgb[1], rgb[2], 0};
        const Texel shown = survey->display.pass == PASS_NORMAL ? normal_as_color(value)
                            : survey->display.pass == PASS_ID   ? id_as_color(value[0])
                                                                : survey->gains * value;
        for (int c = 0; c < 3; c++)
            rgb[c] = saturatef(shown[c]);
    }
}

void display_apply(const Survey *survey, Image *rows, int top) {
    const float share = display_glare_share(&survey->display);
    for (int y = 0; y < rows->height; y++) {
        float *row = image_pixel(rows, 0, y);
        if (survey->sphere_glare)
            sphere_glare_mix_row(survey->sphere_glare, share, row, top + y);
        else if (share > 0)
            glare_mix_row(&survey->glare, share, row, top + y);
        for (int x = 0; survey->lens.projection == PROJECTION_FISHEYE && x < rows->width; x++)
            if (!lens_shows(&survey->lens, (PixelPoint){x + 0.5, top + y + 0.5}, 0.5))
                memset(row + 3 * x, 0, 3 * sizeof *row);
        if (survey->display.tonemap == TONEMAP_FILMIC)
            develop_filmic(survey->gains, row, rows->width);
        else
            develop_plain(survey, row, rows->width);
    }
}

double display_image(const Display *display, Image *image) {
    Survey *survey = survey_create(display, image->width, image->height);
    survey_add_rows(survey, image);
    const double exposure_ev = survey_finish(survey);
    display_apply(survey, image, 0);
    survey_destroy(survey);
    return exposure_ev;
}

void display_encode_rgba8(const Image *image, bool dither, uint8_t *rgba) {
    const size_t row_bytes = 4 * (size_t)image->width;
    memset(rgba, 255, row_bytes * (size_t)image->height);
    for (int y = 0; y < image->height; y++)
        quantize_row_8(image_pixel(image, 0, y), image->width, y, dither, rgba + y * row_bytes, 4);
}
