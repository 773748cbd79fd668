#include "trace/calibration.h"

#include "base/memory.h"
#include "kernels/film/estimate.h"
#include "kernels/image/portable.h"
#include "trace/ninths.h"
#include "trace/tables/texture.h"

enum { TRUTH, MODEL };

void calibration_destroy(Calibration *calibration) {
    for (int i = TRUTH; i <= MODEL; i++) {
        film_destroy(&calibration->films[i]);
        device_film_destroy(&calibration->device_films[i]);
    }
    probe_plan_destroy(&calibration->plan);
    free(calibration->gain_totals);
    glDeleteTextures(1, &calibration->gains);
    *calibration = (Calibration){0};
}

void calibration_set_scene(Calibration *calibration, uint64_t key, const PackedScene *packed,
                           KernelCache *kernels) {
    if (key == calibration->key)
        return;
    calibration_destroy(calibration);
    *calibration = (Calibration){.key = key, .plan = probe_plan_create(packed)};
    const ProbePlan *plan = &calibration->plan;
    for (int i = TRUTH; i <= MODEL; i++) {
        calibration->films[i] = film_create(plan->frame);
        calibration->device_films[i] =
            device_film_create(&calibration->films[i], PROBE_PLANES, NULL, kernels);
        for (int block = 0; block < plan->block_count; block++)
            if (plan->blocks[block].is_empty)
                calibration->device_films[i].states[block] = BLOCK_EMPTY;
    }
    calibration->gain_totals = allocate((size_t)gain_grid_size(plan->grid) * VERTEX_KINDS, sizeof(Texel));
    texture_renew(&calibration->gains, (TextureShape){GL_TEXTURE_2D_ARRAY, GL_RGBA32F, plan->grid.columns,
                                                      plan->grid.rows, CALIBRATION_EPOCHS * VERTEX_KINDS});
    if (plan->grid.is_closed)
        glTexParameteri(GL_TEXTURE_2D_ARRAY, GL_TEXTURE_WRAP_S, GL_REPEAT);
}

// Even samples less odd ones are a draw from the distribution of a probe's noise.
static void read_probes(const Calibration *calibration, int which, CellSums *probes) {
    const Film *film = &calibration->films[which];
    const size_t plane = (size_t)film_block_count(film) * FILM_BLOCK_PIXELS;
    Texel *sums = allocate(PROBE_PLANES * plane, sizeof *sums);
    glBindBuffer(GL_SHADER_STORAGE_BUFFER, calibration->device_films[which].sums);
    glGetBufferSubData(GL_SHADER_STORAGE_BUFFER, 0, (GLsizeiptr)(PROBE_PLANES * plane * sizeof *sums), sums);
    for (int y = 0; y < film->frame.height; y++)
        for (int x = 0; x < film->frame.width; x++, probes++) {
            const size_t slot = (size_t)film_slot(film->block_columns, x, y);
            const FilmBlock *block = &film->blocks[slot / FILM_BLOCK_PIXELS];
            const float own_mean = luminance_of(sums[slot]) / (float)block->sample_count;
            if (which == TRUTH)
                probes->steps = own_mean;
            else
                probes->direct = own_mean;
            for (int kind = 0; kind < VERTEX_KINDS; kind++) {
                const Texel mean = sums[(size_t)(1 + kind) * plane + slot] / (float)block->sample_count;
                if (which == TRUTH)
                    probes->truth[kind] = with_alpha(mean, squaref(mean[3]));
                else
                    probes->model[kind] = mean;
            }
        }
    free(sums);
}

static void gather_in_cells(GainGrid probe_grid, const CellSums *probes, GainGrid grid, CellSums *cells) {
    for (int y = 0; y < probe_grid.rows; y++)
        for (int x = 0; x < probe_grid.columns; x++, probes++) {
            CellSums *cell = &cells[y * grid.rows / probe_grid.rows * grid.columns +
                                    x * grid.columns / probe_grid.columns];
            for (int kind = 0; kind < VERTEX_KINDS; kind++) {
                cell->truth[kind] += probes->truth[kind];
                cell->model[kind] += probes->model[kind];
            }
        }
}

