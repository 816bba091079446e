/* Feeds libcsv one line at a time, so that each row knows its line and no row passes the limits. */
#include "csv/rows.h"

#include <string.h>

static const char out_of_memory[] = "out of memory";

/* No-break spaces, a zero-width space, direction marks, a stray byte-order mark, a wide space. */
static const char *const wide_padding[] = {"\u00A0", "\u202F", "\u200B", "\u200E",
                                           "\u200F", "\uFEFF", "\u3000"};

/* The length of the padding character at one end of a cell of `size` > 0 bytes, or 0. */
static size_t padding(const char *cell, size_t size, bool at_end)
{
    const unsigned char edge = (unsigned char)cell[at_end ? size - 1 : 0];
    if (edge < 0x80) {
        return edge <= ' ';
    }
    for (size_t i = 0; i < COUNT_OF(wide_padding); i++) {
        const size_t length = strlen(wide_padding[i]);
        if (length <= size &&
            memcmp(at_end ? cell + size - length : cell, wide_padding[i], length) == 0) {
            return length;
        }
    }
    return 0;
}

static void end_cell(void *bytes, size_t size, void *data)
{
    struct rows *rows = data;
    const char *cell = bytes;
    if (rows->count == ROWS_MAX_CELLS) {
        rows->fault = "more columns than the limit of 16384";
        return;
    }
    for (size_t length = 0; size > 0 && (length = padding(cell, size, false)) > 0; size -= length) {
        cell += length;
    }
    for (size_t length = 0; size > 0 && (length = padding(cell, size, true)) > 0;) {
        size -= length;
    }
    /* ="text" keeps Excel from reinterpreting a cell. */
    if (size >= 3 && memcmp(cell, "=\"", 2) == 0 && cell[size - 1] == '"') {
        cell += 2;
        size -= 3;
    }
    char *copy = rows->buffer + rows->used;
    for (size_t i = 0; i < size; i++) {
        copy[i] = cell[i] != '\0' ? cell[i] : '?';
    }
    copy[size] = '\0';
    rows->used += size + 1;
    rows->cells[rows->count++] = copy;
    if (size > 0) {
        rows->filled = rows->count;
    }
}

static void end_row(int terminator, void *data)
{
    (void)terminator;
    ((struct rows *)data)->complete = true;
}

static void feed(struct rows *rows, const char *bytes, size_t size)
{
    if (rows->fault == NULL &&
        csv_parse(&rows->parser, bytes, size, end_cell, end_row, rows) != size) {
        rows->fault = csv_error(&rows->parser) == CSV_EPARSE ? "a quote is not closed properly"
                                                             : out_of_memory;
    }
}

static void feed_line(struct rows *rows)
{
    const char *start = rows->text.data + rows->next.offset;
    const size_t left = rows->text.size - rows->next.offset;
    size_t length = 0;
    while (length < left && length <= ROWS_MAX_BYTES && start[length] != '\n' &&
           start[length] != '\r') {
        length++;
    }
    const bool continued = rows->next.offset > rows->place.offset;
    if (rows->next.offset - rows->place.offset + length > ROWS_MAX_BYTES) {
        rows->fault = continued ? "a quote is not closed within the limit of 1 MiB for a row"
                                : "the line is longer than the limit of 1 MiB";
        return;
    }
    /* A stray quote within a line is harmless, but one left open would swallow the rows below. */
    csv_set_opts(&rows->parser, continued ? CSV_REPALL_NL | CSV_STRICT : CSV_REPALL_NL);
    feed(rows, start, length);
    feed(rows, "\n", 1);
    if (length < left) {
        length += start[length] == '\r' && start[length + 1] == '\n' ? 2 : 1;
    }
    rows->next.offset += length;
    rows->next.line++;
}

bool rows_open(struct pool *pool, struct rows *rows, const struct text *text)
{
    const size_t bytes = (text->size < ROWS_MAX_BYTES ? text->size : ROWS_MAX_BYTES) + 1;
    rows->text = *text;
    rows->buffer = pool_take(pool, bytes, 1);
    rows->cells = pool_take(pool, bytes < ROWS_MAX_CELLS ? bytes : ROWS_MAX_CELLS, sizeof(char *));
    return rows->cells != NULL;
}

void rows_seek(struct rows *rows, struct place place, unsigned char separator)
{
    rows_close(rows);
    csv_init(&rows->parser, CSV_REPALL_NL);
    csv_set_delim(&rows->parser, separator);
    csv_set_blk_size(&rows->parser, 1 << 14);
    rows->next = place;
    rows->fault = NULL;
}

bool rows_next(struct rows *rows)
{
    do {
        rows->count = rows->filled = rows->used = 0;
        if (rows->fault != NULL || rows->next.offset == rows->text.size) {
            return false;
        }
        rows->place = rows->next;
        rows->complete = false;
        while (!rows->complete && rows->fault == NULL) {
            if (rows->next.offset == rows->text.size) {
                rows->fault = "a quote is never closed";
            } else {
                feed_line(rows);
            }
        }
    } while (rows->filled == 0 || rows->fault != NULL);
    return true;
}

const char *rows_cell(const struct rows *rows, size_t column)
{
    return column < rows->count ? rows->cells[column] : "";
}

bool rows_check(struct session *session, const struct rows *rows)
{
    if (rows->fault != NULL) {
        session_say(session, rows->fault == out_of_memory ? OUTCOME_FAILED : OUTCOME_BAD_INPUT,
                    "line %zu: %s", rows->place.line, rows->fault);
    }
    return rows->fault == NULL;
}

void rows_close(struct rows *rows)
{
    csv_free(&rows->parser);
}
