#include "trace/device_film.h"

#include "base/memory.h"
#include "base/vec.h"
#include "kernels/film/estimate.h"

#include <string.h>

_Static_assert(BLOCK_SIDE == (int)FILM_BLOCK_SIDE, "a work group is a block of the film");

enum { BLOCK_BYTES = sizeof(Float4) * FILM_BLOCK_PIXELS };

static GLuint create_buffer(size_t bytes, const void *contents) {
    GLuint buffer = 0;
    glGenBuffers(1, &buffer);
    glBindBuffer(GL_SHADER_STORAGE_BUFFER, buffer);
    glBufferData(GL_SHADER_STORAGE_BUFFER, (GLsizeiptr)bytes, contents, GL_DYNAMIC_COPY);
    if (!contents)
        glClearBufferData(GL_SHADER_STORAGE_BUFFER, GL_RGBA32F, GL_RGBA, GL_FLOAT, NULL);
    return buffer;
}

// The sums of a block, then the next, as the device has them. They travel a row of blocks at a time, so that
// the host needs no second copy of the film.
static void transfer_sums(const Film *film, bool to_device) {
    const GLsizeiptr row_bytes = (GLsizeiptr)film->block_columns * BLOCK_BYTES;
    char *row = allocate((size_t)film->block_columns, BLOCK_BYTES);
    for (int y = 0; y < film->block_rows; y++) {
        FilmBlock *blocks = &film->blocks[(size_t)y * (size_t)film->block_columns];
        bool sampled = false;
        for (int x = 0; x < film->block_columns; x++)
            sampled |= blocks[x].sample_count > 0;
        if (!sampled)
            continue;
        if (!to_device)
            glGetBufferSubData(GL_SHADER_STORAGE_BUFFER, y * row_bytes, row_bytes, row);
        for (int x = 0; x < film->block_columns; x++) {
            void *packed = row + (size_t)x * BLOCK_BYTES, *own = blocks[x].sums;
            memcpy(to_device ? packed : own, to_device ? own : packed, BLOCK_BYTES);
        }
        if (to_device)
            glBufferSubData(GL_SHADER_STORAGE_BUFFER, y * row_bytes, row_bytes, row);
    }
    free(row);
}

static GLuint create_backdrop(const Film *film, const float *rgb) {
    Float4 *blocks = allocate((size_t)film_block_count(film), BLOCK_BYTES);
    for (int y = 0; y < film->frame.region.height; y++)
        for (int x = 0; x < film->frame.region.width; x++, rgb += 3)
            blocks[film_slot(film->block_columns, x, y)] = (Float4){rgb[0], rgb[1], rgb[2], 0};
    const GLuint buffer = create_buffer((size_t)film_block_count(film) * BLOCK_BYTES, blocks);
    free(blocks);
    return buffer;
}

DeviceFilm device_film_create(const Film *film, int planes, const float *backdrop, KernelCache *kernels) {
    const size_t count = (size_t)film_block_count(film);
    DeviceFilm device = {.states = allocate(count, 1), .kernels = kernels};
    glGenBuffers(1, &device.counts);
    device.backdrop = backdrop ? create_backdrop(film, backdrop) : 0;
    device.sums = create_buffer((size_t)planes * count * BLOCK_BYTES, NULL);
    transfer_sums(film, true);
    return device;
}

void device_film_destroy(DeviceFilm *device) {
    if (device->sums)
        glDeleteBuffers(3, (GLuint[]){device->sums, device->counts, device->backdrop});
    free(device->states);
    *device = (DeviceFilm){0};
}

void device_film_bind(const DeviceFilm *device) {
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, BINDING_BACKDROP, device->backdrop);
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, BINDING_SUMS, device->sums);
}

// A work group serves a block, or with `per_block` each of its lanes does.
static bool run(const DeviceFilm *device, const Film *film, const char *file, bool per_block, Error *error) {
    CachedKernel *kernel = kernel_cache_place(device->kernels, file, "");
    if (!kernel_compile(kernel, file, "", error))
        return false;
    const Rect region = film->frame.region;
    glUseProgram(kernel->program);
    glUniform4i(LOCATION_FILM_REGION, region.x, region.y, region.width, region.height);
    glUniform1ui(LOCATION_FILM_FIRST_SAMPLE, film->first_sample);
    const int side = per_block ? BLOCK_SIDE : 1;
    glDispatchCompute((GLuint)((film->block_columns + side - 1) / side),
                      (GLuint)((film->block_rows + side - 1) / side), 1);
    glMemoryBarrier(GL_ALL_BARRIER_BITS);
    return true;
}

// Tells the device the counts, and sums the blocks that were never traced.
static bool settle(const DeviceFilm *device, const Film *film, Error *error) {
    const size_t count = (size_t)film_block_count(film);
    Bits *counts = allocate(count, sizeof *counts);
    for (size_t i = 0; i < count; i++)
        counts[i] = film->blocks[i].sample_count | (device->states[i] == BLOCK_EMPTY ? FILM_EMPTY_BIT : 0);
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, BINDING_FILM_COUNTS, device->counts);
    glBufferData(GL_SHADER_STORAGE_BUFFER, (GLsizeiptr)(count * sizeof *counts), counts, GL_STREAM_DRAW);
    free(counts);
    device_film_bind(device);
    return !device->backdrop || run(device, film, "kernels/film/backdrop.comp", false, error);
}

bool device_film_download(DeviceFilm *device, Film *film, Error *error) {
    if (!device->ahead_of_host)
        return true;
    if (!settle(device, film, error))
        return false;
    transfer_sums(film, false);
    device->ahead_of_host = false;
    return gpu_check("reading the picture back", error);
}

bool device_film_noise(const DeviceFilm *device, const Film *film, FilmNoise *noise, Error *error) {
    const size_t count = (size_t)film_block_count(film);
    float(*roots)[2] = allocate(count, sizeof *roots);
    const GLuint buffer = create_buffer(count * sizeof *roots, roots);
    bool done = settle(device, film, error);
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, BINDING_FILM_NOISE, buffer);
    done = done && run(device, film, "kernels/film/noise.comp", true, error);
    glGetBufferSubData(GL_SHADER_STORAGE_BUFFER, 0, (GLsizeiptr)(count * sizeof *roots), roots);
    glDeleteBuffers(1, &buffer);
    for (size_t i = 0; i < count; i++)
        noise[i] = (FilmNoise){square(roots[i][0]), square(roots[i][1])};
    free(roots);
    return done && gpu_check("measuring the noise", error);
}

bool device_film_develop(const DeviceFilm *device, const Film *film, GLuint texture, Error *error) {
    glBindImageTexture(0, texture, 0, GL_FALSE, 0, GL_WRITE_ONLY, GL_RGBA32F);
    return settle(device, film, error) && run(device, film, "kernels/film/develop.comp", false, error) &&
           gpu_check("developing the picture", error);
}
