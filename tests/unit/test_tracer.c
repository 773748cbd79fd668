// However the work is split, the tracer gives the same bytes.
#include "kernel_probe.h"

#include "scene/description.h"
#include "trace/batch.h"

#include <string.h>

enum { SIDE = 16 };

// Billowing clouds so deep that paths outlast a dispatch, under air and rings and in a moon's penumbra.
static const char densest_scene[] =
    "{'camera': {'position': [6900, 300, 0], 'target': [6378, 400, 0], 'fov': 20},"
    " 'sun': {'position': [1.4e8, 3e7, 0]}, 'sky': {'radiance': 0.01},"
    " 'bodies': [{'name': 'earth', 'rings': {'inner': 1.3, 'outer': 2, 'optical_depth': 0.3},"
    "             'clouds': [{'base': 1, 'top': 4, 'optical_depth': 150, 'phase': 0.3, 'map': null},"
    "                        {'base': 5, 'top': 9, 'optical_depth': 20, 'phase': 0.85}]},"
    "            {'name': 'moon', 'position': [370000, 80000, 0]}]}";

static Tracer *start(void) {
    char *text = string_copy(densest_scene);
    for (char *quote = text; (quote = strchr(quote, '\''));)
        *quote = '"';
    Error error;
    Description *description = description_parse("densest.json", text, strlen(text), (Overrides){0}, &error);
    if (!description)
        fail_msg("%s", error.message);
    Scene *scene = description_scene(description);
    Tracer *tracer = tracer_create();
    if (!tracer_set_scene(tracer, scene, &(TraceSettings){.frame_width = SIDE, .frame_height = SIDE}, &error))
        fail_msg("%s", error.message);
    free(scene);
    description_destroy(description);
    free(text);
    return tracer;
}

static void trace_to(Tracer *tracer, Film *film, uint32_t samples) {
    Error error;
    film_set_target(film, samples);
    assert_true(tracer_advance(tracer, film, INFINITY, &error));
}

static void samples_in_one_dispatch_equal_dispatches_of_one(void **state) {
    (void)state;
    enum { SAMPLES = 24 };
    Tracer *tracer = start();
    Film singly = film_create(frame_whole(SIDE, SIDE));
    for (uint32_t samples = 1; samples <= SAMPLES; samples++)
        trace_to(tracer, &singly, samples);
    assert_true(singly.blocks[0].sums[0][1] > 0);

    // The tracer would split so much work by time, so the samples go to it as one batch.
    Batch *batch = allocate(1, sizeof *batch);
    FilmBlock together = {0};
    TraceStatistics statistics = {0};
    Error error;
    batch_add(batch, &together, (GpuJob){.x = 8, .y = 8, .end_sample = SAMPLES});
    assert_true(batch_run(batch, false, &statistics, &error));
    assert_memory_equal(together.sums, singly.blocks[3].sums, sizeof together.sums);
    assert_true(statistics.dispatches > 1); // Paths were put aside and resumed.

    batch_destroy(batch);
    free(batch);
    film_destroy(&singly);
    tracer_destroy(tracer);
}

static void a_tile_equals_its_part_of_the_whole(void **state) {
    (void)state;
    Tracer *tracer = start();
    Film whole = film_create(frame_whole(SIDE, SIDE)), tile = film_create((Frame){SIDE, SIDE, {8, 0, 8, 8}});
    trace_to(tracer, &whole, 3);
    trace_to(tracer, &tile, 3);
    assert_memory_equal(tile.blocks[0].sums, whole.blocks[1].sums, sizeof tile.blocks[0].sums);
    assert_memory_not_equal(tile.blocks[0].sums, whole.blocks[0].sums, sizeof tile.blocks[0].sums);
    film_destroy(&whole);
    film_destroy(&tile);
    tracer_destroy(tracer);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(samples_in_one_dispatch_equal_dispatches_of_one),
                                       cmocka_unit_test(a_tile_equals_its_part_of_the_whole)};
    return cmocka_run_group_tests(tests, open_gpu, close_gpu);
}
