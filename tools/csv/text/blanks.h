/* The cells of a line in a table that is aligned by spaces. */
#ifndef CLI_CSV_BLANKS_H
#define CLI_CSV_BLANKS_H

#include <stdbool.h>
#include <stddef.h>

/* Whether a single space parts two cells. A tab, or several spaces, always does. */
enum spacing {
    SPACING_WIDE,        /* Never. */
    SPACING_ANY,         /* Always. */
    SPACING_NOT_IN_DATES /* Unless a time of day, AM or PM follows it. */
};

/* Finds the next cell before `end`, without any quotes round it, and moves past it. */
bool blanks_next_cell(const char **cursor, const char *end, enum spacing spacing, const char **cell,
                      size_t *size);

#endif
