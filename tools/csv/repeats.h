/* Rows that share a time: are they of several series, or the periods of a date? */
#ifndef CLI_CSV_REPEATS_H
#define CLI_CSV_REPEATS_H

#include "csv/history.h"

/* Counts the repeats of a history whose records are listed in order, while its times are still in
 * the order of the file. It refuses them if text tells the rows apart. If a column numbers them
 * instead, it sets `period_column`. */
bool repeats_examine(struct table *table, struct history *history, size_t *period_column);

/* The first whole number in that column, for each record. */
const double *repeats_read_periods(struct table *table, size_t period_column);

#endif
