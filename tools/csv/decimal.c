/* A column's decimal mark is that of its first cell that allows only one. Failing that, it is the
 * one on which the other columns agree. */
#include "csv/decimal.h"

#include <string.h>

bool decimals_open(struct pool *pool, struct decimals *decimals, const struct header *header,
                   const struct source *source)
{
    decimals->session = pool->session;
    decimals->header = header;
    decimals->columns = pool_take(pool, header->names.count, sizeof *decimals->columns);
    if (!rows_open(pool, &decimals->scout, source)) {
        return false;
    }
    memset(decimals->columns, 0, header->names.count * sizeof *decimals->columns);
    rows_seek(&decimals->scout, header->body, header->dialect);
    /* Between commas, a decimal comma would need quotes. */
    decimals->may_differ = header->dialect.separator != ',' || source->has_quotes;
    return true;
}

static void set_mark(struct evidence *evidence, enum mark mark, size_t line)
{
    evidence->mark = mark;
    evidence->line = line;
}

static void learn(struct evidence *evidence, const char *cell, size_t line)
{
    const enum mark marks =
        evidence->mark == MARK_NONE && strpbrk(cell, ".,") != NULL ? number_marks(cell) : MARK_NONE;
    if (marks == MARK_POINT || marks == MARK_COMMA) {
        set_mark(evidence, marks, line);
    }
}

/* Gathers evidence on every column until `column` has some. The scout never goes back, so all the
 * calls together read the file once at most. */
static void scout(struct decimals *decimals, size_t column)
{
    const struct header *header = decimals->header;
    struct rows *rows = &decimals->scout;
    const struct row *row = &rows->row;
    while (decimals->columns[column].mark == MARK_NONE && rows_next(rows)) {
        for (size_t i = 0; i < row->filled && i < header->names.count; i++) {
            learn(&decimals->columns[i], row->cells[i], row->place.line);
        }
    }
}

/* Finds the mark of a column from a cell such as 1.234 that allows either, or leaves it unknown. */
static void settle(struct decimals *decimals, const char *cell, size_t line, size_t column)
{
    const struct header *header = decimals->header;
    const unsigned char separator = header->dialect.separator;
    struct evidence *own = &decimals->columns[column];
    const bool plain = strchr(cell, '.') != NULL &&
                       (separator == ',' || separator == NO_SEPARATOR || separator == BLANKS);
    if (decimals->may_differ) {
        scout(decimals, column);
    }
    if (own->mark != MARK_NONE) {
        return;
    }
    enum mark others = MARK_NONE;
    for (size_t i = 0; i < header->names.count; i++) {
        others |= decimals->columns[i].mark;
    }
    if (plain && (others & MARK_COMMA) == 0) {
        set_mark(own, MARK_POINT, line);
        if (separator != ',') {
            session_warn(decimals->session, "decimal_point",
                         "line %zu: the point in \"%.60s\" is taken as a decimal point", line,
                         cell);
        }
    } else if (!plain && others != MARK_EITHER) {
        set_mark(own, others, line);
    }
}

static const char *advise(const char *cell)
{
    return strchr(cell, '%') != NULL
               ? "5% can mean 5 or 0.05, so save the column as plain numbers"
               : "write a plain number, or leave the cell empty to drop the row; in a series, "
                 "--missing can name it as a missing value";
}

static bool check_currency(struct session *session, struct evidence *evidence, const char *cell,
                           const char *name, size_t line)
{
    const char *currency = number_currency(cell);
    if (evidence->currency == NULL) {
        evidence->currency = currency;
    }
    return currency == NULL || currency == evidence->currency ||
           REFUSE(session,
                  "line %zu: \"%.60s\" in column \"%.60s\" is not in %s like the rows above; use "
                  "one currency throughout",
                  line, cell, name, evidence->currency);
}

bool decimals_read(struct decimals *decimals, const struct row *row, size_t column, double *value)
{
    const char *cell = row_cell(row, column);
    const char *name = decimals->header->names.cells[column];
    const size_t line = row->place.line;
    struct evidence *evidence = &decimals->columns[column];
    if (number_read_plain(cell, evidence->mark, value)) {
        return true;
    }
    if (evidence->mark == MARK_NONE && strpbrk(cell, ".,") != NULL) {
        learn(evidence, cell, line);
        if (number_marks(cell) == MARK_EITHER) {
            settle(decimals, cell, line, column);
            if (evidence->mark == MARK_NONE) {
                const size_t fraction = strcspn(cell, ".,") + 1;
                const size_t end = fraction + strspn(cell + fraction, "0123456789");
                return REFUSE(decimals->session,
                              "line %zu: \"%.60s\" in column \"%.60s\" is ambiguous: nothing in "
                              "the file shows whether its mark is for decimals or for thousands. "
                              "If for decimals, write it as \"%.*s0%.20s\"; if not, save the file "
                              "without thousands separators",
                              line, cell, name, (int)end, cell, cell + end);
            }
        }
    }
    if (number_read(cell, evidence->mark == MARK_COMMA ? MARK_COMMA : MARK_POINT, value)) {
        return check_currency(decimals->session, evidence, cell, name, line);
    }
    if (number_marks(cell) == MARK_NONE) {
        return REFUSE(decimals->session,
                      "line %zu: \"%.60s\" in column \"%.60s\" is not a finite number; %s", line,
                      cell, name, advise(cell));
    }
    return REFUSE(decimals->session,
                  "line %zu: \"%.60s\" in column \"%.60s\" does not fit the decimal %s of line "
                  "%zu; use one decimal mark throughout",
                  line, cell, name, evidence->mark == MARK_COMMA ? "comma" : "point",
                  evidence->line);
}
