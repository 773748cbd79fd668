// A render's progress on standard error: a bar on a terminal, and elsewhere a plain line now and then.
#pragma once

#include "export/still.h"

// Start from {0}, or with a label such as "frame 3/120".
typedef struct {
    char label[48];
    double shown_s; // The elapsed time when it was last shown.
} ProgressBar;

// A Watcher's `report`, with a ProgressBar as the listener.
void progress_report(void *bar, const Progress *progress);

// Erases the bar.
void progress_end(const ProgressBar *bar);

// Such as "256 spp, noise 0.8%, 0:41", leaving out what is not known. The caller frees it.
char *progress_summary(const Progress *progress);
