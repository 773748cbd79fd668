#include "trace/probe_plan.h"

#include "base/memory.h"
#include "kernels/film/estimate.h"
#include "kernels/image/portable.h"
#include "trace/coverage.h"
#include "trace/pack/floats.h"

enum { MOST_PROBES = 96 * 54, GRID_CELLS = 32 * 18 };

// The picture's shape, with no more than `count` pixels.
static Frame reduced(const Lens *lens, double count) {
    const double aspect = projection_is_closed(lens->projection) ? 2 : lens->width_px / lens->height_px;
    const double height = sqrt(fmin(count, lens->width_px * lens->height_px) / aspect);
    return frame_whole((int)clamp(round(aspect * height), 1, count), (int)clamp(round(height), 1, count));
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

// Finds the blocks that hold no body, and the probes that may see a calibrated one.
static void survey(ProbePlan *plan, const PackedScene *packed) {
    const Frame frame = plan->frame;
    const float *size_px = plan->grid.is_closed ? (float[]){1, 1} : plan->probe_size_px;
    const Lens lens = plan->grid.is_closed ? lens_of(&(Camera){.projection = PROJECTION_EQUIRECTANGULAR},
                                                     frame.width, frame.height)
                                           : packed->lens;
    const Coverage bodies = coverage_of(packed, &lens, COVER_BODIES, fmaxf(size_px[0], size_px[1]));
    const Coverage calibrated = coverage_of(packed, &lens, COVER_CALIBRATED, fmaxf(size_px[0], size_px[1]));
    for (int i = 0; i < plan->block_count; i++)
        plan->blocks[i].is_empty = true;
    for (int y = 0; y < frame.height; y++)
        for (int x = 0; x < frame.width; x++) {
            const PixelPoint middle = {(x + 0.5) * size_px[0], (y + 0.5) * size_px[1]};
            ProbeBlock *block = &plan->blocks[film_slot(blocks_along(frame.width), x, y) / FILM_BLOCK_PIXELS];
            block->is_empty &= !coverage_touches(&bodies, middle);
            if (coverage_touches(&calibrated, middle)) {
                const int ninth = ninth_of(y * frame.width + x, frame.width, frame.height);
                block->shows_calibrated[ninth] = true;
                plan->areas[ninth]++;
            }
        }
}

// In probes, and never 0.
static double calibrated_area(const ProbePlan *plan) {
    double area = 0;
    for (int i = 0; i < NINTHS; i++)
        area += plan->areas[i];
    return fmax(area, 1);
}

// A probe's path costs about 10 of the picture's samples, so probes take about half of the time. The limits
// keep the first picture quick, a small one true, and a large one from paying for accuracy that is already
// there. Blocks with different gains would show, so two upper limits are the same: most renders end between
// them.
static double budget_for(const ProbePlan *plan, int epoch) {
    static const double fewest[CALIBRATION_EPOCHS] = {2e3, 4e3, 8e3, 2e4, 1.6e5, 3e5, 6e5};
    static const double most[CALIBRATION_EPOCHS] = {5e3, 2e4, 1.6e5, 1.6e5, 4e5, 1e6, 2e6};
    const double calibrated_px = calibrated_area(plan) * plan->probe_size_px[0] * plan->probe_size_px[1];
    return clamp(calibrated_px * pow(4, epoch) / 15, fewest[epoch], most[epoch]);
}

// Spreads the budget evenly, and then multiplies each ninth's paths by its effort.
static void spend(ProbePlan *plan, double budget, const double efforts[NINTHS]) {
    plan->budget = budget;
    for (int i = 0; i < NINTHS; i++)
        plan->paths[i] = fmax(round(efforts[i] * budget / calibrated_area(plan)), fmax(plan->paths[i], 1));
}

ProbePlan probe_plan_create(const PackedScene *packed) {
    const Lens *lens = &packed->lens;
    const Frame probes = reduced(lens, MOST_PROBES), cells = reduced(lens, GRID_CELLS);
    ProbePlan plan = {
        .frame = probes,
        .probe_size_px = {(float)(lens->width_px / probes.width), (float)(lens->height_px / probes.height)},
        .grid = {cells.width, cells.height, projection_is_closed(lens->projection)},
        .error_per_cell = error_per_cell(packed)};
    plan.block_count = blocks_along(probes.width) * blocks_along(probes.height);
    plan.blocks = allocate((size_t)plan.block_count, sizeof(ProbeBlock));
    survey(&plan, packed);
    spend(&plan, budget_for(&plan, 0), (double[NINTHS]){1, 1, 1, 1, 1, 1, 1, 1, 1});
    return plan;
}

void probe_plan_destroy(ProbePlan *plan) {
    free(plan->blocks);
    *plan = (ProbePlan){0};
}

// What the probes of a ninth have found.
typedef struct {
    double light, variance, steps;
} Finding;

static void gather_findings(const ProbePlan *plan, const CellSums *probes, Finding findings[NINTHS]) {
    for (int i = 0; i < plan->frame.width * plan->frame.height; i++) {
        Finding *finding = &findings[ninth_of(i, plan->frame.width, plan->frame.height)];
        finding->light += probes[i].direct;
        finding->steps += probes[i].steps;
        for (int kind = 0; kind < VERTEX_KINDS; kind++) {
            finding->light += luminance_of(probes[i].truth[kind]);
            finding->variance += probes[i].truth[kind][3];
        }
    }
}

// A ninth gets more paths until it is as sure as it would be with a ninth of the budget in tame ones. That
// serves slivers of a planet, heaps of cumulus and an umbra alike. Long walks get less, or the picture would
// never come; and so does one odd ninth, which may have next to no light.
void probe_plan_extend(ProbePlan *plan, int epoch, const CellSums *probes) {
    const double tame_path_variance = 1.4, most_effort = 12, most_steps = 90, most_over_usual = 2;
    const double budget = budget_for(plan, min_int(epoch, CALIBRATION_EPOCHS - 1)),
                 area = calibrated_area(plan);
    Finding findings[NINTHS] = {0};
    gather_findings(plan, probes, findings);
    if (budget == plan->budget)
        return;
    double efforts[NINTHS], usual_effort = 1;
    for (int i = 0; i < NINTHS; i++) {
        const Finding found = findings[i];
        const double probe_variance =
            found.light > 0 ? plan->paths[i] * found.variance / square(found.light) : 0;
        const double needed = probe_variance * area / (NINTHS * tame_path_variance);
        const double affordable = most_steps * plan->areas[i] / fmax(found.steps, 1);
        efforts[i] = clamp(fmin(needed, affordable), 1, most_effort);
        usual_effort *= pow(efforts[i], plan->areas[i] / area);
    }
    for (int i = 0; i < NINTHS; i++)
        efforts[i] = fmin(efforts[i], most_over_usual * usual_effort);
    spend(plan, budget, efforts);
}

// Blocks with no calibrated body need few paths: their light is smooth.
uint32_t probe_plan_paths(const ProbePlan *plan, int block) {
    double paths = fmax(round(plan->budget / (plan->frame.width * plan->frame.height)), 1);
    for (int i = 0; i < NINTHS; i++)
        paths = plan->blocks[block].shows_calibrated[i] ? fmax(paths, plan->paths[i]) : paths;
    return (uint32_t)fmin(paths, FILM_MAX_SAMPLES);
}