// Each epoch has three times the samples before it. Its gains bring the mean over all of them to the best
// that is known, so that the errors of earlier epochs do not stay in the picture.
static void make_amends(Calibration *calibration, Texel *gains) {
    const int epoch = calibration->epochs_ready;
    const float all = exp2f(2 * (float)epoch), own = epoch == 0 ? 1 : 0.75F * all;
    for (int i = 0; i < VERTEX_KINDS * gain_grid_size(calibration->plan.grid); i++) {
        const Texel owed = not_negative(all * gains[i] - calibration->gain_totals[i]) / own;
        // The last epoch has no end, at which its amends would be complete.
        const Texel gain = epoch < CALIBRATION_EPOCHS - 1 ? owed : gains[i];
        calibration->gain_totals[i] += own * gain;
        // Where the model has next to no light the gain may be wild. So gains are interpolated as a ratio of
        // two lights, each of which is tame.
        gains[i] = gains[i][3] * with_alpha(gain, 1);
    }
}

static bool find_gains(Calibration *calibration, Error *error) {
    const GainGrid grid = calibration->plan.grid;
    const GainGrid probe_grid = {calibration->plan.frame.width, calibration->plan.frame.height,
                                 grid.is_closed};
    CellSums *probes = allocate((size_t)gain_grid_size(probe_grid), sizeof *probes);
    CellSums *cells = allocate((size_t)gain_grid_size(grid), sizeof *cells);
    Texel *gains = allocate((size_t)gain_grid_size(grid) * VERTEX_KINDS, sizeof *gains);
    read_probes(calibration, TRUTH, probes);
    read_probes(calibration, MODEL, probes);
    gather_in_cells(probe_grid, probes, grid, cells);
    gains_solve(grid, cells, calibration->plan.error_per_cell, gains);
    ninths_hold(probe_grid, probes, grid, gains);
    make_amends(calibration, gains);
    probe_plan_extend(&calibration->plan, calibration->epochs_ready + 1, probes);
    glBindTexture(GL_TEXTURE_2D_ARRAY, calibration->gains);
    glTexSubImage3D(GL_TEXTURE_2D_ARRAY, 0, 0, 0, calibration->epochs_ready * VERTEX_KINDS, grid.columns,
                    grid.rows, VERTEX_KINDS, GL_RGBA, GL_FLOAT, gains);
    free(gains);
    free(cells);
    free(probes);
    return gpu_check("calibrating", error);
}

bool calibration_advance(Calibration *calibration, CachedKernel *truth, CachedKernel *model, Queue *queue,
                         double budget_s, TraceStatistics *statistics, Error *error) {
    for (int i = 0; i < calibration->plan.block_count; i++)
        calibration->films[TRUTH].blocks[i].target_count = calibration->films[MODEL].blocks[i].target_count =
            probe_plan_paths(&calibration->plan, i);
    const int next = film_reached_target(&calibration->films[TRUTH]) ? MODEL : TRUTH;
    const Workload work = {next == TRUTH ? truth : model,
                           next == TRUTH,
                           {calibration->plan.probe_size_px[0], calibration->plan.probe_size_px[1]},
                           BLOCK_IDLE,
                           &calibration->films[next],
                           &calibration->device_films[next]};
    // Probes take time, but are not samples of the picture.
    const uint64_t picture_paths = statistics->paths;
    const bool done = queue_run(queue, &work, budget_s, statistics, error);
    statistics->paths = picture_paths;
    if (!done || next == TRUTH || !film_reached_target(&calibration->films[MODEL]))
        return done;
    if (!find_gains(calibration, error))
        return false;
    calibration->epochs_ready++;
    return true;
}

void calibration_bind(const Calibration *calibration) {
    texture_bind(UNIT_GAINS, GL_TEXTURE_2D_ARRAY, calibration->gains);
}
