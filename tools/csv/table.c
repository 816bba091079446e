/* Sorts the rows below the header into records, rows with missing values, and notes. Notes (units,
 * totals, sources) may stand above or below the records, but one among them is an error. */
#include "csv/table.h"

#include <ctype.h>
#include <jansson.h>
#include <math.h>
#include <string.h>

#include "csv/room.h"
#include "progress.h"
#include "unicode.h"

enum {
    PROGRESS_ROWS = 1 << 14,
    BYTES_PER_LABEL = 160
};

static const struct input_limits limits = {2048 * MEBIBYTE, 256 * MEBIBYTE, 2 * LINES_MAX_BYTES};
static const char *const summary_words[] = {"total", "totals", "grand total", "sum", "average"};

static const char *wanted_cell(const struct table *table, size_t index)
{
    return row_cell(&table->rows.row, table->header.columns[index]);
}

static size_t numbers_per_record(const struct table *table)
{
    return table->wanted.count - table->wanted.labels;
}

void table_start(struct session *session, const char *path, struct table *table)
{
    *table = (struct table){.pool = {.session = session},
                            .timeline = {.pool = &table->pool, .header = &table->header}};
    session->file = path;
}

static bool read_codes(struct table *table)
{
    const struct row *missing = &table->wanted.missing;
    table->codes = pool_take(&table->pool, missing->count, sizeof *table->codes);
    for (size_t i = 0; table->codes != NULL && i < missing->count; i++) {
        if (!number_read(missing->cells[i], MARK_POINT, &table->codes[i]) &&
            !number_read(missing->cells[i], MARK_COMMA, &table->codes[i])) {
            table->codes[i] = (double)NAN;
        }
    }
    return table->codes != NULL;
}

