#include "trace/calibration.h"

#include "base/memory.h"
#include "trace/tables/texture.h"

enum { TRUTH, MODEL, MOST_PROBES = 96 * 54, GRID_CELLS = 32 * 18, FEWEST_PATHS = 2000 };

void calibration_destroy(Calibration *calibration) {
    for (int i = TRUTH; i <= MODEL; i++) {
        film_destroy(&calibration->films[i]);
        device_film_destroy(&calibration->device_films[i]);
    }
    free(calibration->in_weather);
    glDeleteBuffers(1, &calibration->cells);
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
    const float *size = calibration->is_closed ? (float[]){1, 1} : calibration->probe_size_px;
    const Lens lens = calibration->is_closed ? lens_of(&(Camera){.projection = PROJECTION_EQUIRECTANGULAR},
                                                       film->frame.width, film->frame.height)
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

void calibration_set_scene(Calibration *calibration, uint64_t key, const PackedScene *packed,
                           KernelCache *kernels) {
    if (key == calibration->key)
        return;
    calibration_destroy(calibration);
    // In an umbra or at dusk, few paths find lit air, and each one that does counts for much.
    const double shaded_effort = 8;
    const Frame probes = reduced(&packed->lens, MOST_PROBES), grid = reduced(&packed->lens, GRID_CELLS);
    *calibration = (Calibration){.key = key,
                                 .effort = packed->features.shaded_camera ? shaded_effort : 1,
                                 .probe_size_px = {(float)(packed->lens.width_px / probes.width),
                                                   (float)(packed->lens.height_px / probes.height)},
                                 .is_closed = projection_is_closed(packed->lens.projection),
                                 .grid_columns = grid.width,
                                 .grid_rows = grid.height};
    for (int i = TRUTH; i <= MODEL; i++) {
        calibration->films[i] = film_create(probes);
        calibration->device_films[i] =
            device_film_create(&calibration->films[i], PROBE_PLANES, NULL, kernels);
    }
    mark_blocks(calibration, packed);
    glGenBuffers(1, &calibration->cells);
    glBindBuffer(GL_SHADER_STORAGE_BUFFER, calibration->cells);
    glBufferData(GL_SHADER_STORAGE_BUFFER,
                 (GLsizeiptr)sizeof(Float4[2][VERTEX_KINDS]) * grid.width * grid.height, NULL,
                 GL_DYNAMIC_COPY);
    texture_renew(&calibration->gains, (TextureShape){GL_TEXTURE_2D_ARRAY, GL_RGBA32F, grid.width,
                                                      grid.height, CALIBRATION_EPOCHS * VERTEX_KINDS});
    if (calibration->is_closed)
        glTexParameteri(GL_TEXTURE_2D_ARRAY, GL_TEXTURE_WRAP_S, GL_REPEAT);
}

// In all, by the end of an epoch. A probe's path costs about 20 of the picture's samples. Up to 64 samples a
// pixel probes take under half of the time; after that the gains are most of the error that is left, and they
// get more. The limits keep the first picture quick, and a large one from paying for accuracy that is already
// there.
static double probe_paths(const Calibration *calibration, int epoch) {
    static const double limits[CALIBRATION_EPOCHS] = {5e3, 2e4, 8e4, 2e5, 5e5, 1e6, 2e6};
    const Frame probes = calibration->films[TRUTH].frame;
    const double pixels =
        probes.width * calibration->probe_size_px[0] * probes.height * calibration->probe_size_px[1];
    const double samples = pixels * calibration->weather_share * pow(4, epoch);
    return clamp(samples / (epoch < 4 ? 30 : 8), ldexp(FEWEST_PATHS, epoch), limits[epoch]);
}

// Blocks with no weather need fewer: their paths are short, and their light is smooth.
static void set_targets(Calibration *calibration, double paths) {
    const Frame probes = calibration->films[TRUTH].frame;
    const double even = paths / (probes.width * probes.height);
    for (int i = 0; i < film_block_count(&calibration->films[TRUTH]); i++)
        calibration->films[TRUTH].blocks[i].target_count = calibration->films[MODEL].blocks[i].target_count =
            (uint32_t)fmax(round(calibration->in_weather[i] ? even / calibration->weather_share : even), 1);
}

static bool use_grid_kernel(const Calibration *calibration, const char *file, Error *error) {
    const CachedKernel *kernel = kernel_cache_get(calibration->device_films[TRUTH].kernels, file, "", error);
    glUseProgram(kernel ? kernel->program : 0);
    return kernel != NULL;
}

static void dispatch_grid(const Calibration *calibration) {
    glDispatchCompute((GLuint)(calibration->grid_columns + BLOCK_SIDE - 1) / BLOCK_SIDE,
                      (GLuint)(calibration->grid_rows + BLOCK_SIDE - 1) / BLOCK_SIDE, VERTEX_KINDS);
    glMemoryBarrier(GL_SHADER_STORAGE_BARRIER_BIT | GL_SHADER_IMAGE_ACCESS_BARRIER_BIT |
                    GL_TEXTURE_FETCH_BARRIER_BIT);
}

// A path's light scatters by about twice its mean, so paths go first to less noise, until a gain is good to
// about 1.5%, and then half to a finer grain.
static bool find_gains(const Calibration *calibration, double paths, Error *error) {
    const double paths_per_cell =
        paths / (calibration->grid_columns * calibration->grid_rows * fmax(calibration->weather_share, 1e-3));
    const double pooled_paths = fmin(0.6 * paths, fmax(1.4e4, 15 * sqrt(paths))) * sqrt(calibration->effort),
                 spread_cells = sqrt(pooled_paths / (4 * PI * paths_per_cell));
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, BINDING_TRUTH, calibration->device_films[TRUTH].sums);
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, BINDING_MODEL, calibration->device_films[MODEL].sums);
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, BINDING_CELLS, calibration->cells);
    glBindImageTexture(0, calibration->gains, 0, GL_TRUE, 0, GL_READ_WRITE, GL_RGBA32F);
    if (!use_grid_kernel(calibration, "kernels/film/gather.comp", error))
        return false;
    const Frame probes = calibration->films[TRUTH].frame;
    glUniform2i(LOCATION_FILM_REGION, probes.width, probes.height);
    dispatch_grid(calibration);
    if (!use_grid_kernel(calibration, "kernels/film/gains.comp", error))
        return false;
    glUniform1i(LOCATION_GAIN_EPOCH, calibration->epochs_ready);
    glUniform1i(LOCATION_GAIN_IS_CLOSED, calibration->is_closed);
    glUniform1f(LOCATION_GAIN_SPREAD, (float)fmax(spread_cells, 0.5));
    dispatch_grid(calibration);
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
    if (!find_gains(calibration, paths, error))
        return false;
    calibration->epochs_ready++;
    return true;
}

void calibration_bind(const Calibration *calibration) {
    texture_bind(UNIT_GAINS, GL_TEXTURE_2D_ARRAY, calibration->gains);
}
