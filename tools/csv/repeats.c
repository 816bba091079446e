/* Takes one row that shares its time as the model, and reads the first few such times again. Some
 * columns tell the rows apart if nearly each time has exactly one row that is like the model in
 * them. The sides and the venues of trades do not, and neither do their numbers. */
#include "csv/history.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum {
    SAMPLED_TIMES = 40,
    ENOUGH_TIMES = 20, /* Fewer may be chance, unless they are half of all the times. */
    SET_COLUMNS = 64,  /* A set of columns is the bits of a word. Those beyond are not examined. */
    SHORTEST_DAY = 23  /* In hours. */
};

struct sample {
    struct table *table;
    const struct history *history;
    size_t times;
    struct {
        size_t first;
        size_t end;
    } rows[SAMPLED_TIMES];
    struct row model;
    uint64_t *differences; /* For each record, the columns in which it is unlike the model. */
};

static uint64_t only(size_t column)
{
    return (uint64_t)1 << column;
}

/* Counts the repeats, and keeps the first times that have any. True if they are more than chance.
 */
static bool find_repeats(struct history *history, struct sample *sample)
{
    size_t times = 0;
    size_t shared = 0;
    for (size_t first = 0, end = 0; first < history->rows; first = end) {
        const double time = history->times[history_record(history, first)];
        size_t complete = 0;
        for (; end < history->rows && history->times[history_record(history, end)] == time; end++) {
            const size_t record = history_record(history, end);
            if (table_is_complete(sample->table, record) && complete++ > 0) {
                tally_add(&history->repeats, table_line(sample->table, record));
            }
        }
        times += complete > 0;
        shared += complete > 1;
        if (complete > 1 && sample->times < SAMPLED_TIMES) {
            sample->rows[sample->times].first = first;
            sample->rows[sample->times++].end = end;
        }
    }
    return shared >= ENOUGH_TIMES || (shared > 1 && 2 * shared >= times);
}

/* Takes the first row of sampled time `index` as the model. */
static void compare_with_model(struct sample *sample, size_t index)
{
    struct table *table = sample->table;
    const struct history *history = sample->history;
    const struct row *row = &table->rows.row;
    size_t records = 0;
    for (size_t i = 0; i < sample->rows[sample->times - 1].end; i++) {
        records = larger(records, history_record(history, i) + 1);
    }
    table_revisit(table, history_record(history, sample->rows[index].first));
    sample->model = row_copy(&table->pool, row, 0);
    sample->differences = pool_take(&table->pool, records, sizeof *sample->differences);
    for (size_t record = 0; record < records; record++) {
        table_revisit(table, record);
        sample->differences[record] = 0;
        for (size_t column = 0; column < sample->model.count && column < SET_COLUMNS; column++) {
            if (strcmp(row_cell(row, column), sample->model.cells[column]) != 0) {
                sample->differences[record] |= only(column);
            }
        }
    }
}

/* Counts the rows of sampled time `index` that are like the model in these columns. */
static size_t count_alike(const struct sample *sample, size_t index, uint64_t columns)
{
    size_t alike = 0;
    for (size_t row = sample->rows[index].first; row < sample->rows[index].end; row++) {
        alike += (sample->differences[history_record(sample->history, row)] & columns) == 0;
    }
    return alike;
}

/* Counts the times that have `least` such rows or more. */
static size_t count_times(const struct sample *sample, uint64_t columns, size_t least)
{
    size_t times = 0;
    for (size_t i = 0; i < sample->times; i++) {
        times += count_alike(sample, i, columns) >= least;
    }
    return times;
}

/* The last time may be cut short, and one in ten may be faulty. */
static bool recur(const struct sample *sample, uint64_t columns)
{
    const size_t times = count_times(sample, columns, 1);
    return times > 1 && times + 1 + sample->times / 10 >= sample->times;
}

static bool tell_apart(const struct sample *sample, uint64_t columns)
{
    return recur(sample, columns) && count_times(sample, columns, 2) <= sample->times / 10;
}

