/* The dates of a table's rows, as they are read. */
#ifndef CLI_CSV_TIMELINE_H
#define CLI_CSV_TIMELINE_H

#include "csv/dates/layout.h"
#include "csv/dates/reading.h"

enum {
    INSTRUMENT_SIZE = 64
};

struct timeline {
    struct pool *pool;
    const struct header *header;
    const struct selection *selection;
    struct layout layout;
    struct date_memo memos[2];        /* For the date column and the clock's. */
    char instrument[INSTRUMENT_SIZE]; /* That of the last row. */

    size_t rows;
    size_t orders; /* The readings in use: 1 while all orders have agreed on every date. */
    struct reading readings[DATE_ORDERS];
};

/* Chooses the date column, if there is one, once the header is known. It reads the first data with
 * `rows`. */
void timeline_start(struct timeline *timeline, struct rows *rows);

/* Reads the date of a row, with no message if it has none. */
bool timeline_read(struct timeline *timeline, const struct row *row, struct date *date);

/* Refuses a row whose date could not be read. */
_Noreturn void timeline_refuse(struct timeline *timeline, const struct row *row);

/* Whether a date could come next, the way that the dates have run so far. */
bool timeline_continues(const struct timeline *timeline, const struct date *date);

/* Whether it could, and dates may be shared. A row's place among those of its date may then be its
 * time of day, so it counts even if a value is missing. */
bool timeline_counts_rows(const struct timeline *timeline, const struct date *date);

/* Takes the date of the next row that is kept. It refuses a complete row whose values have
 * different dates, and one that gives another instrument for the same date. */
void timeline_add(struct timeline *timeline, const struct row *row, const struct date *date,
                  bool complete);

/* The name of the date column. */
const char *timeline_name(const struct timeline *timeline);

/* ---- verdict.c: whether the oldest or the newest row comes first ---- */

/* What the dates turned out to say. */
struct verdict {
    const struct reading *reading; /* NULL without dates. */
    bool newest_first;
    size_t disorder_line; /* The first on which the dates change direction, or 0. */
    bool ambiguous;       /* Another order runs the same way, but gives other times. */
};

/* Refuses dates that fit no order or could run either way, and warns if they are absent or fall. */
struct verdict verdict_reach(const struct timeline *timeline);

#endif
