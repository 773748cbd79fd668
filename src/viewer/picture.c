#include "viewer/picture.h"

#include "base/frame.h"
#include "base/memory.h"

Picture *picture_create(void) {
    Picture *picture = allocate(1, sizeof *picture);
    atomic_init(&picture->references, 1);
    return picture;
}

Picture *picture_retain(Picture *picture) {
    if (picture)
        atomic_fetch_add(&picture->references, 1);
    return picture;
}

void picture_release(Picture *picture) {
    if (!picture || atomic_fetch_sub(&picture->references, 1) > 1)
        return;
    free(picture->error);
    free(picture->levels);
    image_destroy(&picture->values);
    file_set_destroy(&picture->shaders);
    free(picture);
}

void picture_develop(Picture *picture, Image values, const Display *display) {
    if (display->pass == PASS_BEAUTY)
        image_clamp_negative(&values);
    Image shown = image_copy(&values);
    display_image(display, &shown);
    picture->width = values.width;
    picture->height = values.height;
    picture->values = values;
    picture->levels = allocate(image_value_count(&values) / 3, 4);
    display_encode_rgba8(&shown, display_dithers(display), picture->levels);
    image_destroy(&shown);
}

static void add_mean(const Picture *picture, Rect area, const float linear[256], float rgb[3]) {
    const float weight = 1.0F / (area.width * area.height);
    for (int y = area.y; y < area.y + area.height; y++)
        for (int x = area.x; x < area.x + area.width; x++)
            for (int channel = 0; channel < 3; channel++)
                rgb[channel] +=
                    weight * linear[picture->levels[4 * ((size_t)y * picture->width + x) + channel]];
}

Image picture_reduced(const Picture *picture, int width, int height) {
    float linear[256];
    for (int i = 0; i < COUNT_OF(linear); i++)
        linear[i] = srgb_to_linear(i / 255.0F);
    const Image image = image_create(width, height);
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++) {
            const int left = x * picture->width / width, top = y * picture->height / height;
            const Rect area = {left, top, (x + 1) * picture->width / width - left,
                               (y + 1) * picture->height / height - top};
            add_mean(picture, area, linear, image_pixel(&image, x, y));
        }
    return image;
}
