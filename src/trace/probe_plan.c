#include "trace/probe_plan.h"

#include "base/memory.h"
#include "trace/coverage.h"
#include "trace/ninths.h"
#include "trace/pack/floats.h"

enum { MOST_PROBES = 96 * 54, GRID_CELLS = 32 * 18 };

// The picture's shape, with no more than `count` pixels.
static Frame reduced(const Lens *lens, double count) {
    const double aspect = projection_is_closed(lens->projection) ? 2 : lens->width_px / lens->height_px;
    const double height = sqrt(fmin(count, lens->width_px * lens->height_px) / aspect);
    return frame_whole((int)clamp(round(aspect * height), 1, count), (int)clamp(round(height), 1, count));
}

// In an umbra or at dusk, few paths find lit air, and each one that does counts for much. Single clouds shade
// and light one another, which the model knows little of.
static double effort_for(const Features *features) {
    return features->shaded_camera ? 8 : features->single_clouds ? 2 : 1;
}

// From afar a cell holds many clouds, whose errors cancel, and spans little of a bow. The true error falls
// more slowly with the scale than this has it; but it follows the clouds' shapes, while noise would show as
// blotches.
static float error_per_cell(const PackedScene *packed) {
    const double far_radii = 3;
    for (int i = 0; i < packed->view.shown_body_count; i++)
        if (packed->is_calibrated[i] && vec_length(vec_of(packed->bodies[i].camera_local)) < far_radii)
            return 0.012F;
    return 0.004F;
}

static int block_of(const ProbePlan *plan, int x, int y) {
    return y / FILM_BLOCK_SIDE * ((plan->frame.width + FILM_BLOCK_SIDE - 1) / FILM_BLOCK_SIDE) +
           x / FILM_BLOCK_SIDE;
}

// Marks the blocks that hold no body. Tells of each probe whether it may see a calibrated one.
static bool *survey(ProbePlan *plan, const PackedScene *packed) {
    const Frame frame = plan->frame;
    const float *size_px = plan->grid.is_closed ? (float[]){1, 1} : plan->probe_size_px;
    const Lens lens = plan->grid.is_closed ? lens_of(&(Camera){.projection = PROJECTION_EQUIRECTANGULAR},
                                                     frame.width, frame.height)
                                           : packed->lens;
    const Coverage bodies = coverage_of(packed, &lens, COVER_BODIES, fmaxf(size_px[0], size_px[1]));
    const Coverage calibrated = coverage_of(packed, &lens, COVER_CALIBRATED, fmaxf(size_px[0], size_px[1]));
    bool *is_calibrated = allocate((size_t)frame.width * (size_t)frame.height, sizeof(bool));
    for (int i = 0; i < plan->block_count; i++)
        plan->blocks[i].is_empty = true;
    for (int y = 0; y < frame.height; y++)
        for (int x = 0; x < frame.width; x++) {
            const PixelPoint middle = {(x + 0.5) * size_px[0], (y + 0.5) * size_px[1]};
            is_calibrated[y * frame.width + x] = coverage_touches(&calibrated, middle);
            plan->blocks[block_of(plan, x, y)].is_empty &= !coverage_touches(&bodies, middle);
        }
    return is_calibrated;
}

// Each ninth is held to its own probes, so one with only a sliver of a planet has them closer together.
// Blocks with no calibrated body need few paths: their light is smooth.
static void share_paths(ProbePlan *plan, const bool *is_calibrated) {
    const double most_crowding = 3;
    const int width = plan->frame.width, height = plan->frame.height, count = width * height;
    double areas[NINTHS] = {0}, largest = 0, total = 0;
    for (int i = 0; i < count; i++)
        if (is_calibrated[i]) {
            largest = fmax(largest, ++areas[ninth_of(i, width, height)]);
            plan->calibrated_px += plan->probe_size_px[0] * plan->probe_size_px[1];
        }
    for (int i = 0; i < count; i++)
        if (is_calibrated[i]) {
            ProbeBlock *block = &plan->blocks[block_of(plan, i % width, i / width)];
            const double area = areas[ninth_of(i, width, height)];
            block->share = fmax(block->share, fmin(sqrt(largest / area), most_crowding));
        }
    for (int i = 0; i < count; i++)
        total += is_calibrated[i] ? plan->blocks[block_of(plan, i % width, i / width)].share : 0;
    for (ProbeBlock *block = plan->blocks; block < plan->blocks + plan->block_count; block++)
        block->share = block->share > 0 ? block->share / total : 1.0 / count;
}

ProbePlan probe_plan_create(const PackedScene *packed) {
    const Lens *lens = &packed->lens;
    const Frame probes = reduced(lens, MOST_PROBES), cells = reduced(lens, GRID_CELLS);
    ProbePlan plan = {
        .frame = probes,
        .probe_size_px = {(float)(lens->width_px / probes.width), (float)(lens->height_px / probes.height)},
        .grid = {cells.width, cells.height, projection_is_closed(lens->projection)},
        .effort = effort_for(&packed->features),
        .error_per_cell = error_per_cell(packed)};
    plan.block_count = block_of(&plan, probes.width - 1, probes.height - 1) + 1;
    plan.blocks = allocate((size_t)plan.block_count, sizeof(ProbeBlock));
    bool *is_calibrated = survey(&plan, packed);
    share_paths(&plan, is_calibrated);
    free(is_calibrated);
    return plan;
}

void probe_plan_destroy(ProbePlan *plan) {
    free(plan->blocks);
    *plan = (ProbePlan){0};
}

// A probe's path costs about 10 of the picture's samples, so probes take about half of the time. The limits
// keep the first picture quick, a small one true, and a large one from paying for accuracy that is already
// there. Blocks with different gains would show, so two upper limits are the same: most renders end between
// them.
uint32_t probe_plan_paths(const ProbePlan *plan, int block, int epoch) {
    static const double fewest[CALIBRATION_EPOCHS] = {2e3, 4e3, 8e3, 2e4, 1e5, 2e5, 4e5};
    static const double most[CALIBRATION_EPOCHS] = {5e3, 2e4, 1.6e5, 1.6e5, 4e5, 1e6, 2e6};
    const double paths = clamp(plan->calibrated_px * pow(4, epoch) / 15, fewest[epoch], most[epoch]);
    return (uint32_t)clamp(round(plan->effort * paths * plan->blocks[block].share), 1, FILM_MAX_SAMPLES);
}
