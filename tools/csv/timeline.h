/* Telling from a table's dates whether its oldest or its newest row comes first. */
#ifndef CLI_CSV_TIMELINE_H
#define CLI_CSV_TIMELINE_H

#include "csv/date.h"
#include "csv/header.h"
#include "csv/layout.h"

enum {
    INSTRUMENT_SIZE = 64
};

/* The dates so far under one order of day, month and year. A line of 0 means "never". */
struct reading {
    double previous;
    size_t invalid_line;
    size_t rising_line;
    size_t falling_line;
    size_t repeated_line;
    size_t repeats;
};

struct timeline {
    struct session *session;
    const struct header *header;
    const struct wanted *wanted;
    struct layout layout;
    char instrument[INSTRUMENT_SIZE]; /* That of the last row. */
    size_t rows;
    struct reading readings[DATE_ORDERS];
};

/* Chooses the date column, if there is one, from the header and a row of data. */
bool timeline_start(struct pool *pool, struct timeline *timeline, const struct wanted *wanted,
                    const struct rows *sample);

/* Reads the date of the current row, with no message if it has none. */
bool timeline_read(const struct timeline *timeline, const struct rows *rows, struct date *date);

/* Refuses a row whose date could not be read. */
bool timeline_refuse(const struct timeline *timeline, const struct rows *rows);

/* Takes the date of the next row that is kept. It refuses a row whose values have different dates,
 * and one that gives another instrument for the same date. */
bool timeline_add(struct timeline *timeline, const struct rows *rows, const struct date *date);

/* Refuses dates that are out of order or could run either way, and warns of any assumption. */
bool timeline_judge(const struct timeline *timeline, bool *newest_first);

#endif
