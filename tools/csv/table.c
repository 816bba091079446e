/* Sorts the rows below the header into records, rows with missing values, and notes. Notes (units,
 * totals, sources) may stand above or below the records, but one among them is an error. */
#include "csv/table.h"

#include <ctype.h>
#include <jansson.h>
#include <string.h>

#include "progress.h"
#include "unicode.h"

enum {
    PROGRESS_ROWS = 1 << 14
};

static const struct input_limits limits = {2048 * MEBIBYTE, 256 * MEBIBYTE, 2 * LINES_MAX_BYTES};
static const char *const summary_words[] = {"total", "totals", "grand total", "sum", "average"};

void table_read_header(struct table *table, const char *path)
{
    struct pool *pool = &table->pool;
    struct selection *selection = &table->selection;
    input_open(pool, path, &limits, &table->input);
    encoding_detect(pool, selection->names, selection->count, &table->input);
    rows_open(pool, &table->rows, &table->input);
    header_find(pool, &table->rows, selection, &table->header);
    records_start(table);
    table->timeline =
        (struct timeline){.pool = pool, .header = &table->header, .selection = selection};
    if (!selection->grouped) {
        timeline_start(&table->timeline, &table->rows);
    }
}

/* Whether the row begins with a word such as "Total". */
static bool is_summary(const struct row *row)
{
    for (size_t i = 0; isalpha((unsigned char)*row->cells[0]) && i < COUNT_OF(summary_words); i++) {
        if (unicode_same_name(row->cells[0], summary_words[i])) {
            return true;
        }
    }
    return false;
}

/* Whether the row stands above the data of a table without a header. */
static bool is_above_numbered(const struct table *table)
{
    return table->selection.numbered && table->rows.row.place.line < table->header.sample.line;
}

/* Whether a row without a date is something other than a record with a mistake in it. */
static bool is_note(const struct table *table)
{
    const struct row *row = &table->rows.row;
    const struct header *header = &table->header;
    if (is_above_numbered(table) && !row_is_record(row)) {
        return true;
    }
    if (table->timeline.layout.found) {
        return !isdigit((unsigned char)*row_cell(row, table->timeline.layout.date_column)) ||
               row->filled == 1;
    }
    if (header->names.filled == 1) {
        return row->cells[0][0] == '#' && row->cells[0][1] == ' ';
    }
    const char *last = selected_cell(table, table->selection.count - 1);
    double value = 0;
    if (number_read_plain(last, MARK_POINT, &value) || row_has_figures(row)) {
        return table->in_body && is_summary(row);
    }
    /* A full row of text is a record with a bad or missing value, unless it can be the units. */
    return row->count < header->names.filled || row->filled == 1 ||
           (!table->in_body && !number_is_failure(last));
}

/* Notes a row of names. Below a title or a blank line, it may head another table. */
static void pass_names(struct table *table)
{
    if (table->set_apart && table->records > 0 && table->next_table == 0 &&
        !table->selection.grouped) {
        table->next_table = table->rows.row.place.line;
    }
}

static void pass_note(struct table *table)
{
    const struct row *row = &table->rows.row;
    tally_add(&table->notes, row->place.line);
    if (table->in_body && table->stray_line == 0 && row->cells[0][0] != '#') {
        table->stray_line = row->place.line;
    }
    if (row->filled > 1) {
        pass_names(table);
    }
    table->set_apart = true;
}

/* Whether the current row fails a filter. */
static bool pass_other(struct table *table)
{
    const struct selection *selection = &table->selection;
    size_t matches = 0;
    while (matches < selection->filters &&
           strcmp(selected_cell(table, matches), selection->texts[matches]) == 0) {
        matches++;
    }
    if (matches == selection->filters) {
        return false;
    }
    if (unicode_same_name(selected_cell(table, matches), selection->texts[matches])) {
        tally_add(&table->other_case, table->rows.row.place.line);
    }
    if ((table->other_label[0] == '\0' || matches > table->most_matches) &&
        table->rows.row.place.line >= table->header.sample.line) {
        table->most_matches = matches;
        snprintf(table->other_label, LABEL_SIZE, "%s", selected_cell(table, matches));
    }
    return true;
}

/* A table goes on below another header only if its dates do. `date` is NULL for a row without one.
 */
static bool starts_table(struct table *table, const struct date *date)
{
    if (table->next_table == 0) {
        return false;
    }
    if (!table->timeline.layout.found) {
        tally_add(&table->joined, table->next_table);
    } else if (date == NULL || !timeline_continues(&table->timeline, date)) {
        return true;
    }
    table->next_table = 0;
    return false;
}

