#include "gpu/timer.h"

// A driver that works tile by tile stamps every tile, so unless the work ends here, two stages are mixed.
static void stamp(GLuint query) {
    glQueryCounter(query, GL_TIMESTAMP);
    glFlush();
}

void gpu_timer_start(GpuTimer *timer) {
    if (!timer->queries[0])
        glGenQueries(2, timer->queries);
    stamp(timer->queries[0]);
}

void gpu_timer_stop(GpuTimer *timer) {
    stamp(timer->queries[1]);
}

double gpu_timer_seconds(const GpuTimer *timer) {
    GLuint64 start_ns = 0, stop_ns = 0;
    glGetQueryObjectui64v(timer->queries[0], GL_QUERY_RESULT, &start_ns);
    glGetQueryObjectui64v(timer->queries[1], GL_QUERY_RESULT, &stop_ns);
    return stop_ns > start_ns ? 1e-9 * (double)(stop_ns - start_ns) : 0;
}

void gpu_timer_destroy(GpuTimer *timer) {
    if (timer->queries[0])
        glDeleteQueries(2, timer->queries);
    *timer = (GpuTimer){0};
}
