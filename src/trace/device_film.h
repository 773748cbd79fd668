// A film's sums on the device, where they stay until they are saved. Its counts stay in the host's Film.
#pragma once

#include "trace/film.h"
#include "trace/kernel_cache.h"

// A block of open sky is idle too, and shows no body, so it may have a quicker kernel.
typedef enum { BLOCK_IDLE, BLOCK_OPEN_SKY, BLOCK_IN_FLIGHT, BLOCK_EMPTY } BlockState;

// Start from {0}.
typedef struct {
    GLuint sums, counts;
    GLuint backdrop;    // Each pixel's stars and scouted distance, in the order of the sums; 0 with neither.
    uint8_t *states;    // A BlockState for each block. An empty one holds nothing but its backdrop.
    bool ahead_of_host; // It has samples that the Film's sums lack.
    KernelCache *kernels;
} DeviceFilm;

// `backdrop` is RGB for the film's region, or NULL. Every block starts idle. `kernels` must outlive it.
// Beyond the first, each of the `planes` is another set of sums, which stays on the device.
DeviceFilm device_film_create(const Film *film, int planes, const float *backdrop, KernelCache *kernels);
void device_film_destroy(DeviceFilm *device);

// For the tracing kernels.
void device_film_bind(const DeviceFilm *device);

bool device_film_download(DeviceFilm *device, Film *film, Error *error);

// film_block_noise() of every block. Eight bytes of each come back.
bool device_film_noise(const DeviceFilm *device, const Film *film, FilmNoise *noise, Error *error);

// film_develop(), with the variance for alpha, into the film's region of an RGBA32F texture.
bool device_film_develop(const DeviceFilm *device, const Film *film, GLuint texture, Error *error);