static void check_width(const struct table *table)
{
    struct session *session = table->pool.session;
    const struct row *row = &table->rows.row;
    const struct row *names = &table->header.names;
    const unsigned char separator = table->header.dialect.separator;
    const char *model = table->selection.numbered ? "the first row" : "the header";
    if (separator == BLANKS && row->count != names->count) {
        REFUSE(session,
               "line %zu has %zu cell%s, but %s has %zu; between spaces, write a missing "
               "value as NA, and put quotes round text of several words",
               row->place.line, row->count, plural(row->count), model, names->count);
    }
    if (row->count > names->count && row->filled > names->filled) {
        REFUSE(session,
               "line %zu has %zu cells, but %s has %zu; put quotes round any value that holds a "
               "'%c'",
               row->place.line, row->filled, model, names->filled, separator);
    }
}

static void take_row(struct table *table)
{
    const struct row *row = &table->rows.row;
    struct timeline *timeline = &table->timeline;
    struct date date;
    if (!table->selection.numbered && header_is_repeated(&table->header, row)) {
        pass_names(table);
        table->in_body = false;
        table->stray_line = 0;
        return;
    }
    if (pass_other(table)) {
        return;
    }
    const bool is_title = is_above_numbered(table) && row->filled < table->header.names.filled;
    const bool dated = !is_title && timeline->layout.found && timeline_read(timeline, row, &date);
    if (is_title || (!dated && is_note(table))) {
        pass_note(table);
        return;
    }
    table->ended = starts_table(table, dated ? &date : NULL);
    if (table->ended) {
        return;
    }
    if (table->stray_line != 0) {
        REFUSE(table->pool.session, "line %zu: a row %s stands among the data; mend or remove it",
               table->stray_line, timeline->layout.found ? "without a date" : "of text or totals");
    }
    check_width(table);
    if (timeline->layout.found && !dated) {
        timeline_refuse(timeline, row);
    }
    table->in_body = true;
    table->set_apart = false;
    records_add(table, dated ? &date : NULL);
}

static void warn_of(struct table *table, const struct tally *tally, const char *kind,
                    const char *action, const char *reason)
{
    if (tally->count > 0) {
        session_warn(table->pool.session, kind, "%s %zu row%s %s (%son line %zu)", action,
                     tally->count, plural(tally->count), reason, tally->count > 1 ? "first " : "",
                     tally->line);
    }
}

static void warn_of_omissions(struct table *table)
{
    struct session *session = table->pool.session;
    if (table->ended) {
        session_warn(session, "several_tables",
                     "another table starts on line %zu, so only the first table is read",
                     table->next_table);
    }
    if (table->joined.count > 0) {
        session_warn(session, "several_tables",
                     "line %zu may start another table, but no date shows it, so the rows below "
                     "are joined to those above",
                     table->joined.line);
    }
    warn_of(table, &table->notes, "notes", "skipped", "of notes, units or totals");
    warn_of(table, &table->other_case, "other_case", "left out",
            "with the text of --where in another letter case");
    warn_of(table, &table->dropped, "missing_values", "dropped", "with a missing value");
    warn_of(table, &table->short_rows, "short_rows", "kept", "with fewer cells than the header");
}

static _Noreturn void refuse_empty(const struct table *table)
{
    struct session *session = table->pool.session;
    const struct selection *selection = &table->selection;
    if (table->dropped.count == 0 && table->other_label[0] != '\0') {
        REFUSE(session,
               "--where matches no row: column \"%.60s\" has \"%.60s\", for example, but "
               "never \"%.60s\"%s",
               selection->names[table->most_matches], table->other_label,
               selection->texts[table->most_matches],
               table->most_matches > 0 ? " where the others match" : "");
    }
    REFUSE(session, "no data %s line %zu%s", selection->numbered ? "from" : "below the header on",
           table->header.names.place.line,
           table->dropped.count > 0 ? ": every row lacks a value in a chosen column" : "");
}

void table_read_records(struct table *table)
{
    struct rows *rows = &table->rows;
    size_t line = table->header.body.line;
    rows_seek(rows, table->header.body, table->header.dialect);
    for (size_t count = 1; !table->ended && rows_next(rows); count++) {
        table->set_apart |= rows->row.place.line > line;
        line = rows->next.line;
        take_row(table);
        if (count % PROGRESS_ROWS == 0) {
            progress_show(NULL, "reading the file",
                          (double)rows->lines.offset / (double)table->input.size);
        }
    }
    rows_check(rows);
    warn_of_omissions(table);
    if (table->records == 0) {
        refuse_empty(table);
    }
}

void table_revisit(struct table *table, size_t record)
{
    struct rows *rows = &table->rows;
    const size_t line = table_line(table, record);
    if (rows->next.line > line) {
        rows_seek(rows, table->header.body, table->header.dialect);
    }
    while (rows->next.line <= line) {
        if (!rows_next(rows)) {
            REFUSE(table->pool.session, "the file changed while it was being read");
        }
    }
}

void table_close(struct table *table)
{
    json_decref(table->labels);
    input_close(&table->input);
    rows_close(&table->rows);
    rows_close(&table->scout);
    pool_free(&table->pool);
}
