/* The search for a header, and those of its forms that are not one row between separators. */
#ifndef CLI_CSV_SEARCH_H
#define CLI_CSV_SEARCH_H

#include "csv/header/header.h"

struct search {
    struct pool *pool;
    struct rows *rows;
    struct selection *selection;
    struct header *header;  /* What has been found. */
    const char *separators; /* Those that the file may have, the commonest first. */
};

/* Goes to the top of the file. */
static inline void search_start(const struct search *search, unsigned char separator)
{
    rows_seek(search->rows, (struct place){.line = 1}, (struct dialect){.separator = separator});
}

/* Moves to the next row within the part of the file where a header may be. */
static inline bool search_next(const struct search *search)
{
    const struct place *next = &search->rows->next;
    return next->line <= 1000 && next->offset < MEBIBYTE && rows_next(search->rows);
}

/* Whether there is a header above a table that is aligned by spaces. */
bool search_aligned(const struct search *search);

/* Whether there is a header of several rows. */
bool search_tiers(const struct search *search);

/* No header: numbers the columns of the first row of data. */
void search_numbered(const struct search *search);

#endif
