/* Without a header, the separator is the one under which the selected columns hold the most data.
 * A few short lines above the rest are a title, whatever they hold. */
#include <stdlib.h>
#include <string.h>

#include "csv/header/search.h"
#include "csv/text/number.h"

enum {
    MAX_TITLE_ROWS = 8
};

static void read_numbers(const struct search *search)
{
    for (size_t i = 0; i < search->selection->count; i++) {
        const char *name = search->selection->names[i];
        const unsigned long number = strtoul(name, NULL, 10);
        if (name[strspn(name, "0123456789")] != '\0' || number < 1 || number > ROWS_MAX_CELLS) {
            REFUSE(search->pool->session,
                   "with --no-header the columns are named 1, 2 and so on, not \"%.60s\"", name);
        }
        search->selection->columns[i] = number - 1;
    }
}

enum cell_kind {
    CELL_TEXT,
    CELL_NUMBER,
    CELL_DATE
};

/* A row that may be the first of the data. */
struct start {
    struct row shape; /* Without its cells. */
    enum cell_kind first_cell;
};

static struct start start_at(const struct row *row)
{
    const char *cell = row->cells[0];
    struct start start = {.shape = {NULL, row->count, row->filled, row->place}};
    if (cell_is_figure(cell)) {
        start.first_cell = number_is_spelt(cell) ? CELL_NUMBER : CELL_DATE;
    }
    return start;
}

/* A spreadsheet fills a title out with empty cells, as it does a row that lacks its last value. */
static bool is_shorter(const struct start *above, const struct start *below)
{
    return above->shape.filled < below->shape.filled &&
           (above->shape.count < below->shape.count || above->first_cell != below->first_cell);
}

static bool holds_data(const struct search *search, const struct row *row, unsigned char separator)
{
    /* Any title or comment has words between blanks, and one of them may be a number. */
    const bool suits =
        separator == BLANKS ? row_is_record(row) : row->count > 1 || separator == NO_SEPARATOR;
    return suits && row->cells[0][0] != '#' && selection_finds_data(search->selection, row);
}

/* Takes this separator if it gives no less data than the best so far. Counts the widest row. */
static void try_separator(const struct search *search, unsigned char separator, size_t *most_rows,
                          size_t *widest)
{
    const struct row *row = &search->rows->row;
    struct start first = {0};
    struct start longest = {0};
    size_t rows = 0;
    size_t longer_rows = 0;
    for (search_start(search, separator); search_next(search);) {
        *widest = row->count > *widest && row_is_record(row) ? row->count : *widest;
        if (!holds_data(search, row, separator)) {
            continue;
        }
        const struct start current = start_at(row);
        if (rows == 0) {
            first = current;
            longest = current;
        } else if (rows <= MAX_TITLE_ROWS && is_shorter(&longest, &current)) {
            longest = current;
        }
        rows++;
        longer_rows += is_shorter(&first, &current);
    }
    const struct row *shape = 2 * longer_rows > rows ? &longest.shape : &first.shape;
    if (rows > 0 && rows >= *most_rows) {
        *most_rows = rows;
        search->header->dialect = (struct dialect){separator, shape->count};
        search->header->sample = shape->place;
        search->header->names = (struct row){NULL, shape->count, shape->count, shape->place};
    }
}

void search_numbered(const struct search *search)
{
    struct header *header = search->header;
    size_t most_rows = 0;
    size_t widest = 0;
    read_numbers(search);
    /* The later wins a tie: a space may stand within a cell, and a comma within a number. */
    try_separator(search, NO_SEPARATOR, &most_rows, &widest);
    try_separator(search, BLANKS, &most_rows, &widest);
    for (const char *next = search->separators; *next != '\0'; next++) {
        try_separator(search, (unsigned char)*next, &most_rows, &widest);
    }
    if (header->sample.line == 0) {
        rows_check(search->rows);
        REFUSE(search->pool->session,
               "no row has a number in each chosen column; the data has %zu column%s", widest,
               plural(widest));
    }
    header->body = (struct place){.line = 1};
    header->names.cells = pool_take(search->pool, header->names.count, sizeof(char *));
    for (size_t column = 0; column < header->names.count; column++) {
        header->names.cells[column] = pool_text(search->pool, "%zu", column + 1);
    }
}
