/* A line whose quotes, if it has any, just enclose whole cells is cut at its separators. Any other
 * goes to libcsv, one line at a time, so that each row knows its line and none passes the limits.
 */
#include "csv/text/rows.h"

#include <string.h>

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

static void clear(struct rows *rows)
{
    rows->row.count = rows->row.filled = rows->used = 0;
}

/* Whether a byte at the end of a cell is surely no part of any padding. */
static bool is_solid(char byte)
{
    return (unsigned char)byte > ' ' && (unsigned char)byte < 0x80;
}

static void trim(const char **cell, size_t *size)
{
    for (size_t length = 0; *size > 0 && (length = padding(*cell, *size, false)) > 0;) {
        *cell += length;
        *size -= length;
    }
    for (size_t length = 0; *size > 0 && (length = padding(*cell, *size, true)) > 0;) {
        *size -= length;
    }
}

static inline void add_cell(struct rows *rows, const char *cell, size_t size)
{
    struct row *row = &rows->row;
    if (row->count == ROWS_MAX_CELLS) {
        rows->fault = "more columns than the limit of 16384";
        return;
    }
    if (size > 0 && !(is_solid(cell[0]) && is_solid(cell[size - 1]))) {
        trim(&cell, &size);
    }
    /* ="text" keeps Excel from reinterpreting a cell. */
    if (size >= 3 && memcmp(cell, "=\"", 2) == 0 && cell[size - 1] == '"') {
        cell += 2;
        size -= 3;
    }
    char *copy = memcpy(rows->buffer + rows->used, cell, size);
    copy[size] = '\0';
    rows->used += size + 1;
    row->cells[row->count++] = copy;
    if (size > 0) {
        row->filled = row->count;
    }
}

static void end_cell(void *bytes, size_t size, void *data)
{
    struct rows *rows = data;
    const size_t start = rows->used;
    add_cell(rows, size > 0 ? bytes : "", size);
    for (size_t i = start; i + 1 < rows->used; i++) {
        rows->buffer[i] = rows->buffer[i] != '\0' ? rows->buffer[i] : '?';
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
        if (csv_error(&rows->parser) != CSV_EPARSE) {
            GIVE_UP(rows->lines.input->session, "out of memory");
        }
        rows->fault = "a quote is not closed properly";
    }
}

/* False if the line needs libcsv. */
static bool split_simply(struct rows *rows, const struct line *line)
{
    const char separator = (char)rows->dialect.separator;
    const char *end = line->text + line->length;
    const char *quote = memchr(line->text, '"', line->length);
    for (const char *cell = line->text; cell <= end;) {
        const bool quoted = cell == quote;
        const char *stop =
            memchr(cell + quoted, quoted ? '"' : separator, (size_t)(end - cell) - quoted);
        if (quoted) {
            if (stop == NULL || (stop + 1 < end && stop[1] != separator)) {
                return false;
            }
            quote = stop + 2 < end && stop[2] == '"'
                        ? stop + 2
                        : memchr(stop + 1, '"', (size_t)(end - stop - 1));
        } else {
            stop = stop != NULL ? stop : end;
            if (quote != NULL && quote < stop) {
                return false;
            }
        }
        add_cell(rows, cell + quoted, (size_t)(stop - cell) - quoted);
        cell = stop + quoted + 1;
    }
    return true;
}

static void split_at_blanks(struct rows *rows, const struct line *line, enum spacing spacing)
{
    const char *cursor = line->text;
    const char *cell = NULL;
    size_t size = 0;
    clear(rows);
    while (blanks_next_cell(&cursor, line->text + line->length, spacing, &cell, &size)) {
        add_cell(rows, cell, size);
    }
}

/* Takes the first spacing that gives a row its width. */
static void split_aligned(struct rows *rows, const struct line *line)
{
    const size_t width = rows->dialect.width;
    const bool wide = rows->dialect.separator == WIDE_BLANKS;
    if (wide || width > 0) {
        split_at_blanks(rows, line, SPACING_WIDE);
    }
    if (!wide && (width == 0 || rows->row.count != width)) {
        split_at_blanks(rows, line, SPACING_ANY);
    }
    if (width > 0 && rows->row.count > width) {
        split_at_blanks(rows, line, SPACING_NOT_IN_DATES);
    }
}

