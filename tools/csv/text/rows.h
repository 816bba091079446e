/* Splitting UTF-8 text into rows of trimmed cells. */
#ifndef CLI_CSV_ROWS_H
#define CLI_CSV_ROWS_H

#include <csv.h>

#include "csv/text/lines.h"

enum {
    ROWS_MAX_CELLS = 16384,
    /* Separators that are never bytes of UTF-8. */
    NO_SEPARATOR = 0xFF, /* Each line is one cell. */
    BLANKS = 0xFE,       /* Any run of spaces and tabs. */
    WIDE_BLANKS = 0xFD   /* Two spaces or more, or a tab, so that a cell may have several words. */
};

/* The start of a line. */
struct place {
    size_t offset;
    size_t line;
};

/* How the rows of a table are split. */
struct dialect {
    unsigned char separator;
    size_t width; /* With BLANKS: the cells that a row should have, or 0 if that is not known. */
};

struct row {
    const char **cells;
    size_t count;
    size_t filled; /* The count, less the empty cells at the end. */
    struct place place;
};

struct rows {
    struct row row;    /* The current one, which lasts until the next is read. */
    const char *fault; /* Why it could not be read, or NULL. */
    struct place next;

    struct dialect dialect;
    struct lines lines;
    struct csv_parser parser;
    char *buffer;
    size_t used;
    bool complete;
};

/* Prepares zeroed `rows` to read `input`, which must outlive it. Call rows_seek() next. */
void rows_open(struct pool *pool, struct rows *rows, const struct input *input);

void rows_seek(struct rows *rows, struct place place, struct dialect dialect);

/* Moves to the next row that is not blank. False, with no message, at the end or at a fault. */
bool rows_next(struct rows *rows);

/* Refuses the text if reading stopped at a fault. */
void rows_check(const struct rows *rows);

/* Releases what the pool does not own. Zeroed `rows` may be closed. */
void rows_close(struct rows *rows);

/* A cell of a row: empty if the row is too short to have it. */
static inline const char *row_cell(const struct row *row, size_t column)
{
    return column < row->count ? row->cells[column] : "";
}

/* Copies a row into the pool, after `indent` empty cells. */
struct row row_copy(struct pool *pool, const struct row *row, size_t indent);

/* Splits a list that was typed as one line of CSV, into the pool. A malformed one has no cells. */
struct row row_from_list(struct pool *pool, const char *list);

#endif
