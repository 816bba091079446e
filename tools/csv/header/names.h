/* What the name of a column says of it. */
#ifndef CLI_CSV_NAMES_H
#define CLI_CSV_NAMES_H

#include <stdbool.h>
#include <stddef.h>

enum name_kind {
    NAME_DATE,   /* It can mean nothing but the date. */
    NAME_PERIOD, /* Its numbers count years, or periods of no known length. */
    NAME_CLOCK,
    NAME_YEAR,
    NAME_MONTH,
    NAME_DAY,
    NAME_HOUR,
    NAME_MINUTE,
    NAME_INSTRUMENT
};

enum {
    /* The rating of "datetime", which is the third likeliest name. */
    NAME_LIKELY_TIME = 21
};

bool name_is(const char *name, enum name_kind kind);

/* How likely a name makes it that its column is the time, even if it holds bare numbers: from 0,
 * for a name that says nothing of time, up. */
size_t name_rate_as_time(const char *name);

#endif
