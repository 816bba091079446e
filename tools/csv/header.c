/* Tries each separator on the top of the file. The header is the row that names every wanted column
 * and stands closest above the first data. */
#include "csv/header.h"

#include <string.h>
#include <strings.h>

#include "csv/date.h"
#include "csv/number.h"
#include "unicode.h"

enum {
    SEARCH_LINES = 1000,
    SEARCH_BYTES = 1 << 20,
    MAX_MISSES = 4,
    LIST_SIZE = 1500
};

static const size_t nowhere = SIZE_MAX;

/* A row that may be the header. */
struct candidate {
    struct place place;
    struct place sample;
    unsigned char separator;
    size_t matches;
    size_t cells;
    bool above_figures; /* It has no figures, and the next row has. */
};

/* The first column from `start` with this name, in the same letter case if there is one. */
static size_t find_column(const struct rows *rows, const char *name, size_t start)
{
    size_t found = nowhere;
    for (size_t column = start; column < rows->filled; column++) {
        if (strcmp(rows->cells[column], name) == 0) {
            return column;
        }
        if (found == nowhere && unicode_same_name(rows->cells[column], name)) {
            found = column;
        }
    }
    return found;
}

/* Counts the wanted names in the current row, giving up on one that is plainly not the header. */
static size_t count_matches(const struct rows *rows, const struct wanted *wanted)
{
    size_t matches = 0;
    for (size_t i = 0; i < wanted->count && i - matches < MAX_MISSES; i++) {
        matches += find_column(rows, wanted->names[i], 0) != nowhere;
    }
    return matches;
}

static void locate_columns(const struct wanted *wanted, struct header *header)
{
    for (size_t i = 0; i < wanted->count; i++) {
        header->columns[i] = find_column(&header->row, wanted->names[i], 0);
    }
}

bool row_has_figures(const struct rows *rows)
{
    struct date date;
    for (size_t column = 0; column < rows->filled; column++) {
        if (number_is_spelt(rows->cells[column]) || date_read(rows->cells[column], &date)) {
            return true;
        }
    }
    return false;
}

static bool is_data(const struct wanted *wanted, const struct header *header)
{
    for (size_t i = wanted->labels; i < wanted->count; i++) {
        const char *cell = rows_cell(&header->row, header->columns[i]);
        if (header->columns[i] >= header->row.count ||
            (!number_is_missing(cell) && !number_is_spelt(cell))) {
            return false;
        }
    }
    return row_has_figures(&header->row);
}

/* Without data below either, the order serves to choose the row that an error should list. */
static bool is_better(const struct candidate *new, const struct candidate *old)
{
    if (new->sample.line != old->sample.line) {
        return old->sample.line == 0 ||
               (new->sample.line != 0 && new->sample.line < old->sample.line);
    }
    if (new->sample.line != 0 && new->place.line != old->place.line) {
        return new->place.line > old->place.line;
    }
    if (new->matches != old->matches) {
        return new->matches > old->matches;
    }
    if (new->above_figures != old->above_figures) {
        return new->above_figures;
    }
    return new->cells > old->cells || (new->cells == old->cells &&new->above_figures);
}

static void consider(const struct candidate *candidate, struct candidate *best)
{
    if (is_better(candidate, best)) {
        *best = *candidate;
    }
}

static void search(const struct wanted *wanted, struct header *header, unsigned char separator,
                   struct candidate *best)
{
    struct rows *rows = &header->row;
    struct candidate named = {0};
    struct candidate previous = {0};
    bool previous_has_figures = true;
    const size_t last_line = best->sample.line != 0 ? best->sample.line : SEARCH_LINES;
    rows_seek(rows, (struct place){.line = 1}, separator);
    while (rows->next.line <= last_line && rows->next.offset < SEARCH_BYTES && rows_next(rows)) {
        const struct candidate row = {.place = rows->place,
                                      .separator = separator,
                                      .matches = count_matches(rows, wanted),
                                      .cells = rows->count};
        if (row.matches == wanted->count && (named.cells == 0 || !is_data(wanted, header))) {
            named = row;
            locate_columns(wanted, header);
        } else if (named.cells > 0 && is_data(wanted, header)) {
            named.sample = rows->place;
            consider(&named, best);
            return;
        }
        const bool has_figures = row_has_figures(rows);
        previous.above_figures = has_figures && !previous_has_figures;
        consider(&previous, best);
        consider(&row, best);
        previous = row;
        previous_has_figures = has_figures;
    }
}

