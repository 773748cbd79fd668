#include "viewer/pace.h"

#include "base/vec.h"

// Anything slower was loading or compiling, and says nothing about the resolution.
#define STALL_S 0.6

static const double divisors[PACE_STEPS] = {1, 1.4, 2, 2.5, 3.2, 4, 5, 6.4, 8, 10, 13};

Frame pace_frame(const Pace *pace, int width, int height) {
    const double divisor = divisors[pace->step];
    return frame_whole((int)ceil(width / divisor), (int)ceil(height / divisor));
}

void pace_record(Pace *pace, double elapsed_s) {
    const double counted_s = elapsed_s > STALL_S ? 2 * pace->goal_s : fmin(elapsed_s, 3 * pace->goal_s);
    pace->mean_s += 0.3 * (counted_s - pace->mean_s);
    int step = pace->step;
    if (pace->mean_s > 1.1 * pace->goal_s && step < pace->last_step)
        step++;
    else if (step > 0 &&
             fmax(pace->mean_s, counted_s) * square(divisors[step] / divisors[step - 1]) < pace->goal_s)
        step--;
    pace->mean_s *= square(divisors[pace->step] / divisors[step]);
    pace->step = step;
}