/* Whether a column has as many values on some date as a day has hours. */
static bool may_count_hours(const struct sample *sample, size_t column)
{
    const struct history *history = sample->history;
    for (size_t i = 0; i < sample->times; i++) {
        const size_t record = history_record(history, sample->rows[i].first);
        const size_t alike = count_alike(sample, i, only(column));
        if (!history_is_midnight(history, record)) {
            return false;
        }
        if (alike > 0 && count_alike(sample, i, 0) >= SHORTEST_DAY * alike) {
            return true;
        }
    }
    return false;
}

/* Whether the model's cell is a name, as DK1 is, but neither 00 - 01 nor HE01. */
static bool is_text(const struct sample *sample, size_t column)
{
    const char *cell = sample->model.cells[column];
    if (strpbrk(cell, "0123456789") == NULL ||
        column == sample->table->timeline.layout.instrument_column) {
        return true;
    }
    bool has_letter = false;
    for (const char *at = cell; *at != '\0'; at++) {
        has_letter |= isalpha((unsigned char)*at) != 0;
    }
    return has_letter && !cell_is_figure(cell) && !may_count_hours(sample, column);
}

/* Leaves out each of `spare`, from the right, that the others can do without. */
static uint64_t reduce(const struct sample *sample, uint64_t columns, uint64_t spare)
{
    for (size_t column = SET_COLUMNS; column-- > 0;) {
        if ((spare & only(column)) != 0 && tell_apart(sample, columns & ~only(column))) {
            columns &= ~only(column);
        }
    }
    return columns;
}

static _Noreturn void refuse_series(const struct sample *sample, uint64_t columns)
{
    struct pool *pool = &sample->table->pool;
    const char *const *names = sample->table->header.names.cells;
    const char *flags = "";
    for (size_t column = 0; column < SET_COLUMNS; column++) {
        if ((columns & only(column)) != 0) {
            const char *flag =
                selection_write_filter(pool, names[column], sample->model.cells[column]);
            flags = pool_text(pool, "%s %s", flags, flag);
        }
    }
    REFUSE(pool->session,
           "line %zu repeats a date, and the file holds several series; choose one, as with%s",
           sample->history->repeats.line, flags);
}

/* The columns, other than those of the values, whose cell in the model is at nearly every time. */
static uint64_t find_recurring(const struct sample *sample)
{
    const struct table *table = sample->table;
    uint64_t columns = 0;
    for (size_t column = 0; column < table->header.names.count && column < SET_COLUMNS; column++) {
        if (*row_cell(&sample->model, column) != '\0' &&
            !selection_has(&table->selection, column) && recur(sample, only(column))) {
            columns |= only(column);
        }
    }
    return columns;
}

size_t repeats_examine(struct table *table, struct history *history)
{
    struct sample sample = {.table = table, .history = history};
    if (!find_repeats(history, &sample)) {
        return NO_COLUMN;
    }
    compare_with_model(&sample, 0);
    if (!tell_apart(&sample, find_recurring(&sample))) { /* The very first row may be an odd one. */
        compare_with_model(&sample, sample.times / 2);
    }
    uint64_t columns = find_recurring(&sample);
    if (!tell_apart(&sample, columns)) {
        return NO_COLUMN;
    }
    uint64_t texts = 0;
    for (size_t column = 0; column < SET_COLUMNS; column++) {
        if ((columns & only(column)) != 0 && is_text(&sample, column)) {
            texts |= only(column);
        }
    }
    columns = reduce(&sample, reduce(&sample, columns, ~texts), texts);
    if ((columns & texts) != 0) {
        refuse_series(&sample, columns & texts);
    }
    for (size_t column = 0; column < SET_COLUMNS; column++) {
        if (columns == only(column)) {
            return column;
        }
    }
    return NO_COLUMN;
}

const double *repeats_read_periods(struct table *table, size_t period_column)
{
    double *periods = pool_take(&table->pool, table->records, sizeof *periods);
    for (size_t record = 0; record < table->records; record++) {
        table_revisit(table, record);
        const char *cell = row_cell(&table->rows.row, period_column);
        periods[record] = (double)strtoull(cell + strcspn(cell, "0123456789"), NULL, 10);
    }
    return periods;
}
