/* Tries each separator on the top of the file. The header is the row that names every wanted column
 * and stands closest above the first data. If no row does, the other forms of header are tried. */
#include "csv/header/header.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#include "csv/header/search.h"
#include "csv/text/number.h"
#include "unicode.h"

enum {
    LIST_SIZE = 1500
};

static const char no_header_advice[] =
    "if the file has no header, give --no-header and choose the columns by number";

/* A row that may be the header. */
struct candidate {
    struct place place;
    struct place sample;
    unsigned char separator;
    size_t matches;
    size_t cells;
    bool above_figures; /* It has no figures, and the next row has. */
    bool below_record;  /* The row before it is a record of the same width. */
};

/* Without data below either, the order serves to choose the row that an error should list. */
static bool is_better(const struct candidate *row, const struct candidate *old)
{
    if (row->sample.line != old->sample.line) {
        return old->sample.line == 0 ||
               (row->sample.line != 0 && row->sample.line < old->sample.line);
    }
    if (row->sample.line != 0 && row->place.line != old->place.line) {
        return row->place.line > old->place.line;
    }
    if (row->matches != old->matches) {
        return row->matches > old->matches;
    }
    if (row->above_figures != old->above_figures) {
        return row->above_figures;
    }
    return row->cells > old->cells || (row->cells == old->cells && row->above_figures);
}

static void consider(const struct candidate *candidate, struct candidate *best)
{
    if (is_better(candidate, best)) {
        *best = *candidate;
    }
}

static void try_separator(const struct search *search, unsigned char separator,
                          struct candidate *best)
{
    struct selection *selection = search->selection;
    const struct row *row = &search->rows->row;
    struct candidate named = {0};
    struct candidate previous = {0};
    bool previous_has_figures = true;
    bool previous_is_record = false;
    const size_t last_line = best->sample.line != 0 ? best->sample.line : SIZE_MAX;
    search_start(search, separator);
    while (search->rows->next.line <= last_line && search_next(search)) {
        const struct candidate current = {.place = row->place,
                                          .separator = separator,
                                          .matches = selection_count_names(selection, row),
                                          .cells = row->count,
                                          .below_record =
                                              previous_is_record && previous.cells == row->count};
        if (named.cells > 0 && selection_finds_data(selection, row)) {
            named.sample = row->place;
            consider(&named, best);
            return;
        }
        if (current.matches == selection->count) {
            named = current;
            selection_locate(selection, row);
        }
        const bool has_figures = row_has_figures(row);
        previous.above_figures = has_figures && !previous_has_figures;
        consider(&previous, best);
        consider(&current, best);
        previous = current;
        previous_has_figures = has_figures;
        previous_is_record = has_figures && row_is_record(row);
    }
}

/* Excel's first line "sep=;" gives the separator. Returns 0 without one. */
static char declared_separator(struct rows *rows)
{
    struct line line;
    if (!lines_read(&rows->lines, 0, &line)) {
        return 0;
    }
    const char *text = line.text + (line.text[0] == '"');
    const char separator = strncasecmp(text, "sep=", 4) == 0 ? text[4] : '\0';
    return (unsigned char)separator < 0x80 && strchr("\r\n\"", separator) == NULL ? separator
                                                                                  : '\0';
}

static _Noreturn void refuse_missing(struct session *session, const struct selection *selection,
                                     const struct row *row, const char *name)
{
    char list[LIST_SIZE + 100] = "";
    size_t used = 0;
    size_t listed = 0;
    for (; listed < row->filled && used < LIST_SIZE; listed++) {
        used += (size_t)snprintf(list + used, sizeof list - used, "%s\"%.60s\"",
                                 listed > 0 ? ", " : "", row->cells[listed]);
    }
    const char *advice = selection->implied ? "name the columns with --columns" : "";
    if (!selection->grouped &&
        (row_is_record(row) || number_is_spelt(name) || cell_is_figure(row_cell(row, 0)))) {
        advice = no_header_advice;
    }
    REFUSE(session, "no column is named \"%.60s\"; line %zu has %s%s%s%s", name, row->place.line,
           list, listed < row->filled ? " and more" : "", *advice != '\0' ? "; " : "", advice);
}

/* Another column that a name fits as well as it does `column`, or NO_COLUMN. */
static size_t find_twin(const struct row *names, const char *name, size_t column)
{
    const size_t twin = column != NO_COLUMN ? row_find(names, name, column + 1) : NO_COLUMN;
    return twin != NO_COLUMN && (strcmp(names->cells[twin], name) == 0 ||
                                 strcmp(names->cells[column], name) != 0)
               ? twin
               : NO_COLUMN;
}

/* The first wanted name that does not find exactly one column in a row, or NULL. */
static const char *find_misfit(const struct selection *selection, const struct row *names)
{
    for (size_t i = 0; i < selection->count; i++) {
        const size_t column = row_find(names, selection->names[i], 0);
        if (column == NO_COLUMN || find_twin(names, selection->names[i], column) != NO_COLUMN) {
            return selection->names[i];
        }
    }
    return NULL;
}