/* Adds a line to the row. False at the end of the text. */
static bool take_line(struct rows *rows)
{
    struct line line;
    const unsigned char separator = rows->dialect.separator;
    const size_t before = rows->next.offset - rows->row.place.offset;
    if (!lines_read(&rows->lines, rows->next.offset, &line)) {
        rows->fault = before > 0 ? "a quote is never closed" : NULL;
        return false;
    }
    if (before + line.length > LINES_MAX_BYTES) {
        rows->fault = before > 0 ? "a quote is not closed within the limit of 1 MiB for a row"
                                 : "the line is longer than the limit of 1 MiB";
        return false;
    }
    if (separator == BLANKS || separator == WIDE_BLANKS) {
        rows->fault = line.has_nul ? "a zero byte stands in the text" : NULL;
        split_aligned(rows, &line);
        rows->complete = true;
    } else if (before == 0 && !line.has_nul && split_simply(rows, &line)) {
        rows->complete = true;
    } else {
        if (before == 0) {
            clear(rows);
        }
        /* A stray quote within a line is harmless, but an open one would swallow the rows below. */
        csv_set_opts(&rows->parser, before > 0 ? CSV_REPALL_NL | CSV_STRICT : CSV_REPALL_NL);
        feed(rows, line.text, line.length);
        feed(rows, "\n", 1);
    }
    rows->next.offset += line.length + line.ending;
    rows->next.line++;
    return rows->fault == NULL;
}

void rows_open(struct pool *pool, struct rows *rows, const struct input *input)
{
    const size_t bytes = smaller(encoding_bound(input), LINES_MAX_BYTES) + 1;
    rows->buffer = pool_take(pool, bytes, 1);
    rows->row.cells = pool_take(pool, smaller(bytes, ROWS_MAX_CELLS), sizeof(char *));
    rows->lines = lines_open(pool, input);
}

void rows_seek(struct rows *rows, struct place place, struct dialect dialect)
{
    csv_free(&rows->parser);
    csv_init(&rows->parser, CSV_REPALL_NL);
    csv_set_delim(&rows->parser, dialect.separator);
    csv_set_blk_size(&rows->parser, 1 << 14);
    rows->dialect = dialect;
    rows->next = place;
    rows->fault = NULL;
}

bool rows_next(struct rows *rows)
{
    do {
        clear(rows);
        if (rows->fault != NULL) {
            return false;
        }
        rows->row.place = rows->next;
        for (rows->complete = false; !rows->complete;) {
            if (!take_line(rows)) {
                clear(rows);
                return false;
            }
        }
    } while (rows->row.filled == 0);
    return true;
}

void rows_check(const struct rows *rows)
{
    if (rows->fault != NULL) {
        REFUSE(rows->lines.input->session, "line %zu: %s", rows->row.place.line, rows->fault);
    }
}

void rows_close(struct rows *rows)
{
    csv_free(&rows->parser);
}

struct row row_copy(struct pool *pool, const struct row *row, size_t indent)
{
    const size_t count = indent + row->count;
    const char **cells = pool_take(pool, count, sizeof *cells);
    for (size_t column = 0; column < count; column++) {
        cells[column] = column < indent ? "" : pool_text(pool, "%s", row->cells[column - indent]);
    }
    return (struct row){cells, count, indent + row->filled, row->place};
}

struct row row_from_list(struct pool *pool, const char *list)
{
    const struct input input = {
        .session = pool->session, .held = pool_text(pool, "%s", list), .size = strlen(list)};
    struct rows rows = {0};
    rows_open(pool, &rows, &input);
    rows_seek(&rows, (struct place){.line = 1}, (struct dialect){.separator = ','});
    rows_next(&rows);
    rows_close(&rows);
    return rows.row;
}