/* Excel's first line "sep=;" gives the separator. Returns 0 without one. */
static unsigned char declared_separator(const struct rows *rows)
{
    const char *line = rows->text.data + (rows->text.data[0] == '"');
    const unsigned char separator = strncasecmp(line, "sep=", 4) == 0 ? (unsigned char)line[4] : 0;
    return separator < 0x80 && strchr("\r\n\"", separator) == NULL ? separator : 0;
}

static bool refuse_missing(struct session *session, const struct rows *rows, const char *name)
{
    char list[LIST_SIZE + 100] = "";
    size_t used = 0;
    size_t listed = 0;
    for (; listed < rows->filled && used < LIST_SIZE; listed++) {
        used += (size_t)snprintf(list + used, sizeof list - used, "%s\"%.60s\"",
                                 listed > 0 ? ", " : "", rows->cells[listed]);
    }
    return REFUSE(session, "no column is named \"%.60s\"; line %zu has %s%s", name,
                  rows->place.line, list, listed < rows->filled ? " and more" : "");
}

static bool check_columns(struct session *session, const struct wanted *wanted,
                          const struct header *header)
{
    const struct rows *rows = &header->row;
    for (size_t i = 0; i < wanted->count; i++) {
        const char *name = wanted->names[i];
        const size_t column = header->columns[i];
        if (column == nowhere) {
            return refuse_missing(session, rows, name);
        }
        const size_t twin = find_column(rows, name, column + 1);
        if (twin != nowhere &&
            (strcmp(rows->cells[twin], name) == 0 || strcmp(rows->cells[column], name) != 0)) {
            return REFUSE(session, "line %zu: columns %zu and %zu are both named \"%.60s\"",
                          rows->place.line, column + 1, twin + 1, name);
        }
        for (size_t earlier = 0; earlier < i; earlier++) {
            if (header->columns[earlier] == column) {
                return REFUSE(session, "the column \"%.60s\" is chosen twice", name);
            }
        }
    }
    return true;
}

bool header_find(struct pool *pool, const struct wanted *wanted, struct header *header)
{
    struct rows *rows = &header->row;
    header->columns = pool_take(pool, wanted->count, sizeof *header->columns);
    if (header->columns == NULL) {
        return false;
    }
    const char declared[] = {(char)declared_separator(rows), '\0'};
    struct candidate best = {0};
    struct rows faulty = {0}; /* The first search that a fault cut short. */
    for (const char *next = *declared != '\0' ? declared : ",;\t|"; *next != '\0'; next++) {
        search(wanted, header, (unsigned char)*next, &best);
        if (faulty.fault == NULL) {
            faulty = *rows;
        }
    }
    if (best.matches < wanted->count && best.cells <= 1 && !rows_check(pool->session, &faulty)) {
        return false;
    }
    if (best.cells == 0) {
        return REFUSE(pool->session, "the file has no table");
    }
    /* Below a header of one cell, a comma belongs to the number. */
    header->separator = best.cells == 1 ? NO_SEPARATOR : best.separator;
    header->sample = best.sample;
    rows_seek(rows, best.place, best.separator);
    rows_next(rows);
    locate_columns(wanted, header);
    return rows_check(pool->session, rows) && check_columns(pool->session, wanted, header);
}

bool header_is_repeated(const struct header *header, const struct rows *rows)
{
    for (size_t column = 0; column < header->row.filled; column++) {
        if (!unicode_same_name(rows_cell(rows, column), header->row.cells[column])) {
            return false;
        }
    }
    /* Under a lone column that is named by a number, the same number is data. */
    return header->row.filled > 1 || !row_has_figures(rows);
}
