/* Dates and times of day in their usual spellings. */
#ifndef CLI_CSV_DATE_H
#define CLI_CSV_DATE_H

#include <stdbool.h>
#include <stddef.h>

/* The ways to read a date such as 01/02/03. */
enum date_order {
    DAY_FIRST,
    MONTH_FIRST,
    YEAR_FIRST,
    DATE_ORDERS
};

/* In seconds. */
#define MINUTE 60.0
#define HOUR (60 * MINUTE)
#define DAY (24 * HOUR)
#define CENTURY (36525 * DAY)
#define LATEST_TIME 1e11 /* The library takes no larger time or duration. */

enum {
    DATE_MEMO_SIZE = 48
};

struct date {
    /* Seconds from the start of 1970 under each order, or NaN where that order gives no date. A
     * spelling that leaves no doubt has the same time under all of them. */
    double seconds[DATE_ORDERS];
    double zone; /* The seconds by which the clock is ahead of that, if it gives its offset. */
    bool has_day;
    bool has_clock;
    bool has_zone;
    bool short_year; /* The century is not known, and is taken as the 21st. */
};

/* The last day that was read from a column. The rows below mostly begin with the same text. */
struct date_memo {
    bool held;
    size_t length;
    char text[DATE_MEMO_SIZE]; /* What stood before the clock, or all of a cell without one. */
    struct date midnight;
};

/* Reads a date, a time of day, or both; or an interval between two, as its start. Some numbers,
 * such as 20240131, are also dates. */
bool date_read(const char *cell, struct date *date);

/* The same, faster for a cell whose day is that of the last. `memo` starts zeroed. */
bool date_read_next(struct date_memo *memo, const char *cell, struct date *date);

/* Reads hhmmss or hh.mm.ss, which only the name of its column shows to be a time of day. */
bool date_read_bare_clock(const char *cell, struct date *date);

/* The start of a day, or false if there is none. A year below 100 is a short one. */
bool date_from_fields(int year, int month, int day, struct date *date);

/* The seconds of a number such as yyyymm or yyyymmddhhmmss, or NaN if it is no such date. */
double date_from_digits(double number);

#endif
