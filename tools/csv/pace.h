/* Warnings that the rows of a history are not evenly spaced, as windows take them to be. */
#ifndef CLI_CSV_PACE_H
#define CLI_CSV_PACE_H

#include "csv/windows.h"

/* Before resampling: warns of the nights that it would fill. */
void pace_check_resampling(const struct history *history, const struct schedule *schedule);

/* Without resampling: warns of windows that span a night, and of very uneven steps. */
void pace_check_windows(const struct history *history, const struct schedule *schedule,
                        const struct windows *windows);

#endif
