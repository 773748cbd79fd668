#include "viewer/trades.h"

// While either side is at a lower resolution, the other is reduced to match.
static void serve(Worker *worker, void *state, const Request *request) {
    (void)state;
    const Picture *a = request->compared[0], *b = request->compared[1];
    const int width = min_int(a->width, b->width), height = min_int(a->height, b->height);
    ImagePair pair =
        image_pair_of_pictures(picture_reduced(a, width, height), picture_reduced(b, width, height));
    Comparison comparison = compare_images(&pair, NULL);
    Picture *picture = request_answer(request, NULL);
    picture_develop(picture, error_picture(&comparison.flip), &DISPLAY_PLAIN);
    image_destroy(&picture->values);
    picture->frame_scores = comparison.frame;
    picture->body_scores = comparison.bodies;
    picture->finished = a->finished && b->finished;
    comparison_destroy(&comparison);
    image_pair_destroy(&pair);
    worker_publish(worker, picture);
}

Trade error_trade(void) {
    return (Trade){.serve = serve};
}
