/* Keeps the numbers of each record, with its label and its line, and nothing else of the file. */
#include "csv/table.h"

#include <jansson.h>
#include <math.h>
#include <string.h>

#include "unicode.h"

enum {
    BYTES_PER_LABEL = 160
};

void records_start(struct table *table)
{
    const struct header *header = &table->header;
    const struct row *missing = &table->selection.missing;
    table->spellings = pool_take(&table->pool, header->names.count, sizeof *table->spellings);
    memset(table->spellings, 0, header->names.count * sizeof *table->spellings);
    rows_open(&table->pool, &table->scout, &table->input);
    rows_seek(&table->scout, header->body, header->dialect);
    table->codes = pool_take(&table->pool, missing->count, sizeof *table->codes);
    for (size_t i = 0; i < missing->count; i++) {
        if (!number_read(missing->cells[i], MARK_POINT, &table->codes[i]) &&
            !number_read(missing->cells[i], MARK_COMMA, &table->codes[i])) {
            table->codes[i] = (double)NAN;
        }
    }
}

static uint32_t rank_label(struct table *table, const char *label)
{
    if (table->labels == NULL) {
        table->labels = json_object();
    }
    const json_t *known = json_object_get(table->labels, label);
    if (known != NULL) {
        return (uint32_t)json_integer_value(known);
    }
    const uint32_t rank = (uint32_t)json_object_size(table->labels);
    pool_check_room(&table->pool, (double)rank * BYTES_PER_LABEL);
    if (json_object_set_new_nocheck(table->labels, label, json_integer(rank)) != 0) {
        GIVE_UP(table->pool.session, "out of memory");
    }
    return rank;
}

static void store_line(struct table *table, size_t record, size_t line)
{
    const size_t count = table->run_count;
    if (count == 0 ||
        line - table->runs[count - 1].line != record - table->runs[count - 1].record) {
        table->runs = pool_grow(&table->pool, table->runs, count, sizeof *table->runs);
        table->runs[table->run_count++] = (struct line_run){(uint32_t)record, (uint32_t)line};
    }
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

void records_add(struct table *table, const struct date *date)
{
    const struct selection *selection = &table->selection;
    const struct row *row = &table->rows.row;
    const size_t width = table_width(table);
    table->numbers =
        pool_grow(&table->pool, table->numbers, table->records, width * sizeof *table->numbers);
    double *numbers = table->numbers + table->records * width;
    bool complete = !selection->grouped || !is_missing(table, selected_cell(table, 0));
    for (size_t i = 0; i < width; i++) {
        const size_t column = selection->columns[selection->labels + i];
        numbers[i] =
            is_missing(table, row_cell(row, column)) ? (double)NAN : decimal_read(table, column);
        complete = complete && !isnan(numbers[i]) && !is_code(table, numbers[i]);
    }
    if (!complete) {
        tally_add(&table->dropped, row->place.line);
        if (date == NULL || !timeline_counts_rows(&table->timeline, date)) {
            return;
        }
        for (size_t i = 0; i < width; i++) {
            numbers[i] = (double)NAN;
        }
    } else if (row->count < table->header.names.filled) {
        tally_add(&table->short_rows, row->place.line);
    }
    if (selection->grouped) {
        table->groups =
            pool_grow(&table->pool, table->groups, table->records, sizeof *table->groups);
        table->groups[table->records] = rank_label(table, selected_cell(table, 0));
    }
    if (date != NULL) {
        timeline_add(&table->timeline, row, date, complete);
    }
    store_line(table, table->records++, row->place.line);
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
