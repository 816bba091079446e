/* Telling what the bare numbers of a date column count. */
#ifndef CLI_CSV_UNITS_H
#define CLI_CSV_UNITS_H

#include "csv/dates/layout.h"

enum unit {
    UNIT_KNOWN,
    UNIT_GUESSED, /* They are taken as seconds. */
    UNIT_NONE     /* They give an order, but no times. */
};

/* Turns the numbers into seconds since 1970, if their unit is known. */
enum unit units_convert(enum counting counting, double *numbers, size_t count);

#endif
