/* Finding a table's header and separator from the columns that it must have. */
#ifndef CLI_CSV_HEADER_H
#define CLI_CSV_HEADER_H

#include "csv/header/selection.h"

struct header {
    /* As the file spells them. Of several rows, the lowest cell of each column. */
    struct row names;
    struct dialect dialect;
    struct place body;   /* Where the rows below the header start. */
    struct place sample; /* The first row that is clearly data. Its line is 0 if none was seen. */
};

/* Fills a zeroed header and the selection's columns, reading the top of the file with `rows`. The
 * selection may fall back on other names. */
void header_find(struct pool *pool, struct rows *rows, struct selection *selection,
                 struct header *header);

/* Whether a row is the header again. */
bool header_is_repeated(const struct header *header, const struct row *row);

#endif
