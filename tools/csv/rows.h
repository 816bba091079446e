/* Splitting UTF-8 text into rows of trimmed cells. */
#ifndef CLI_CSV_ROWS_H
#define CLI_CSV_ROWS_H

#include <csv.h>

#include "input.h"

#define ROWS_MAX_BYTES MEBIBYTE

enum {
    ROWS_MAX_CELLS = 16384,
    NO_SEPARATOR = 0xFF /* Never a byte of UTF-8, so that each line is one cell. */
};

/* The start of a line. */
struct place {
    size_t offset;
    size_t line;
};

struct rows {
    /* The current row. */
    struct place place;
    const char **cells;
    size_t count;
    size_t filled; /* The count, less the empty cells at the end. */

    const char *fault; /* Why the row at `place` could not be read, or NULL. */
    struct place next;

    struct text text;
    struct csv_parser parser;
    char *buffer;
    size_t used;
    bool complete;
};

/* Prepares zeroed `rows` to read `text`, which must outlive it. Call rows_seek() next. */
bool rows_open(struct pool *pool, struct rows *rows, const struct text *text);

void rows_seek(struct rows *rows, struct place place, unsigned char separator);

/* Moves to the next row that is not blank. False, with no message, at the end or at a fault. */
bool rows_next(struct rows *rows);

/* A cell of the current row: empty if the row is too short to have it. */
const char *rows_cell(const struct rows *rows, size_t column);

/* Refuses the text if reading stopped at a fault. */
bool rows_check(struct session *session, const struct rows *rows);

/* Releases what the pool does not own. Zeroed `rows` may be closed. */
void rows_close(struct rows *rows);

#endif
