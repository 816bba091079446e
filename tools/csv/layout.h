/* Which columns of a series say when, and of what, each row is. */
#ifndef CLI_CSV_LAYOUT_H
#define CLI_CSV_LAYOUT_H

#include "csv/header.h"

/* What the name of a column of bare numbers says that they count. */
enum counting {
    COUNTING_TIME,   /* Time, in some unit. */
    COUNTING_DATES,  /* Days, unless they are too large for that. */
    COUNTING_PERIODS /* Years, or periods of no known length. */
};

struct layout {
    bool found;     /* Whether there is a date column. */
    bool numeric;   /* It holds serial days, epoch seconds or the like. */
    bool tentative; /* It has no name, and is the time only if its numbers run one way. */
    enum counting counting;
    size_t date_column;
    size_t *own_dates;   /* The date column of each wanted one: series may stand side by side. */
    size_t clock_column; /* A time of day in a column of its own, or NO_COLUMN. */
    bool bare_clock;     /* That is written without colons. */
    size_t instrument_column; /* A ticker or the like, or NO_COLUMN. */
};

/* Judges by the header and the first row of data, which it reads with `rows`. It refuses a column
 * that is named as the dates and cannot be read, since the rows could then run either way. */
bool layout_find(struct pool *pool, const struct header *header, const struct wanted *wanted,
                 struct rows *rows, struct layout *layout);

#endif