static void check_names(struct session *session, const struct selection *selection,
                        const struct row *names)
{
    const char *name = find_misfit(selection, names);
    if (name == NULL) {
        return;
    }
    const size_t column = row_find(names, name, 0);
    if (column == NO_COLUMN) {
        refuse_missing(session, selection, names, name);
    }
    REFUSE(session, "line %zu: columns %zu and %zu are both named \"%.60s\"", names->place.line,
           column + 1, find_twin(names, name, column) + 1, name);
}

/* A name such as 5 may just have turned up in the data. Numbers that are names, such as maturities,
 * rise from left to right. */
static void check_not_data(struct session *session, const struct row *names,
                           const struct candidate *best)
{
    bool rises = true;
    bool counts = true;
    double last = -HUGE_VAL;
    for (size_t column = 0; column < names->filled; column++) {
        double value = 0;
        rises = rises && number_read(names->cells[column], MARK_POINT, &value) && value > last;
        counts = counts && (column == 0 || value == last + 1);
        last = value;
    }
    if (!rises || best->below_record) {
        REFUSE(session, "line %zu has the chosen names, but looks like data; %s", names->place.line,
               no_header_advice);
    }
    if (!counts) {
        session_warn(session, "numeric_header",
                     "line %zu is all numbers, but is taken as the header; %s", names->place.line,
                     no_header_advice);
    }
}

static bool are_all_figures(const struct selection *selection)
{
    size_t i = selection->labels;
    while (i < selection->count && number_is_spelt(selection->names[i])) {
        i++;
    }
    return i == selection->count;
}

static void find_names(const struct search *search)
{
    struct session *session = search->pool->session;
    struct selection *selection = search->selection;
    struct rows *rows = search->rows;
    struct candidate best = {0};
    struct rows faulty = {0}; /* The first search that a fault cut short. */
    for (const char *next = search->separators; *next != '\0'; next++) {
        try_separator(search, (unsigned char)*next, &best);
        if (faulty.fault == NULL) {
            faulty = *rows;
        }
    }
    if (best.cells == 0) {
        rows_check(&faulty);
        REFUSE(session, "the file has no table");
    }
    rows_seek(rows, best.place, (struct dialect){.separator = best.separator});
    rows_next(rows);
    const struct place body = rows->next;
    const struct row names = row_copy(search->pool, &rows->row, 0);
    const bool all_named = best.matches == selection->count;
    if (find_misfit(selection, &names) != NULL && search_tiers(search)) {
        return;
    }
    /* Spaces may indent the one name of a table that is aligned by them. */
    if ((!all_named || (best.cells == 1 && best.sample.line == 0)) && search_aligned(search)) {
        check_names(session, selection, &search->header->names);
        return;
    }
    /* Below a header of one cell, a comma belongs to the number. */
    const struct dialect dialect = {.separator = best.cells == 1 ? NO_SEPARATOR : best.separator};
    rows_seek(rows, body, dialect);
    if (!all_named && selection_fall_back(selection, &names, rows)) {
        find_names(search);
        return;
    }
    if (!all_named && best.cells == 1) {
        rows_check(&faulty);
    }
    if (all_named && are_all_figures(selection) && row_is_record(&names)) {
        check_not_data(session, &names, &best);
    }
    check_names(session, selection, &names);
    selection_locate(selection, &names);
    *search->header = (struct header){names, dialect, body, best.sample};
}

void header_find(struct pool *pool, struct rows *rows, struct selection *selection,
                 struct header *header)
{
    const char declared[] = {declared_separator(rows), '\0'};
    const struct search search = {pool, rows, selection, header,
                                  *declared != '\0' ? declared : ",;\t|"};
    selection->columns = pool_take(pool, selection->count, sizeof *selection->columns);
    if (selection->numbered) {
        search_numbered(&search);
    } else {
        find_names(&search);
    }
    for (size_t i = 0; i < selection->count; i++) {
        for (size_t earlier = 0; earlier < i; earlier++) {
            if (selection->columns[earlier] == selection->columns[i]) {
                REFUSE(pool->session, "the column \"%.60s\" is chosen twice", selection->names[i]);
            }
        }
    }
}

bool header_is_repeated(const struct header *header, const struct row *row)
{
    /* An aligned header may lack the name of its first column. */
    const struct row *names = &header->names;
    const size_t indent = header->dialect.separator == BLANKS && *names->cells[0] == '\0';
    for (size_t column = indent; column < names->filled; column++) {
        if (!unicode_same_name(row_cell(row, column - indent), names->cells[column])) {
            return false;
        }
    }
    /* Under a lone column that is named by a number, the same number is data. */
    return names->filled > 1 || !row_has_figures(row);
}
