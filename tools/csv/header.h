/* Finding a table's header and separator from the columns that it must have. */
#ifndef CLI_CSV_HEADER_H
#define CLI_CSV_HEADER_H

#include "csv/rows.h"

/* The columns wanted. The first `labels` of them hold text, and the rest numbers. */
struct wanted {
    const char *const *names;
    size_t count;
    size_t labels;
};

struct header {
    struct rows row; /* Stays on the header, whose cells are the names as the file spells them. */
    unsigned char separator;
    size_t *columns;     /* Where each wanted column is. */
    struct place sample; /* The first row that is clearly data. Its line is 0 if none was seen. */
};

/* Fills a header whose `row` is open. */
bool header_find(struct pool *pool, const struct wanted *wanted, struct header *header);

/* Whether the current row is the header again. */
bool header_is_repeated(const struct header *header, const struct rows *rows);

/* Whether any cell of the current row is a number or a date. */
bool row_has_figures(const struct rows *rows);

#endif
