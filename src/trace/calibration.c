#include "trace/calibration.h"

#include "base/memory.h"
#include "kernels/film/estimate.h"
#include "kernels/image/portable.h"
#include "trace/tables/texture.h"

enum { TRUTH, MODEL, MOST_PROBES = 96 * 54, GRID_CELLS = 32 * 18, FEWEST_PATHS = 2000 };

void calibration_destroy(Calibration *calibration) {
    for (int i = TRUTH; i <= MODEL; i++) {
        film_destroy(&calibration->films[i]);
        device_film_destroy(&calibration->device_films[i]);
    }
    free(calibration->in_weather);
    free(calibration->gain_totals);
    glDeleteTextures(1, &calibration->gains);
    *calibration = (Calibration){0};
}

// The picture's shape, with no more than `count` pixels.
static Frame reduced(const Lens *lens, double count) {
    const double aspect = projection_is_closed(lens->projection) ? 2 : lens->width_px / lens->height_px;
    const double height = sqrt(fmin(count, lens->width_px * lens->height_px) / aspect);
    return frame_whole((int)clamp(round(aspect * height), 1, count), (int)clamp(round(height), 1, count));
}

static void mark_blocks(Calibration *calibration, const PackedScene *packed) {
    const Film *film = &calibration->films[TRUTH];
    const float *size = calibration->grid.is_closed ? (float[]){1, 1} : calibration->probe_size_px;
    const Lens lens = calibration->grid.is_closed
                          ? lens_of(&(Camera){.projection = PROJECTION_EQUIRECTANGULAR}, film->frame.width,
                                    film->frame.height)
                          : packed->lens;
    const double block_px = FILM_BLOCK_SIDE * fmaxf(size[0], size[1]);
    const Coverage bodies = coverage_of(packed, &lens, COVER_BODIES, block_px);
    const Coverage weather = coverage_of(packed, &lens, COVER_WEATHER, block_px);
    calibration->in_weather = allocate((size_t)film_block_count(film), sizeof(bool));
    for (int i = 0; i < film_block_count(film); i++) {
        const Rect block = film_block_rect(film, i);
        const PixelPoint middle = {(block.x + 0.5 * FILM_BLOCK_SIDE) * size[0],
                                   (block.y + 0.5 * FILM_BLOCK_SIDE) * size[1]};
        calibration->in_weather[i] = coverage_touches(&weather, middle);
        calibration->weather_share += (double)calibration->in_weather[i] / film_block_count(film);
        if (!coverage_touches(&bodies, middle))
            calibration->device_films[TRUTH].states[i] = calibration->device_films[MODEL].states[i] =
                BLOCK_EMPTY;
    }
}

// In an umbra or at dusk, few paths find lit air, and each one that does counts for much. Single clouds shade
// and light one another, which the model knows little of. With no clouds, it is nearly right as it is.
static double effort_for(const Features *features) {
    return features->shaded_camera           ? 8
           : features->single_clouds         ? 2
           : features->cloud_layer_count > 0 ? 1
                                             : 0.5;
}

void calibration_set_scene(Calibration *calibration, uint64_t key, const PackedScene *packed,
                           KernelCache *kernels) {
    if (key == calibration->key)
        return;
    calibration_destroy(calibration);
    const Frame probes = reduced(&packed->lens, MOST_PROBES), grid = reduced(&packed->lens, GRID_CELLS);
    *calibration =
        (Calibration){.key = key,
                      .effort = effort_for(&packed->features),
                      .probe_size_px = {(float)(packed->lens.width_px / probes.width),
                                        (float)(packed->lens.height_px / probes.height)},
                      .grid = {grid.width, grid.height, projection_is_closed(packed->lens.projection)}};
    for (int i = TRUTH; i <= MODEL; i++) {
        calibration->films[i] = film_create(probes);
        calibration->device_films[i] =
            device_film_create(&calibration->films[i], PROBE_PLANES, NULL, kernels);
    }
    mark_blocks(calibration, packed);
    calibration->gain_totals =
        allocate((size_t)gain_grid_size(calibration->grid) * VERTEX_KINDS, sizeof(Texel));
    texture_renew(&calibration->gains, (TextureShape){GL_TEXTURE_2D_ARRAY, GL_RGBA32F, grid.width,
                                                      grid.height, CALIBRATION_EPOCHS * VERTEX_KINDS});
    if (calibration->grid.is_closed)
        glTexParameteri(GL_TEXTURE_2D_ARRAY, GL_TEXTURE_WRAP_S, GL_REPEAT);
}

