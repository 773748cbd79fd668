#include "trace/dispatch.h"

#include <math.h>
#include <stddef.h>

enum { GROUP_LANES = BLOCK_SIDE * BLOCK_SIDE };

static void bind_jobs(const Dispatch *dispatch) {
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, BINDING_JOBS, dispatch->job_buffer);
}

static void queue(Dispatch *dispatch, bool resuming) {
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, BINDING_PATHS, dispatch->path_buffer);
    bind_jobs(dispatch);
    glBufferSubData(GL_SHADER_STORAGE_BUFFER, 0,
                    resuming ? offsetof(GpuOutcome, claimed_pixels) : sizeof(GpuOutcome), &(GpuOutcome){0});
    glUniform1i(LOCATION_RESUMING, resuming);
    glUniform1ui(LOCATION_JOB_COUNT, (GLuint)dispatch->job_count);
    gpu_timer_start(&dispatch->trace_timer);
    glDispatchCompute((GLuint)dispatch->group_count, 1, 1);
    glMemoryBarrier(GL_SHADER_STORAGE_BARRIER_BIT | GL_BUFFER_UPDATE_BARRIER_BIT);
    gpu_timer_stop(&dispatch->trace_timer);
}

static void reserve(GLuint *buffer, size_t bytes, GLenum usage) {
    if (!*buffer)
        glGenBuffers(1, buffer);
    glBindBuffer(GL_SHADER_STORAGE_BUFFER, *buffer);
    glBufferData(GL_SHADER_STORAGE_BUFFER, (GLsizeiptr)bytes, NULL, usage);
}

void dispatch_start(Dispatch *dispatch, int group_count) {
    if (!dispatch->job_buffer)
        reserve(&dispatch->job_buffer, sizeof(GpuOutcome) + sizeof dispatch->jobs, GL_DYNAMIC_READ);
    if (group_count > dispatch->path_buffer_groups) {
        reserve(&dispatch->path_buffer, sizeof(GpuPath) * GROUP_LANES * (size_t)group_count, GL_DYNAMIC_COPY);
        dispatch->path_buffer_groups = group_count;
    }
    dispatch->group_count = group_count;
    dispatch->seconds = 0;
    gpu_timer_start(&dispatch->upload_timer);
    bind_jobs(dispatch);
    glBufferSubData(GL_SHADER_STORAGE_BUFFER, sizeof(GpuOutcome),
                    (GLsizeiptr)(sizeof(GpuJob) * (size_t)dispatch->job_count), dispatch->jobs);
    gpu_timer_stop(&dispatch->upload_timer);
    queue(dispatch, false);
}

bool dispatch_await(Dispatch *dispatch, TraceStatistics *statistics) {
    const double seconds = gpu_timer_seconds(&dispatch->trace_timer);
    GpuOutcome outcome = {0};
    bind_jobs(dispatch);
    glGetBufferSubData(GL_SHADER_STORAGE_BUFFER, 0, sizeof outcome, &outcome);
    dispatch->seconds += seconds;
    statistics->trace_gpu_s += seconds;
    statistics->longest_dispatch_s = fmax(statistics->longest_dispatch_s, seconds);
    statistics->dispatches++;
    statistics->dropped_samples += outcome.dropped_samples;
    if (outcome.unfinished) {
        queue(dispatch, true);
        return false;
    }
    statistics->upload_gpu_s += gpu_timer_seconds(&dispatch->upload_timer);
    statistics->paths += dispatch_path_count(dispatch);
    return true;
}

uint64_t dispatch_path_count(const Dispatch *dispatch) {
    uint64_t samples = 0;
    for (int i = 0; i < dispatch->job_count; i++)
        samples += dispatch->jobs[i].end_sample - dispatch->jobs[i].first_sample;
    return samples * GROUP_LANES;
}

void dispatch_destroy(Dispatch *dispatch) {
    glDeleteBuffers(1, &dispatch->job_buffer);
    glDeleteBuffers(1, &dispatch->path_buffer);
    gpu_timer_destroy(&dispatch->upload_timer);
    gpu_timer_destroy(&dispatch->trace_timer);
}
