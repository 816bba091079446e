/* The records of a table as a series, oldest first. */
#ifndef CLI_CSV_HISTORY_H
#define CLI_CSV_HISTORY_H

#include <siglq/calendar.h>

#include "csv/series.h"
#include "csv/table.h"

struct history {
    size_t rows;
    double *values; /* rows x the columns of numbers. A row may hold a NaN for a missing value. */
    double *times;  /* In seconds since 1970, or NULL if they are not known. */
    double *zones;  /* By how much the clock on the wall is ahead of each, or NULL for 0. */
    uint32_t *records; /* The record of each row, or NULL if they are in the order of the file. */

    bool dated;           /* There is a date column. */
    bool unit_known;      /* If not, it has bare numbers, and any times take them as seconds. */
    bool ambiguous;       /* Another order of day and month gives other times. */
    struct tally repeats; /* The rows that have the date of the row before. */
};

/* Takes over the records of a table that has been read. It refuses dates that are out of order,
 * unless they are to be sorted, and rows that are of several series. */
void history_from_table(struct table *table, struct history *history);

/* Whether a time is the start of a day by the clock on the wall. */
static inline bool history_is_midnight(const struct history *history, size_t index)
{
    const double zone = history->zones != NULL ? history->zones[index] : 0;
    return fmod(history->times[index] + zone, DAY) == 0;
}

static inline size_t history_record(const struct history *history, size_t row)
{
    return history->records != NULL ? history->records[row] : row;
}

/* ---- repeats.c: rows that share a time ---- */

/* Counts the repeats of a history whose records are listed in order, while its times are still in
 * the order of the file. It refuses them if text tells the rows apart. Returns the column that
 * numbers them instead, or NO_COLUMN. */
size_t repeats_examine(struct table *table, struct history *history);

/* The first whole number in that column, for each record. */
const double *repeats_read_periods(struct table *table, size_t period_column);

/* ---- cutting.c ---- */

/* A series on its way to a driver. */
struct cutting {
    const struct series *series;
    const struct observation *observation;
    double horizon;
    struct pool *keeper;
    const char *const **labels;
    struct table table;
    struct history history;
    siglq_calendar *calendar;
    siglq_windows *windows;
    siglq_driver *driver;
};

/* Cuts the history, and warns of what the calendar found. */
void cutting_run(struct cutting *cutting);

#endif
