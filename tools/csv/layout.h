/* Which columns of a series say when, and of what, each row is. */
#ifndef CLI_CSV_LAYOUT_H
#define CLI_CSV_LAYOUT_H

#include "csv/header.h"

#define NO_COLUMN SIZE_MAX

struct layout {
    bool found;   /* Whether there is a date column. */
    bool numeric; /* It holds serial days, epoch seconds or the like. */
    size_t date_column;
    size_t *own_dates;   /* The date column of each wanted one: series may stand side by side. */
    size_t clock_column; /* A time of day in a column of its own, or NO_COLUMN. */
    size_t instrument_column; /* A ticker or the like, or NO_COLUMN. */
};

/* Judges by the header and one row of data. It refuses a column that is named as the dates and
 * cannot be read, since the rows could then run either way. */
bool layout_find(struct pool *pool, const struct header *header, const struct wanted *wanted,
                 const struct rows *sample, struct layout *layout);

#endif
