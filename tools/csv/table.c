/* Sorts the rows below the header into records, rows with missing values, and notes. Notes (units,
 * totals, sources) may stand above or below the records, but one among them is an error. */
#include "csv/table.h"

#include <ctype.h>
#include <jansson.h>
#include <string.h>

#include "encoding.h"
#include "progress.h"
#include "unicode.h"

enum {
    PROGRESS_ROWS = 1 << 14,
    BYTES_PER_LABEL = 160
};

static const struct input_limits limits = {2048 * MEBIBYTE, 256 * MEBIBYTE, 2 * ROWS_MAX_BYTES};
static const char *const summary_words[] = {"total", "totals", "grand total", "sum", "average"};

static void count_row(struct tally *tally, size_t line)
{
    if (tally->count++ == 0) {
        tally->line = line;
    }
}

static const char *wanted_cell(const struct table *table, size_t index)
{
    return rows_cell(&table->rows, table->header.columns[index]);
}

static size_t numbers_per_record(const struct table *table)
{
    return table->wanted.count - table->wanted.labels;
}

void table_start(struct session *session, const char *path, struct table *table)
{
    *table = (struct table){.pool = {.session = session},
                            .timeline = {.session = session, .header = &table->header}};
    session->file = path;
}

bool table_read_header(struct table *table, const struct wanted *wanted)
{
    struct pool *pool = &table->pool;
    struct header *header = &table->header;
    struct text text;
    table->wanted = *wanted;
    if (!input_read(pool, pool->session->file, &limits, &text) ||
        !encoding_decode(pool, wanted->names, wanted->count, &text) ||
        !rows_open(pool, &header->row, &text) || !header_find(pool, wanted, header) ||
        !rows_open(pool, &table->rows, &text) || !decimals_open(pool, &table->decimals, header)) {
        return false;
    }
    if (wanted->labels == 0) {
        rows_seek(&table->rows, header->sample.line != 0 ? header->sample : header->row.next,
                  header->separator);
        rows_next(&table->rows);
        return timeline_start(pool, &table->timeline, &table->wanted, &table->rows);
    }
    return true;
}

/* Whether the row begins with a word such as "Total". */
static bool is_summary(const struct rows *rows)
{
    for (size_t i = 0; isalpha((unsigned char)*rows->cells[0]) && i < COUNT_OF(summary_words);
         i++) {
        if (unicode_same_name(rows->cells[0], summary_words[i])) {
            return true;
        }
    }
    return false;
}

/* Whether a row without a date is something other than a record with a mistake in it. */
static bool is_note(const struct table *table)
{
    const struct rows *rows = &table->rows;
    if (table->timeline.layout.found) {
        return !isdigit((unsigned char)*rows_cell(rows, table->timeline.layout.date_column)) ||
               rows->filled == 1;
    }
    if (table->header.row.filled == 1) {
        return rows->cells[0][0] == '#' && rows->cells[0][1] == ' ';
    }
    if (row_has_figures(rows)) {
        return table->in_body && is_summary(rows);
    }
    /* A full row of text is a record with a bad or missing value, unless it can be the units. */
    const char *last = wanted_cell(table, table->wanted.count - 1);
    return rows->count < table->header.row.filled || rows->filled == 1 ||
           (!table->in_body && !number_is_failure(last));
}

static bool grow(struct table *table)
{
    struct pool *pool = &table->pool;
    table->capacity += table->capacity / 2 + 64;
    table->numbers = pool_resize(pool, table->numbers, table->capacity,
                                 numbers_per_record(table) * sizeof *table->numbers);
    if (table->numbers == NULL) {
        return false;
    }
    table->lines = pool_resize(pool, table->lines, table->capacity, sizeof *table->lines);
    if (table->lines == NULL || table->wanted.labels == 0) {
        return table->lines != NULL;
    }
    table->groups = pool_resize(pool, table->groups, table->capacity, sizeof *table->groups);
    return table->groups != NULL;
}

