#include "trace/queue.h"

#include "base/clock.h"
#include "base/vec.h"

#include <unistd.h>

void queue_init(Queue *queue, bool software) {
    queue->limits = device_limits(software ? max_int((int)sysconf(_SC_NPROCESSORS_ONLN), 1) : 0);
    queue->length = software ? 1 : QUEUE_LENGTH; // A software driver returns when it is done.
}

void queue_destroy(Queue *queue) {
    for (int i = 0; i < QUEUE_LENGTH; i++)
        dispatch_destroy(&queue->dispatches[i]);
}

// One call of queue_run().
typedef struct {
    const Workload *work;
    DeviceLimits limits;
    int waiting_blocks; // Idle, and short of their target.
} Stint;

static void start_dispatch(Queue *queue, Stint *stint, Dispatch *dispatch) {
    const Film *film = stint->work->film;
    const DispatchShape shape =
        schedule_dispatch(stint->limits, stint->work->kernel->seconds_per_path, stint->waiting_blocks);
    const int count = film_block_count(film), stride = schedule_stride(count);
    // Blocks that want fewer samples than a job may have leave room for more jobs.
    for (int64_t room = (int64_t)max_int(shape.job_count, stint->limits.least_jobs) * shape.samples_per_job;
         room > 0 && stint->waiting_blocks > 0 && dispatch->job_count < SCHEDULE_MAX_JOBS;) {
        queue->turn = (queue->turn + 1) % count;
        const int index = (int)((int64_t)queue->turn * stride % count);
        const FilmBlock *block = &film->blocks[index];
        if (stint->work->device_film->states[index] != stint->work->serves ||
            block->sample_count >= block->target_count)
            continue;
        const uint32_t wanted = block->target_count - block->sample_count;
        const uint32_t samples = 2 * wanted < 3 * shape.samples_per_job ? wanted : shape.samples_per_job;
        const Rect place = film_block_rect(film, index);
        const Bits x = (Bits)(film->frame.region.x + place.x), y = (Bits)(film->frame.region.y + place.y);
        const Bits first = film->first_sample + block->sample_count;
        dispatch->jobs[dispatch->job_count++] = (GpuJob){x | y << 16, (Bits)index, first, first + samples};
        stint->work->device_film->states[index] = BLOCK_IN_FLIGHT;
        stint->waiting_blocks--;
        room -= samples;
    }
    dispatch_start(dispatch, stint->work->shares_lanes
                                 ? min_int(dispatch->job_count, stint->limits.parallel_groups)
                                 : dispatch->job_count);
}

// A block is in one dispatch at a time, so that its samples are added in order.
static void retire_dispatch(Stint *stint, Dispatch *dispatch) {
    for (const GpuJob *job = dispatch->jobs; job < dispatch->jobs + dispatch->job_count; job++) {
        FilmBlock *block = &stint->work->film->blocks[job->block];
        block->sample_count += job->end_sample - job->first_sample;
        stint->work->device_film->states[job->block] = (uint8_t)stint->work->serves;
        stint->waiting_blocks += block->sample_count < block->target_count;
    }
    stint->work->kernel->seconds_per_path =
        schedule_observe(stint->limits, stint->work->kernel->seconds_per_path,
                         (double)dispatch_path_count(dispatch), dispatch->seconds);
    dispatch->job_count = 0;
}

bool queue_run(Queue *queue, const Workload *work, double budget_s, TraceStatistics *statistics,
               Error *error) {
    const double end_s = clock_seconds() + budget_s;
    Film *film = work->film;
    DeviceFilm *device_film = work->device_film;
    Stint stint = {work, schedule_limits_for(queue->limits, budget_s, work->shares_lanes), 0};
    for (int i = 0; i < film_block_count(film); i++) {
        FilmBlock *block = &film->blocks[i];
        if (block->sample_count < block->target_count && device_film->states[i] == BLOCK_EMPTY)
            block->sample_count = block->target_count;
        stint.waiting_blocks +=
            block->sample_count < block->target_count && device_film->states[i] == work->serves;
    }
    device_film->ahead_of_host = true;
    device_film_bind(device_film);
    glUseProgram(work->kernel->program);
    glUniform2fv(LOCATION_PROBE_SIZE, 1, work->probe_size_px);
    bool healthy = true, in_time = true;
    int in_flight = 0;
    for (int i = 0; in_flight > 0 || (healthy && in_time && stint.waiting_blocks > 0); i++) {
        Dispatch *dispatch = &queue->dispatches[i % queue->length];
        if (dispatch->job_count > 0 && (!healthy || dispatch_await(dispatch, statistics))) {
            retire_dispatch(&stint, dispatch);
            in_flight--;
            in_time = clock_seconds() + in_flight * stint.limits.dispatch_s < end_s;
        }
        healthy = healthy && gpu_check("tracing", error);
        if (dispatch->job_count == 0 && healthy && in_time && stint.waiting_blocks > 0) {
            start_dispatch(queue, &stint, dispatch);
            in_flight++;
        }
    }
    return healthy;
}
