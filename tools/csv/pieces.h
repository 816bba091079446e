/* Cutting a history at its gaps, and resampling the pieces. */
#ifndef CLI_CSV_PIECES_H
#define CLI_CSV_PIECES_H

#include "csv/dates/history.h"

/* Starts a piece wherever two rows are over `max_gap` apart. With 0, there is one piece. */
bool pieces_cut(struct history *history, double max_gap);

/* Replaces the rows of each piece by one at each multiple of `every` from its first time to its
 * last. That has the last values at or before it, but a column of changes has their sum. The new
 * times are those of the clock on the wall. */
bool pieces_resample(struct history *history, double every);

#endif
