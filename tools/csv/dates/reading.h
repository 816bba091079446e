/* The run of a column of dates, under one order of day, month and year. */
#ifndef CLI_CSV_READING_H
#define CLI_CSV_READING_H

#include "csv/text/date.h"

/* The dates so far. A line of 0 means "never". */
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
    size_t repeat_line;

    double *times; /* Each row's seconds or number. NULL once a date is invalid. */
    double *zones; /* How far the clock on the wall is ahead of each, or NULL while that is 0. */
};

/* The first line that a reading cannot explain, or SIZE_MAX. */
size_t reading_breaking_line(const struct reading *reading);

/* Takes the next date, which is `seconds` under this order, and returns the step to it. */
double reading_follow(struct reading *reading, const struct date *date, double seconds,
                      size_t line);

#endif
