/* Without a header, the separator is the one under which the wanted columns soonest hold data. */
#include <stdlib.h>
#include <string.h>

#include "csv/header/search.h"

enum {
    NAME_SIZE = 8
};

static bool read_numbers(const struct search *search)
{
    for (size_t i = 0; i < search->selection->count; i++) {
        const char *name = search->selection->names[i];
        const unsigned long number = strtoul(name, NULL, 10);
        if (name[strspn(name, "0123456789")] != '\0' || number < 1 || number > ROWS_MAX_CELLS) {
            return REFUSE(search->pool->session,
                          "with --no-header the columns are named 1, 2 and so on, not \"%.60s\"",
                          name);
        }
        search->header->columns[i] = number - 1;
    }
    return true;
}

/* Takes this separator if it gives data no later than the best so far. Counts the widest row. */
static void try_separator(const struct search *search, unsigned char separator, size_t *widest)
{
    struct header *header = search->header;
    const struct row *row = &search->rows->row;
    search_start(search, separator);
    while (search_next(search) &&
           (header->sample.line == 0 || row->place.line <= header->sample.line)) {
        *widest = row->count > *widest && row_is_record(row) ? row->count : *widest;
        /* Any title or comment has words between blanks, and one of them may be a number. */
        const bool suits =
            separator == BLANKS ? row_is_record(row) : row->count > 1 || separator == NO_SEPARATOR;
        if (suits && row->cells[0][0] != '#' &&
            selection_finds_data(search->selection, header->columns, row)) {
            header->dialect = (struct dialect){separator, row->count};
            header->sample = row->place;
            header->names = (struct row){NULL, row->count, row->count, row->place};
            return;
        }
    }
}

static bool name_columns(struct pool *pool, struct row *names)
{
    char *text = pool_take(pool, names->count, NAME_SIZE);
    names->cells = pool_take(pool, names->count, sizeof *names->cells);
    for (size_t column = 0; names->cells != NULL && column < names->count; column++) {
        snprintf(text + column * NAME_SIZE, NAME_SIZE, "%hu", (unsigned short)(column + 1));
        names->cells[column] = text + column * NAME_SIZE;
    }
    return names->cells != NULL;
}

bool search_numbered(const struct search *search)
{
    struct header *header = search->header;
    size_t widest = 0;
    if (!read_numbers(search)) {
        return false;
    }
    /* The later wins a tie: a space may stand within a cell, and a comma within a number. */
    try_separator(search, NO_SEPARATOR, &widest);
    try_separator(search, BLANKS, &widest);
    for (const char *next = search->separators; *next != '\0'; next++) {
        try_separator(search, (unsigned char)*next, &widest);
    }
    if (header->sample.line == 0) {
        return rows_check(search->pool->session, search->rows) &&
               REFUSE(search->pool->session,
                      "no row has a number in each chosen column; the data has %zu column%s",
                      widest, plural(widest));
    }
    header->body = (struct place){.line = 1};
    return name_columns(search->pool, &header->names);
}