bool table_read_header(struct table *table, const struct wanted *wanted)
{
    struct pool *pool = &table->pool;
    struct source *source = &table->source;
    table->wanted = *wanted;
    return input_open(pool, pool->session->file, &limits, &source->input) &&
           encoding_detect(pool, wanted->names, wanted->count, source) &&
           rows_open(pool, &table->rows, source) &&
           header_find(pool, &table->rows, wanted, &table->header) &&
           decimals_open(pool, &table->decimals, &table->header, source) && read_codes(table) &&
           (!wanted_is_series(wanted) ||
            timeline_start(&table->timeline, &table->wanted, &table->rows));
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

/* Whether a row without a date is something other than a record with a mistake in it. */
static bool is_note(const struct table *table)
{
    const struct row *row = &table->rows.row;
    const struct header *header = &table->header;
    if (table->wanted.numbered && row->place.line < header->sample.line && !row_is_record(row)) {
        return true;
    }
    if (table->timeline.layout.found) {
        return !isdigit((unsigned char)*row_cell(row, table->timeline.layout.date_column)) ||
               row->filled == 1;
    }
    if (header->names.filled == 1) {
        return row->cells[0][0] == '#' && row->cells[0][1] == ' ';
    }
    const char *last = wanted_cell(table, table->wanted.count - 1);
    double value = 0;
    if (number_read_plain(last, MARK_POINT, &value) || row_has_figures(row)) {
        return table->in_body && is_summary(row);
    }
    /* A full row of text is a record with a bad or missing value, unless it can be the units. */
    return row->count < header->names.filled || row->filled == 1 ||
           (!table->in_body && !number_is_failure(last));
}

static bool store_label(struct table *table, const char *label)
{
    table->groups =
        room_for_one_more(&table->pool, table->groups, table->records, sizeof *table->groups);
    if (table->groups == NULL) {
        return false;
    }
    if (table->labels == NULL) {
        table->labels = json_object();
    }
    const json_t *known = json_object_get(table->labels, label);
    const size_t rank =
        known != NULL ? (size_t)json_integer_value(known) : json_object_size(table->labels);
    table->groups[table->records] = (uint32_t)rank;
    if (known != NULL) {
        return true;
    }
    return pool_has_room(&table->pool, (double)rank * BYTES_PER_LABEL) &&
           (json_object_set_new_nocheck(table->labels, label, json_integer((json_int_t)rank)) ==
                0 ||
            GIVE_UP(table->pool.session, "out of memory"));
}

static bool store_line(struct table *table, size_t record, size_t line)
{
    const size_t count = table->run_count;
    if (count > 0 && line - table->runs[count - 1].line == record - table->runs[count - 1].record) {
        return true;
    }
    table->runs = room_for_one_more(&table->pool, table->runs, count, sizeof *table->runs);
    if (table->runs != NULL) {
        table->runs[table->run_count++] = (struct line_run){(uint32_t)record, (uint32_t)line};
    }
    return table->runs != NULL;
}

static bool is_missing(const struct table *table, const char *cell)
{
    for (size_t i = 0; i < table->wanted.missing.count; i++) {
        if (unicode_same_name(cell, table->wanted.missing.cells[i])) {
            return true;
        }
    }
    return number_is_missing(cell);
}

static bool is_code(const struct table *table, double value)
{
    for (size_t i = 0; i < table->wanted.missing.count; i++) {
        if (value == table->codes[i]) {
            return true;
        }
    }
    return false;
}

/* Stores the current row, or drops it if a value is missing. `date` is NULL if it has none. */
static bool store_record(struct table *table, const struct date *date)
{
    const struct wanted *wanted = &table->wanted;
    const struct row *row = &table->rows.row;
    const bool grouped = !wanted_is_series(wanted);
    table->numbers = room_for_one_more(&table->pool, table->numbers, table->records,
                                       numbers_per_record(table) * sizeof *table->numbers);
    if (table->numbers == NULL) {
        return false;
    }
    double *number = table->numbers + table->records * numbers_per_record(table);
    bool complete = !grouped || !is_missing(table, wanted_cell(table, 0));
    for (size_t i = wanted->labels; i < wanted->count; i++, number++) {
        if (is_missing(table, wanted_cell(table, i))) {
            complete = false;
        } else if (decimals_read(&table->decimals, row, table->header.columns[i], number)) {
            complete = complete && !is_code(table, *number);
        } else {
            return false;
        }
    }
    if (!complete) {
        tally_add(&table->dropped, row->place.line);
        return true;
    }
    if (grouped && !store_label(table, wanted_cell(table, 0))) {
        return false;
    }
    if (row->count < table->header.names.filled) {
        tally_add(&table->short_rows, row->place.line);
    }
    if (date != NULL && !timeline_add(&table->timeline, row, date)) {
        return false;
    }
    return store_line(table, table->records++, row->place.line);
}

/* Notes a row of names. Below a title or a blank line, it may head another table. */
static void pass_names(struct table *table)
{
    if (table->set_apart && table->records > 0 && table->next_table == 0 &&
        wanted_is_series(&table->wanted)) {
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

/* Whether the current row has another label than the one that is wanted. */
static bool pass_other(struct table *table)
{
    const char *only = table->wanted.only;
    if (only == NULL || strcmp(wanted_cell(table, 0), only) == 0) {
        return false;
    }
    if (table->other_label[0] == '\0' && table->rows.row.place.line >= table->header.sample.line) {
        snprintf(table->other_label, LABEL_SIZE, "%s", wanted_cell(table, 0));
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

static bool check_width(const struct table *table)
{
    struct session *session = table->pool.session;
    const struct row *row = &table->rows.row;
    const struct row *names = &table->header.names;
    const unsigned char separator = table->header.dialect.separator;
    const char *model = table->wanted.numbered ? "the first row" : "the header";
    if (separator == BLANKS && row->count != names->count) {
        return REFUSE(session,
                      "line %zu has %zu cell%s, but %s has %zu; between spaces, write a missing "
                      "value as NA, and put quotes round text of several words",
                      row->place.line, row->count, plural(row->count), model, names->count);
    }
    return row->count <= names->count || row->filled <= names->filled ||
           REFUSE(session,
                  "line %zu has %zu cells, but %s has %zu; put quotes round any value that holds a "
                  "'%c'",
                  row->place.line, row->filled, model, names->filled, separator);
}

static bool take_row(struct table *table)
{
    const struct row *row = &table->rows.row;
    struct timeline *timeline = &table->timeline;
    struct date date;
    if (!table->wanted.numbered && header_is_repeated(&table->header, row)) {
        pass_names(table);
        table->in_body = false;
        table->stray_line = 0;
        return true;
    }
    if (pass_other(table)) {
        return true;
    }
    const bool dated = timeline->layout.found && timeline_read(timeline, row, &date);
    if (!dated && is_note(table)) {
        pass_note(table);
        return true;
    }
    table->ended = starts_table(table, dated ? &date : NULL);
    if (table->ended) {
        return true;
    }
    if (table->stray_line != 0) {
        return REFUSE(
            table->pool.session, "line %zu: a row %s stands among the data; mend or remove it",
            table->stray_line, timeline->layout.found ? "without a date" : "of text or totals");
    }
    if (!check_width(table)) {
        return false;
    }
    if (timeline->layout.found && !dated) {
        return timeline_refuse(timeline, row);
    }
    table->in_body = true;
    table->set_apart = false;
    return store_record(table, dated ? &date : NULL);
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
    warn_of(table, &table->dropped, "missing_values", "dropped", "with a missing value");
    warn_of(table, &table->short_rows, "short_rows", "kept", "with fewer cells than the header");
}

static bool refuse_empty(const struct table *table)
{
    struct session *session = table->pool.session;
    const struct wanted *wanted = &table->wanted;
    if (table->dropped.count == 0 && table->other_label[0] != '\0') {
        return REFUSE(session,
                      "--where matches no row: column \"%.60s\" has \"%.60s\", for example, but "
                      "never \"%.60s\"",
                      wanted->names[0], table->other_label, wanted->only);
    }
    return REFUSE(session, "no data %s line %zu%s",
                  wanted->numbered ? "from" : "below the header on", table->header.names.place.line,
                  table->dropped.count > 0 ? ": every row lacks a value in a chosen column" : "");
}

bool table_read_records(struct table *table)
{
    struct rows *rows = &table->rows;
    size_t line = table->header.body.line;
    rows_seek(rows, table->header.body, table->header.dialect);
    for (size_t count = 1; !table->ended && rows_next(rows); count++) {
        table->set_apart |= rows->row.place.line > line;
        line = rows->next.line;
        if (!take_row(table)) {
            return false;
        }
        if (count % PROGRESS_ROWS == 0) {
            progress_show(NULL, "reading the file",
                          (double)rows->lines.decoder.offset / (double)table->source.input.size);
        }
    }
    if (!rows_check(table->pool.session, rows)) {
        return false;
    }
    pool_drop(&table->pool, table->source.input.held);
    warn_of_omissions(table);
    return table->records > 0 || refuse_empty(table);
}

size_t table_line(const struct table *table, size_t record)
{
    const struct line_run *run = table->runs + table->run_count - 1;
    while (run->record > record) {
        run--;
    }
    return run->line + (record - run->record);
}

const char *table_label(const struct table *table, size_t group)
{
    void *entry = json_object_iter(table->labels); /* Jansson keeps the order of insertion. */
    for (; group > 0; group--) {
        entry = json_object_iter_next(table->labels, entry);
    }
    return json_object_iter_key(entry);
}

void table_close(struct table *table)
{
    json_decref(table->labels);
    input_close(&table->source.input);
    rows_close(&table->rows);
    rows_close(&table->decimals.scout);
    pool_free(&table->pool);
    table->pool.session->file = NULL;
}
