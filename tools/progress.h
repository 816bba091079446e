/* The progress bar, on standard error. */
#ifndef CLI_PROGRESS_H
#define CLI_PROGRESS_H

#include <stdbool.h>

/* Turns the bar on if standard error is a terminal, and says whether it did. */
bool progress_start(void);

/* Shows that `fraction` of `stage` is done, once the run has proved long. A siglq_progress_fn. */
int progress_show(void *unused, const char *stage, double fraction);

/* Wipes the bar, if it is showing. Safe in a signal handler. */
void progress_clear(void);

/* Seconds on a clock that only moves forward. */
double clock_seconds(void);

#endif
