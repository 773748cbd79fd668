// Turns Ctrl-C, SIGTERM and a closed terminal into a request to save and stop. A second request, a second or
// more after the first, ends the program at once.
#pragma once

#include <stdbool.h>

void interrupt_install(void);
bool interrupt_requested(void);

// Part of the above: a file size limit becomes an error like a full disk, and a closed log costs no work.
void interrupt_ignore_write_signals(void);
