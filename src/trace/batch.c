#include "trace/batch.h"

#include "base/clock.h"
#include "base/memory.h"

#include <math.h>
#include <string.h>

_Static_assert(BLOCK_SIDE == (int)FILM_BLOCK_SIDE, "a work group is a block of the film");

void batch_add(Batch *batch, FilmBlock *block, GpuJob job) {
    memcpy(batch->sums[batch->count], block->sums, sizeof block->sums);
    batch->blocks[batch->count] = block;
    batch->jobs[batch->count++] = job;
}

static void select_buffer(const Batch *batch, int binding) {
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, (GLuint)binding, batch->buffers[binding - BINDING_JOBS]);
}

static void write_buffer(const Batch *batch, int binding, size_t offset, const void *bytes, size_t count) {
    select_buffer(batch, binding);
    glBufferSubData(GL_SHADER_STORAGE_BUFFER, (GLintptr)offset, (GLsizeiptr)count, bytes);
}

static void read_buffer(const Batch *batch, int binding, void *bytes, size_t count) {
    select_buffer(batch, binding);
    glGetBufferSubData(GL_SHADER_STORAGE_BUFFER, 0, (GLsizeiptr)count, bytes);
}

static void create_buffers(Batch *batch) {
    const size_t sizes[] = {[BINDING_JOBS] = sizeof(Bits) + sizeof batch->jobs,
                            [BINDING_SUMS] = sizeof batch->sums,
                            [BINDING_PATHS] = sizeof(GpuPath) * BATCH_MAX_JOBS * FILM_BLOCK_PIXELS,
                            [BINDING_BACKDROP] = sizeof batch->backdrop};
    glGenBuffers(COUNT_OF(batch->buffers), batch->buffers);
    for (int binding = BINDING_JOBS; binding <= BINDING_BACKDROP; binding++) {
        select_buffer(batch, binding);
        glBufferData(GL_SHADER_STORAGE_BUFFER, (GLsizeiptr)sizes[binding], NULL, GL_DYNAMIC_COPY);
    }
}

static void upload(Batch *batch, bool has_backdrop) {
    const size_t count = (size_t)batch->count;
    gpu_timer_start(&batch->upload_timer);
    write_buffer(batch, BINDING_JOBS, sizeof(Bits), batch->jobs, count * sizeof batch->jobs[0]);
    write_buffer(batch, BINDING_SUMS, 0, batch->sums, count * sizeof batch->sums[0]);
    write_buffer(batch, BINDING_BACKDROP, 0, batch->backdrop,
                 has_backdrop ? count * sizeof batch->backdrop[0] : 0);
    select_buffer(batch, BINDING_PATHS);
    gpu_timer_stop(&batch->upload_timer);
}

// Whether any path ran out of steps and waits for another dispatch.
static bool dispatch(Batch *batch, bool resuming, TraceStatistics *statistics) {
    Bits unfinished = 0;
    write_buffer(batch, BINDING_JOBS, 0, &unfinished, sizeof unfinished);
    glUniform1i(LOCATION_RESUMING, resuming);
    const int group_count = batch->group_count ? batch->group_count : batch->count;
    glUniform1ui(LOCATION_JOB_COUNT, (GLuint)batch->count);
    gpu_timer_start(&batch->trace_timer);
    glDispatchCompute((GLuint)group_count, 1, 1);
    gpu_timer_stop(&batch->trace_timer);
    glMemoryBarrier(GL_SHADER_STORAGE_BARRIER_BIT | GL_BUFFER_UPDATE_BARRIER_BIT);
    read_buffer(batch, BINDING_JOBS, &unfinished, sizeof unfinished);
    const double seconds = gpu_timer_seconds(&batch->trace_timer);
    statistics->trace_gpu_s += seconds;
    statistics->longest_dispatch_s = fmax(statistics->longest_dispatch_s, seconds);
    statistics->dispatches++;
    return unfinished;
}

bool batch_run(Batch *batch, bool has_backdrop, TraceStatistics *statistics, Error *error) {
    if (!batch->buffers[0])
        create_buffers(batch);
    upload(batch, has_backdrop);
    for (bool resuming = false; dispatch(batch, resuming, statistics);)
        resuming = true;
    statistics->upload_gpu_s += gpu_timer_seconds(&batch->upload_timer);

    const double start_s = clock_seconds();
    read_buffer(batch, BINDING_SUMS, batch->sums, (size_t)batch->count * sizeof batch->sums[0]);
    const bool done = gpu_check("tracing", error);
    for (int i = 0; done && i < batch->count; i++) {
        const uint32_t samples = batch->jobs[i].end_sample - batch->jobs[i].first_sample;
        memcpy(batch->blocks[i]->sums, batch->sums[i], sizeof batch->sums[i]);
        batch->blocks[i]->sample_count += samples;
        statistics->paths += (uint64_t)samples * FILM_BLOCK_PIXELS;
    }
    statistics->readback_s += clock_seconds() - start_s;
    batch->count = batch->group_count = 0;
    return done;
}

void batch_destroy(Batch *batch) {
    glDeleteBuffers(COUNT_OF(batch->buffers), batch->buffers);
    gpu_timer_destroy(&batch->upload_timer);
    gpu_timer_destroy(&batch->trace_timer);
}
