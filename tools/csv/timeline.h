/* Following a table's dates, to tell when each row is and whether the oldest comes first. */
#ifndef CLI_CSV_TIMELINE_H
#define CLI_CSV_TIMELINE_H

#include "csv/date.h"
#include "csv/header.h"
#include "csv/layout.h"
#include "csv/tally.h"

enum {
    INSTRUMENT_SIZE = 64
};

/* From `row` on, a reading's time is the one that was stored plus `shift`. */
struct patch {
    size_t row;
    double shift;
    double zone; /* By how much the clock on the wall is ahead of that time. */
};

/* The dates so far under one order of day, month and year. A line of 0 means "never". */
struct reading {
    double previous;
    double step;          /* The last. */
    double centuries;     /* The seconds added since years of two digits wrapped round. */
    double set_back;      /* And those added since clocks were set back. */
    double set_back_time; /* When that last happened. */
    size_t invalid_line;
    size_t rising_line;
    size_t falling_line;
    size_t set_back_line;
    struct tally repeats;

    struct patch patch; /* The one in force. */
    struct patch *patches;
    size_t patch_count;
};

struct timeline {
    struct pool *pool;
    const struct header *header;
    const struct wanted *wanted;
    struct layout layout;
    struct date_memo memos[2];        /* For the date column and the clock's. */
    char instrument[INSTRUMENT_SIZE]; /* That of the last row. */
    char first_instrument[INSTRUMENT_SIZE];

    size_t rows;
    double *stamps; /* Each row's seconds or number, under one of the orders. */
    size_t orders;  /* The readings in use: 1 while all orders have agreed on every date. */
    struct reading readings[DATE_ORDERS];
};

/* What the dates turned out to say. */
struct verdict {
    const struct reading *reading; /* NULL without dates. */
    bool newest_first;
    bool ambiguous; /* Another order runs the same way, but gives other times. */
};

/* Chooses the date column, if there is one. It reads the first data with `rows`. */
bool timeline_start(struct timeline *timeline, const struct wanted *wanted, struct rows *rows);

/* Reads the date of a row, with no message if it has none. */
bool timeline_read(struct timeline *timeline, const struct row *row, struct date *date);

/* Refuses a row whose date could not be read. */
bool timeline_refuse(struct timeline *timeline, const struct row *row);

/* Whether a date could come next, the way that the dates have run so far. */
bool timeline_continues(const struct timeline *timeline, const struct date *date);

/* Takes the date of the next row that is kept. It refuses a row whose values have different dates,
 * and one that gives another instrument for the same date. */
bool timeline_add(struct timeline *timeline, const struct row *row, const struct date *date);

/* Refuses dates that are out of order or could run either way, and warns of any assumption. */
bool timeline_judge(const struct timeline *timeline, struct verdict *verdict);

/* The name of the date column. */
const char *timeline_name(const struct timeline *timeline);

#endif
