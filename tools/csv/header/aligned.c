/* In a table that is aligned by spaces nothing marks an empty cell, so a header counts only if the
 * data below it has exactly one cell for each name. */
#include <string.h>

#include "csv/header/search.h"

enum {
    MAX_CANDIDATES = 8,
    MAX_NOTES = 8 /* Between the header and the data. */
};

/* Looks for data below `names`, and fills the header if there is some. */
static bool fits_data(const struct search *search, const struct row *names, struct place body)
{
    const struct row *row = &search->rows->row;
    const struct dialect dialect = {BLANKS, names->count};
    selection_locate(search->selection, names);
    rows_seek(search->rows, body, dialect);
    for (size_t notes = 0; notes <= MAX_NOTES && search_next(search); notes++) {
        if (row->count == names->count && selection_finds_data(search->selection, row)) {
            *search->header = (struct header){*names, dialect, body, row->place};
            return true;
        }
        if (row_is_record(row)) {
            break;
        }
    }
    return false;
}

/* Tries the current row as the header. */
static bool try_row(const struct search *search)
{
    struct rows *rows = search->rows;
    const struct place body = rows->next;
    struct row row = rows->row;
    struct line line;
    if (strcmp(row.cells[0], "#") == 0) { /* The names are in a comment. */
        row = (struct row){row.cells + 1, row.count - 1, row.filled - 1, row.place};
    }
    const struct row indexed = row_copy(search->pool, &row, 1);
    /* R and pandas give the first column no name: they indent the header, or quote it. */
    const bool may_be_indexed =
        lines_read(&rows->lines, row.place.offset, &line) && strchr(" \t\"", line.text[0]) != NULL;
    const struct row names = {indexed.cells + 1, row.count, row.filled, row.place};
    return (names.count > 1 && fits_data(search, &names, body)) ||
           (may_be_indexed && fits_data(search, &indexed, body));
}

bool search_aligned(const struct search *search)
{
    static const unsigned char separators[] = {WIDE_BLANKS, BLANKS};
    struct rows *rows = search->rows;
    for (size_t i = 0; i < COUNT_OF(separators); i++) {
        search_start(search, separators[i]);
        for (size_t tried = 0; tried < MAX_CANDIDATES && search_next(search);) {
            if (selection_count_names(search->selection, &rows->row) == search->selection->count) {
                const struct place next = rows->next;
                if (try_row(search)) {
                    return true;
                }
                rows_seek(rows, next, (struct dialect){.separator = separators[i]});
                tried++;
            }
        }
    }
    return false;
}
