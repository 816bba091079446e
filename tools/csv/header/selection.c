/* Tests of single rows, from which the header is found. */
#include "csv/header/selection.h"

#include <ctype.h>
#include <string.h>

#include "csv/header/names.h"
#include "csv/text/date.h"
#include "csv/text/number.h"
#include "unicode.h"

enum {
    MAX_MISSES = 4,
    SAMPLED_ROWS = 50
};

/* The only column of numbers that is not named as a time or a row number, or NO_COLUMN. */
static size_t find_lone_numbers(const struct row *header, struct rows *rows)
{
    size_t found = NO_COLUMN;
    for (size_t i = 0; i < SAMPLED_ROWS && rows_next(rows); i++) {
        for (size_t column = 0; column < header->filled; column++) {
            const char *name = header->cells[column];
            if (column == found || *name == '\0' || name_rate_as_time(name) > 0 ||
                name_is(name, NAME_HOUR) || !number_is_spelt(row_cell(&rows->row, column))) {
                continue;
            }
            if (found != NO_COLUMN) {
                return NO_COLUMN;
            }
            found = column;
        }
    }
    return found;
}

bool selection_fall_back(struct selection *selection, const struct row *header, struct rows *rows)
{
    const size_t numbers = selection->count - selection->labels;
    const char **names = selection->names + selection->labels;
    const char *const *others = selection->other_names;
    selection->other_names = NULL;
    size_t found = 0;
    while (others != NULL && found < numbers && row_find(header, others[found], 0) != NO_COLUMN) {
        found++;
    }
    if (others != NULL && found == numbers) {
        memcpy(names, others, numbers * sizeof *names);
        return true;
    }
    if (!selection->implied || numbers > 1 || row_has_figures(header)) {
        return false;
    }
    const size_t column = find_lone_numbers(header, rows);
    if (column != NO_COLUMN) {
        names[0] = header->cells[column];
        selection->implied = false;
    }
    return column != NO_COLUMN;
}

static bool is_plain(const char *text)
{
    while (isalnum((unsigned char)*text) || *text == '_' || *text == '-') {
        text++;
    }
    return *text == '\0';
}

const char *selection_write_filter(struct pool *pool, const char *name, const char *text)
{
    const char *pair = pool_text(pool, "%.60s=%.60s", name, text);
    const char *quote = "\"";
    if (is_plain(name) && is_plain(text)) {
        quote = "";
    } else if (strpbrk(pair, "$`\\\"!") != NULL && strchr(pair, '\'') == NULL) {
        quote = "'"; /* Between double quotes, a shell would expand a ticker such as $SPX. */
    }
    return pool_text(pool, "--where %s%s%s", quote, pair, quote);
}

bool selection_has(const struct selection *selection, size_t column)
{
    for (size_t i = selection->labels; i < selection->count; i++) {
        if (selection->columns[i] == column) {
            return true;
        }
    }
    return false;
}

size_t row_find(const struct row *row, const char *name, size_t start)
{
    size_t found = NO_COLUMN;
    for (size_t column = start; column < row->filled; column++) {
        if (strcmp(row->cells[column], name) == 0) {
            return column;
        }
        if (found == NO_COLUMN && unicode_same_name(row->cells[column], name)) {
            found = column;
        }
    }
    return found;
}

size_t selection_count_names(const struct selection *selection, const struct row *row)
{
    size_t matches = 0;
    for (size_t i = 0; i < selection->count && i - matches < MAX_MISSES; i++) {
        matches += row_find(row, selection->names[i], 0) != NO_COLUMN;
    }
    return matches;
}

void selection_locate(struct selection *selection, const struct row *row)
{
    for (size_t i = 0; i < selection->count; i++) {
        selection->columns[i] = row_find(row, selection->names[i], 0);
    }
}

bool cell_is_figure(const char *cell)
{
    struct date date;
    return number_is_spelt(cell) || date_read(cell, &date);
}

bool row_has_figures(const struct row *row)
{
    for (size_t column = 0; column < row->filled; column++) {
        if (cell_is_figure(row->cells[column])) {
            return true;
        }
    }
    return false;
}

bool selection_finds_data(const struct selection *selection, const struct row *row)
{
    for (size_t i = selection->labels; i < selection->count; i++) {
        const size_t column = selection->columns[i];
        const char *cell = row_cell(row, column);
        if (column >= row->count || (!number_is_missing(cell) && !number_is_spelt(cell))) {
            return false;
        }
    }
    return row_has_figures(row);
}

bool row_is_record(const struct row *row)
{
    bool has_key = cell_is_figure(row_cell(row, 0));
    bool has_number = false;
    struct date date;
    for (size_t column = 1; column < row->filled && !(has_key && has_number); column++) {
        if (number_is_spelt(row->cells[column])) {
            has_number = true;
        } else {
            has_key = has_key || date_read(row->cells[column], &date);
        }
    }
    return has_key && has_number;
}
