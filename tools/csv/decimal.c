/* A column's decimal mark is that of its first cell that allows only one. Failing that, it is the
 * one on which the other columns agree. */
#include "csv/table.h"

#include <string.h>

static void learn(struct spelling *spelling, const char *cell, size_t line)
{
    const enum mark marks =
        spelling->mark == MARK_NONE && strpbrk(cell, ".,") != NULL ? number_marks(cell) : MARK_NONE;
    if (marks == MARK_POINT || marks == MARK_COMMA) {
        spelling->mark = marks;
        spelling->line = line;
    }
}

/* Learns from the cells of every column until the mark of `column` is known. The scout never goes
 * back, so all the calls together read the file once at most. */
static void scout(struct table *table, size_t column)
{
    const struct row *row = &table->scout.row;
    while (table->spellings[column].mark == MARK_NONE && rows_next(&table->scout)) {
        for (size_t i = 0; i < row->filled && i < table->header.names.count; i++) {
            learn(&table->spellings[i], row->cells[i], row->place.line);
        }
    }
}

/* Finds the mark of a column from a cell such as 1.234 that allows either. */
static void settle(struct table *table, const char *cell, size_t line, size_t column)
{
    const struct row *names = &table->header.names;
    const unsigned char separator = table->header.dialect.separator;
    struct spelling *own = &table->spellings[column];
    /* Between commas, a decimal comma would need quotes. */
    if (separator != ',' || !table->input.lacks_quotes) {
        scout(table, column);
    }
    if (own->mark != MARK_NONE) {
        return;
    }
    enum mark others = MARK_NONE;
    for (size_t i = 0; i < names->count; i++) {
        others |= table->spellings[i].mark;
    }
    const bool plain = strchr(cell, '.') != NULL &&
                       (separator == ',' || separator == NO_SEPARATOR || separator == BLANKS);
    own->mark = plain ? others | MARK_POINT : others;
    own->line = line;
    if (own->mark == MARK_NONE || own->mark == MARK_EITHER) {
        const size_t fraction = strcspn(cell, ".,") + 1;
        const size_t end = fraction + strspn(cell + fraction, "0123456789");
        REFUSE(table->pool.session,
               "line %zu: \"%.60s\" in column \"%.60s\" is ambiguous: nothing in the file shows "
               "whether its mark is for decimals or for thousands. If for decimals, write it as "
               "\"%.*s0%.20s\"; if not, save the file without thousands separators",
               line, cell, names->cells[column], (int)end, cell, cell + end);
    }
    if (plain && separator != ',') {
        session_warn(table->pool.session, "decimal_point",
                     "line %zu: the point in \"%.60s\" is taken as a decimal point", line, cell);
    }
}

static const char *advise(const char *cell)
{
    return strchr(cell, '%') != NULL
               ? "5% can mean 5 or 0.05, so save the column as plain numbers"
               : "write a plain number, or leave the cell empty to drop the row; in a series, "
                 "--missing can name it as a missing value";
}

double decimal_read(struct table *table, size_t column)
{
    struct session *session = table->pool.session;
    const char *cell = row_cell(&table->rows.row, column);
    const char *name = table->header.names.cells[column];
    const size_t line = table->rows.row.place.line;
    struct spelling *spelling = &table->spellings[column];
    double value = 0;
    if (number_read_plain(cell, spelling->mark, &value)) {
        return value;
    }
    learn(spelling, cell, line);
    if (spelling->mark == MARK_NONE && strpbrk(cell, ".,") != NULL &&
        number_marks(cell) == MARK_EITHER) {
        settle(table, cell, line, column);
    }
    if (!number_read(cell, spelling->mark == MARK_COMMA ? MARK_COMMA : MARK_POINT, &value)) {
        if (number_marks(cell) == MARK_NONE) {
            REFUSE(session, "line %zu: \"%.60s\" in column \"%.60s\" is not a finite number; %s",
                   line, cell, name, advise(cell));
        }
        REFUSE(session,
               "line %zu: \"%.60s\" in column \"%.60s\" does not fit the decimal %s of line "
               "%zu; use one decimal mark throughout",
               line, cell, name, spelling->mark == MARK_COMMA ? "comma" : "point", spelling->line);
    }
    const char *currency = number_currency(cell);
    if (spelling->currency == NULL) {
        spelling->currency = currency;
    } else if (currency != NULL && currency != spelling->currency) {
        REFUSE(session,
               "line %zu: \"%.60s\" in column \"%.60s\" is not in %s like the rows above; use "
               "one currency throughout",
               line, cell, name, spelling->currency);
    }
    return value;
}
