/* Keeps the numbers of each record, with its label and its line, and nothing else of the file. */
#include "csv/table.h"

#include <jansson.h>
#include <math.h>

#include "unicode.h"

enum {
    BYTES_PER_LABEL = 160
};

bool records_start(struct table *table)
{
    const struct row *missing = &table->selection.missing;
    table->codes = pool_take(&table->pool, missing->count, sizeof *table->codes);
    for (size_t i = 0; table->codes != NULL && i < missing->count; i++) {
        if (!number_read(missing->cells[i], MARK_POINT, &table->codes[i]) &&
            !number_read(missing->cells[i], MARK_COMMA, &table->codes[i])) {
            table->codes[i] = (double)NAN;
        }
    }
    return table->codes != NULL;
}

static bool store_label(struct table *table, const char *label)
{
    table->groups = pool_grow(&table->pool, table->groups, table->records, sizeof *table->groups);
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
    table->runs = pool_grow(&table->pool, table->runs, count, sizeof *table->runs);
    if (table->runs != NULL) {
        table->runs[table->run_count++] = (struct line_run){(uint32_t)record, (uint32_t)line};
    }
    return table->runs != NULL;
}

static bool is_missing(const struct table *table, const char *cell)
{
    for (size_t i = 0; i < table->selection.missing.count; i++) {
        if (unicode_same_name(cell, table->selection.missing.cells[i])) {
            return true;
        }
    }
    return number_is_missing(cell);
}

static bool is_code(const struct table *table, double value)
{
    for (size_t i = 0; i < table->selection.missing.count; i++) {
        if (value == table->codes[i]) {
            return true;
        }
    }
    return false;
}

bool records_add(struct table *table, const struct date *date)
{
    const struct selection *selection = &table->selection;
    const struct row *row = &table->rows.row;
    const bool grouped = selection->grouped;
    table->numbers = pool_grow(&table->pool, table->numbers, table->records,
                               table_width(table) * sizeof *table->numbers);
    if (table->numbers == NULL) {
        return false;
    }
    double *numbers = table->numbers + table->records * table_width(table);
    bool complete = !grouped || !is_missing(table, selected_cell(table, 0));
    for (size_t i = selection->labels; i < selection->count; i++) {
        double *number = &numbers[i - selection->labels];
        if (is_missing(table, selected_cell(table, i))) {
            complete = false;
        } else if (decimals_read(&table->decimals, row, table->header.columns[i], number)) {
            complete = complete && !is_code(table, *number);
        } else {
            return false;
        }
    }
    if (!complete) {
        tally_add(&table->dropped, row->place.line);
        if (date == NULL || !timeline_counts_rows(&table->timeline, date)) {
            return true;
        }
        for (size_t i = 0; i < table_width(table); i++) {
            numbers[i] = (double)NAN;
        }
    } else if (row->count < table->header.names.filled) {
        tally_add(&table->short_rows, row->place.line);
    }
    if (grouped && !store_label(table, selected_cell(table, 0))) {
        return false;
    }
    if (date != NULL && !timeline_add(&table->timeline, row, date, complete)) {
        return false;
    }
    return store_line(table, table->records++, row->place.line);
}

size_t table_line(const struct table *table, size_t record)
{
    size_t low = 0;
    for (size_t high = table->run_count; high - low > 1;) {
        const size_t middle = low + (high - low) / 2;
        if (table->runs[middle].record <= record) {
            low = middle;
        } else {
            high = middle;
        }
    }
    return table->runs[low].line + (record - table->runs[low].record);
}

const char *table_label(const struct table *table, size_t group)
{
    void *entry = json_object_iter(table->labels); /* Jansson keeps the order of insertion. */
    for (; group > 0; group--) {
        entry = json_object_iter_next(table->labels, entry);
    }
    return json_object_iter_key(entry);
}
