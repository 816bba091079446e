/* Dates and times of day in their usual spellings. */
#ifndef CLI_CSV_DATE_H
#define CLI_CSV_DATE_H

#include <stdbool.h>

/* The ways to read a date such as 01/02/03. */
enum date_order {
    DAY_FIRST,
    MONTH_FIRST,
    YEAR_FIRST,
    DATE_ORDERS
};

#define SECONDS_PER_CENTURY (36525 * 86400.0)

struct date {
    /* Seconds from a fixed origin under each order, or NaN where that order gives no date. A
     * spelling that leaves no doubt has the same time under all of them. */
    double seconds[DATE_ORDERS];
    bool has_day;
    bool has_clock;
    bool short_year; /* The century is not known, and is taken as the 21st. */
};

/* Reads a date, a time of day, or both. Some numbers, such as 20240131, are also dates. */
bool date_read(const char *cell, struct date *date);

#endif