static bool store_label(struct table *table, const char *label)
{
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

/* Stores the current row, or drops it if a value is missing. `date` is NULL if it has none. */
static bool store_record(struct table *table, const struct date *date)
{
    const struct wanted *wanted = &table->wanted;
    const size_t line = table->rows.place.line;
    if (table->records == table->capacity && !grow(table)) {
        return false;
    }
    double *numbers = table->numbers + table->records * numbers_per_record(table);
    bool complete = true;
    for (size_t i = 0; i < wanted->count; i++) {
        if (number_is_missing(wanted_cell(table, i))) {
            complete = false;
        } else if (i >= wanted->labels &&
                   !decimals_read(&table->decimals, &table->rows, table->header.columns[i],
                                  &numbers[i - wanted->labels])) {
            return false;
        }
    }
    if (!complete) {
        count_row(&table->dropped, line);
        return true;
    }
    if (wanted->labels > 0 && !store_label(table, wanted_cell(table, 0))) {
        return false;
    }
    if (table->rows.count < table->header.row.filled) {
        count_row(&table->short_rows, line);
    }
    if (date != NULL && !timeline_add(&table->timeline, &table->rows, date)) {
        return false;
    }
    table->lines[table->records++] = (uint32_t)line;
    return true;
}

static bool take_row(struct table *table)
{
    struct session *session = table->pool.session;
    const struct rows *rows = &table->rows;
    const struct rows *names = &table->header.row;
    const struct timeline *timeline = &table->timeline;
    struct date date;
    if (header_is_repeated(&table->header, rows)) {
        table->in_body = false;
        table->stray_line = 0;
        return true;
    }
    const bool dated = timeline->layout.found && timeline_read(timeline, rows, &date);
    if (!dated && is_note(table)) {
        count_row(&table->notes, rows->place.line);
        if (table->in_body && table->stray_line == 0 && rows->cells[0][0] != '#') {
            table->stray_line = rows->place.line;
        }
        return true;
    }
    if (table->stray_line != 0) {
        return REFUSE(session, "line %zu: a row %s stands among the data; mend or remove it",
                      table->stray_line,
                      timeline->layout.found ? "without a date" : "of text or totals");
    }
    if (rows->count > names->count && rows->filled > names->filled) {
        return REFUSE(session,
                      "line %zu has %zu cells, but the header has %zu; put quotes round any value "
                      "that holds a '%c'",
                      rows->place.line, rows->filled, names->filled, table->header.separator);
    }
    if (timeline->layout.found && !dated) {
        return timeline_refuse(timeline, rows);
    }
    table->in_body = true;
    return store_record(table, dated ? &date : NULL);
}

static void warn_of(struct table *table, const struct tally *tally, const char *action,
                    const char *reason)
{
    if (tally->count > 0) {
        WARN(table->pool.session, "%s %zu row%s %s (%son line %zu)", action, tally->count,
             plural(tally->count), reason, tally->count > 1 ? "first " : "", tally->line);
    }
}

bool table_read_records(struct table *table)
{
    struct rows *rows = &table->rows;
    rows_seek(rows, table->header.row.next, table->header.separator);
    for (size_t count = 1; rows_next(rows); count++) {
        if (!take_row(table)) {
            return false;
        }
        if (count % PROGRESS_ROWS == 0) {
            progress_show(NULL, "reading the file",
                          (double)rows->next.offset / (double)rows->text.size);
        }
    }
    if (!rows_check(table->pool.session, rows)) {
        return false;
    }
    pool_drop(&table->pool, rows->text.data);
    warn_of(table, &table->notes, "skipped", "of notes, units or totals");
    warn_of(table, &table->dropped, "dropped", "with a missing value");
    warn_of(table, &table->short_rows, "kept", "with fewer cells than the header");
    return table->records > 0 ||
           REFUSE(table->pool.session, "no data below the header on line %zu%s",
                  table->header.row.place.line,
                  table->dropped.count > 0 ? ": every row lacks a value in a chosen column" : "");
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
    rows_close(&table->header.row);
    rows_close(&table->rows);
    rows_close(&table->decimals.scout);
    pool_free(&table->pool);
    table->pool.session->file = NULL;
}
