/* Draws the progress bar over itself on one line of the terminal. */
#include "progress.h"

#include <math.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

enum {
    BAR_WIDTH = 24,
    LINE_WIDTH = 80
};

static const double first_delay = 0.4;
static const double redraw_delay = 0.1;

static double next_draw = HUGE_VAL;
static atomic_bool showing;

double clock_seconds(void)
{
    struct timespec now = {0};
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

bool progress_start(void)
{
    const char *terminal = getenv("TERM");
    if (isatty(STDERR_FILENO) && (terminal == NULL || strcmp(terminal, "dumb") != 0)) {
        next_draw = clock_seconds() + first_delay;
    }
    return next_draw < HUGE_VAL;
}

static bool in_background(void)
{
    const pid_t foreground = tcgetpgrp(STDERR_FILENO);
    return foreground > 0 && foreground != getpgrp();
}

/* The characters that fit on a line without wrapping it. */
static int usable_width(void)
{
    struct winsize size = {0};
    const bool known = ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0;
    return (known ? size.ws_col : LINE_WIDTH) - 1;
}

int progress_show(void *unused, const char *stage, double fraction)
{
    (void)unused;
    const double now = clock_seconds();
    if (now < next_draw) {
        return 0;
    }
    next_draw = now + redraw_delay;
    if (!in_background()) {
        char bar[BAR_WIDTH + 1] = {0};
        char line[LINE_WIDTH];
        for (int i = 0; i < BAR_WIDTH; i++) {
            bar[i] = i + 0.5 < fraction * BAR_WIDTH ? '#' : '-';
        }
        snprintf(line, sizeof line, "[%s] %3.0f%% %s", bar, floor(100 * fraction), stage);
        atomic_store(&showing, true);
        fprintf(stderr, "\r%.*s\033[K", usable_width(), line);
    }
    return 0;
}

void progress_clear(void)
{
    static const char wipe[] = "\r\033[K";
    if (atomic_exchange(&showing, false)) {
        const ssize_t written = write(STDERR_FILENO, wipe, sizeof wipe - 1);
        (void)written; /* A terminal that has gone needs no wiping. */
    }
}
