/* Which columns of a series say when, and of what, each row is. */
#ifndef CLI_CSV_LAYOUT_H
#define CLI_CSV_LAYOUT_H

#include "csv/header/header.h"
#include "csv/text/date.h"

/* What the name of a column of bare numbers says that they count. */
enum counting {
    COUNTING_TIME,   /* Time, in some unit. */
    COUNTING_DATES,  /* Days, unless they are too large for that. */
    COUNTING_PERIODS /* Years, or periods of no known length. */
};

/* How a time of day is written in a column of its own. */
enum clock_form {
    CLOCK_SPELT,  /* 09:30 or 9 AM. */
    CLOCK_BARE,   /* 093000 or 09.30.00. */
    CLOCK_HOURS,  /* 9. */
    CLOCK_MINUTES /* 9, and 30 in the next column. */
};

struct layout {
    bool found;     /* Whether there is a date column. */
    bool numeric;   /* It holds serial days, epoch seconds or the like. */
    bool tentative; /* No name vouches for it: it is the time only if its numbers run one way. */
    enum counting counting;
    size_t date_column;
    size_t date_width;   /* 1, unless it is the year, and the month and any day follow it. */
    size_t *own_dates;   /* The date column of each wanted one: series may stand side by side. */
    size_t clock_column; /* A time of day in a column of its own, or NO_COLUMN. */
    enum clock_form clock_form;
    size_t other_column;      /* One with other dates and times of day, or NO_COLUMN. */
    size_t instrument_column; /* A ticker or the like, or NO_COLUMN. */
};

/* Judges by the header and the first row of data, which it reads with `rows`. It refuses a column
 * that is named as the dates and cannot be read, since the rows could then run either way. */
void layout_find(struct pool *pool, const struct header *header, const struct selection *selection,
                 struct rows *rows, struct layout *layout);

/* Reads a date that is spread over several columns, with no message if the row has none. */
bool layout_read_fields(const struct layout *layout, const struct row *row, struct date *date);

/* The same for a time of day in any form but CLOCK_SPELT. */
bool layout_read_clock(const struct layout *layout, const struct row *row, struct date *clock);

/* ---- units.c: what the bare numbers of a date column count ---- */

enum unit {
    UNIT_KNOWN,
    UNIT_GUESSED, /* They are taken as seconds. */
    UNIT_NONE     /* They give an order, but no times. */
};

/* Turns the numbers into seconds since 1970, if their unit is known. */
enum unit units_convert(enum counting counting, double *numbers, size_t count);

#endif