// In all, by the end of an epoch. A probe's path costs about 10 of the picture's samples, so probes take
// about half of the time. The limits keep the first picture quick, and a large one from paying for accuracy
// that is already there. Blocks with different gains would show, so two limits are the same: most renders end
// between them.
static double probe_paths(const Calibration *calibration, int epoch) {
    static const double limits[CALIBRATION_EPOCHS] = {5e3, 2e4, 8e4, 8e4, 4e5, 1e6, 2e6};
    const Frame probes = calibration->films[TRUTH].frame;
    const double pixels =
        probes.width * calibration->probe_size_px[0] * probes.height * calibration->probe_size_px[1];
    const double samples = pixels * calibration->weather_share * pow(4, epoch);
    return clamp(samples / 15, ldexp(FEWEST_PATHS, epoch), limits[epoch]);
}

// Blocks with no weather need fewer: their paths are short, and their light is smooth.
static void set_targets(Calibration *calibration, double paths) {
    const Frame probes = calibration->films[TRUTH].frame;
    const double even = paths / (probes.width * probes.height);
    for (int i = 0; i < film_block_count(&calibration->films[TRUTH]); i++)
        calibration->films[TRUTH].blocks[i].target_count = calibration->films[MODEL].blocks[i].target_count =
            (uint32_t)fmax(round(calibration->in_weather[i] ? even / calibration->weather_share : even), 1);
}

// Even samples less odd ones are a draw from the distribution of a probe's noise.
static void add_probes(const Calibration *calibration, int which, CellSums *cells) {
    const Film *film = &calibration->films[which];
    const GainGrid grid = calibration->grid;
    const size_t plane = (size_t)film_block_count(film) * FILM_BLOCK_PIXELS;
    Texel *sums = allocate(VERTEX_KINDS * plane, sizeof *sums);
    glBindBuffer(GL_SHADER_STORAGE_BUFFER, calibration->device_films[which].sums);
    glGetBufferSubData(GL_SHADER_STORAGE_BUFFER, (GLintptr)(plane * sizeof *sums),
                       (GLsizeiptr)(VERTEX_KINDS * plane * sizeof *sums), sums);
    for (int y = 0; y < film->frame.height; y++)
        for (int x = 0; x < film->frame.width; x++) {
            CellSums *cell = &cells[y * grid.rows / film->frame.height * grid.columns +
                                    x * grid.columns / film->frame.width];
            for (int kind = 0; kind < VERTEX_KINDS; kind++) {
                const Texel sum = sums[(size_t)kind * plane + (size_t)film_slot(film->block_columns, x, y)];
                if (which == TRUTH)
                    cell->truth[kind] += with_alpha(sum, squaref(sum[3]));
                else
                    cell->model[kind] += sum;
            }
        }
    free(sums);
}

// Each epoch has three times the samples before it. Its gains bring the mean over all of them to the best
// that is known, so that the errors of earlier epochs do not stay in the picture.
static void make_amends(Calibration *calibration, Texel *gains) {
    const int epoch = calibration->epochs_ready;
    const float all = exp2f(2 * (float)epoch), own = epoch == 0 ? 1 : 0.75F * all;
    for (int i = 0; i < VERTEX_KINDS * gain_grid_size(calibration->grid); i++) {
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
    const GainGrid grid = calibration->grid;
    CellSums *cells = allocate((size_t)gain_grid_size(grid), sizeof *cells);
    Texel *gains = allocate((size_t)gain_grid_size(grid) * VERTEX_KINDS, sizeof *gains);
    add_probes(calibration, TRUTH, cells);
    add_probes(calibration, MODEL, cells);
    gains_solve(grid, cells, gains);
    make_amends(calibration, gains);
    glBindTexture(GL_TEXTURE_2D_ARRAY, calibration->gains);
    glTexSubImage3D(GL_TEXTURE_2D_ARRAY, 0, 0, 0, calibration->epochs_ready * VERTEX_KINDS, grid.columns,
                    grid.rows, VERTEX_KINDS, GL_RGBA, GL_FLOAT, gains);
    free(gains);
    free(cells);
    return gpu_check("calibrating", error);
}

bool calibration_advance(Calibration *calibration, CachedKernel *truth, CachedKernel *model, Queue *queue,
                         double budget_s, TraceStatistics *statistics, Error *error) {
    const double paths = fmax(probe_paths(calibration, calibration->epochs_ready), 1);
    set_targets(calibration, paths * calibration->effort);
    const int next = film_reached_target(&calibration->films[TRUTH]) ? MODEL : TRUTH;
    const Workload work = {next == TRUTH ? truth : model,
                           next == TRUTH,
                           {calibration->probe_size_px[0], calibration->probe_size_px[1]},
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
