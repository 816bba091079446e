/* Numbers as spreadsheets write them. */
#ifndef CLI_CSV_NUMBER_H
#define CLI_CSV_NUMBER_H

#include <stdbool.h>

/* A set of decimal marks. Whichever of the two is not the decimal mark may separate thousands. */
enum mark {
    MARK_NONE = 0,
    MARK_POINT = 1,
    MARK_COMMA = 2,
    MARK_EITHER = MARK_POINT | MARK_COMMA
};

/* Reads a finite number, given one decimal mark. */
bool number_read(const char *cell, enum mark mark, double *value);

/* The same, quickly, for a cell that is just a sign, digits and at most one `mark`, or with
 * MARK_NONE no mark. False for any other. */
bool number_read_plain(const char *cell, enum mark mark, double *value);

/* The marks with which a cell is a number. "12" and "1,234" allow either. */
enum mark number_marks(const char *cell);

/* Whether a cell is written like a number, with either mark and of any size. */
bool number_is_spelt(const char *cell);

/* The currency sign of a number, as the same pointer for the same sign, or NULL. */
const char *number_currency(const char *cell);

/* Whether a cell is empty or says that its value is not known. */
bool number_is_missing(const char *cell);

/* Whether a cell is what a failed calculation leaves, such as inf, NaN or #DIV/0!. */
bool number_is_failure(const char *cell);

#endif
