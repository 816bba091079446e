/* Reading the numbers of a table, whose decimal mark only its own cells can tell. */
#ifndef CLI_CSV_DECIMAL_H
#define CLI_CSV_DECIMAL_H

#include "csv/header/header.h"
#include "csv/text/number.h"

/* What is known of one column: its mark, the line that showed that, and its currency. */
struct evidence {
    enum mark mark;
    size_t line;
    const char *currency;
};

struct decimals {
    struct session *session;
    const struct header *header;
    struct rows scout;        /* Looks down the file for evidence. */
    struct evidence *columns; /* One for each cell of the header. */
    bool may_differ;          /* Whether a mark other than the point can occur. */
};

/* Prepares zeroed `decimals`. Close its `scout` afterwards. */
bool decimals_open(struct pool *pool, struct decimals *decimals, const struct header *header,
                   const struct source *source);

/* Reads a cell of a row. It refuses one that is not a number, one whose mark or currency
 * is not its column's, and one such as 1,234 when nothing in the file says which number that is. */
bool decimals_read(struct decimals *decimals, const struct row *row, size_t column, double *value);

#endif
