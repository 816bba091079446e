/* Spotting a number, such as -999, that stands for a missing value. */
#ifndef CLI_CSV_CODES_H
#define CLI_CSV_CODES_H

#include "csv/table.h"

/* Warns of each such number in the records of a table. */
void codes_check(const struct table *table);

#endif
