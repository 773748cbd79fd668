#include "cli/progress.h"

#include "base/memory.h"
#include "base/text.h"

#include <stdio.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define BAR_INTERVAL_S 0.1
#define ERASE_LINE "\x1b[K"

enum { BAR_CELLS = 24 };

static bool on_terminal(void) {
    return isatty(STDERR_FILENO) && !strings_equal(getenv("TERM"), "dumb");
}

static int terminal_columns(void) {
    struct winsize size;
    return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

static void append_duration(Text *text, double duration_s) {
    const long seconds = lround(fmin(duration_s, 1e9));
    if (seconds >= 3600)
        text_append(text, "%ld:%02ld:%02ld", seconds / 3600, seconds / 60 % 60, seconds % 60);
    else
        text_append(text, "%ld:%02ld", seconds / 60, seconds % 60);
}

char *progress_summary(const Progress *progress) {
    Text text = {0};
    if (progress->samples >= 0)
        text_append(&text, "%.*f spp, ", progress->samples < 1 ? 2 : 0, progress->samples);
    if (progress->noise >= 0)
        text_append(&text, "noise %.*f%%, ", progress->noise < 0.01 ? 2 : 1, 100 * progress->noise);
    append_duration(&text, progress->elapsed_s);
    return text.chars;
}

static Text describe(const ProgressBar *bar, const Progress *progress, int cell_count) {
    const double share =
        progress->left_s < 0 ? 0 : progress->elapsed_s / fmax(progress->elapsed_s + progress->left_s, 1e-9);
    Text text = {0};
    text_append(&text, "%s%s", bar->label, bar->label[0] ? " " : "");
    for (int i = 0; i < cell_count; i++)
        text_append(&text, "%s%c%s", i == 0 ? "[" : "", i + 0.5 < share * cell_count ? '#' : '-',
                    i == cell_count - 1 ? "] " : "");
    char *summary = progress_summary(progress);
    text_append(&text, "%3.0f%%  %s", floor(100 * share), summary);
    free(summary);
    if (progress->saving) {
        text_append(&text, ", saving");
    } else if (progress->left_s >= 0) {
        text_append(&text, ", ");
        append_duration(&text, progress->left_s);
        text_append(&text, " left");
    }
    return text;
}

void progress_report(void *listener, const Progress *progress) {
    ProgressBar *bar = listener;
    // A night's log should still be short enough to read.
    const double interval_s = on_terminal() ? BAR_INTERVAL_S : clamp(bar->shown_s / 2, 1, 300);
    if (progress->elapsed_s < bar->shown_s + interval_s && !(progress->saving && on_terminal()))
        return;
    bar->shown_s = progress->elapsed_s;
    const int columns = terminal_columns();
    Text line = describe(bar, progress, on_terminal() ? min_int(BAR_CELLS, columns - 64) : 0);
    // The cursor is left at the line's start, so that a notice overwrites the bar instead of trailing it.
    if (on_terminal())
        fprintf(stderr, ERASE_LINE "%.*s\r", columns - 1, line.chars);
    else
        fprintf(stderr, "%s\n", line.chars);
    free(line.chars);
}

void progress_end(const ProgressBar *bar) {
    if (bar->shown_s > 0 && on_terminal())
        fputs("\r" ERASE_LINE, stderr);
}
