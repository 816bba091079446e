/* Where the windows of a history start. */
#ifndef CLI_CSV_WINDOWS_H
#define CLI_CSV_WINDOWS_H

#include "csv/dates/history.h"

struct windows {
    size_t count;
    size_t *starts; /* The row of each one's time 0, rising. */
};

/* Finds the windows that fit within a piece, look-back and all. There is at least one. */
bool windows_find(const struct history *history, const struct schedule *schedule,
                  struct windows *windows);

#endif
