/* Gives each record its time, and puts the oldest first. */
#include "csv/history.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Takes back the hours that were added where the clocks seemed to be set back. */
static void keep_wall_times(struct history *history)
{
    for (size_t row = 0; row < history->rows; row++) {
        history->times[row] += history->zones[row];
    }
    history->zones = NULL;
}

static bool has_only_dates(const struct history *history)
{
    size_t row = 0;
    while (row < history->rows && history_is_midnight(history, row)) {
        row++;
    }
    return row == history->rows;
}

/* What decides the place of a record. Ties keep their order, which is reversed with the file's. */
struct ranking {
    const double *times;
    const double *periods; /* NULL, or the number of each record within its date. */
    int direction;
};

static int compare_numbers(double left, double right)
{
    return (left > right) - (left < right);
}

static int compare_records(const void *left, const void *right, void *data)
{
    const struct ranking *ranking = data;
    const uint32_t a = *(const uint32_t *)left;
    const uint32_t b = *(const uint32_t *)right;
    int order = compare_numbers(ranking->times[a], ranking->times[b]);
    if (order == 0 && ranking->periods != NULL) {
        order = compare_numbers(ranking->periods[a], ranking->periods[b]);
    }
    return order != 0 ? order : ranking->direction * compare_numbers(a, b);
}

static void sort(struct history *history, struct ranking ranking)
{
    qsort_r(history->records, history->rows, sizeof *history->records, compare_records, &ranking);
}

/* Replaces an array with `width` numbers for each record by one with them for each row. */
static void arrange(struct pool *pool, const struct history *history, size_t width, double **array)
{
    if (*array == NULL) {
        return;
    }
    double *arranged = pool_take(pool, history->rows, width * sizeof *arranged);
    for (size_t row = 0; row < history->rows; row++) {
        memcpy(arranged + row * width, *array + history->records[row] * width,
               width * sizeof *arranged);
    }
    pool_drop(pool, *array);
    *array = arranged;
}

static void put_in_order(struct table *table, const struct verdict *verdict,
                         struct history *history)
{
    struct pool *pool = &table->pool;
    const bool disordered = verdict->disorder_line != 0;
    const bool moves = disordered || verdict->newest_first || table->selection.sort;
    struct ranking ranking = {history->times, NULL, verdict->newest_first ? -1 : 1};
    if (moves) {
        history->records = pool_take(pool, history->rows, sizeof *history->records);
        for (size_t row = 0; row < history->rows; row++) {
            history->records[row] =
                (uint32_t)(verdict->newest_first ? history->rows - 1 - row : row);
        }
    }
    if (disordered) {
        sort(history, ranking);
    }
    const bool may_repeat = disordered || verdict->reading->repeat_line != 0;
    const size_t period_column = may_repeat ? repeats_examine(table, history) : NO_COLUMN;
    if (disordered && !table->selection.sort) {
        REFUSE(pool->session,
               "line %zu: the date in column \"%.60s\" is out of order; give --sort, or "
               "choose one series of several with --where COLUMN=TEXT",
               verdict->disorder_line, timeline_name(&table->timeline));
    }
    /* Dates that fall or are shuffled do not tell the order of the rows within each. */
    if (moves && period_column != NO_COLUMN) {
        ranking.periods = repeats_read_periods(table, period_column);
        sort(history, ranking);
    }
    if (moves) {
        arrange(pool, history, table_width(table), &history->values);
        arrange(pool, history, 1, &history->times);
        arrange(pool, history, 1, &history->zones);
    }
}

void history_from_table(struct table *table, struct history *history)
{
    const struct layout *layout = &table->timeline.layout;
    const struct verdict verdict = verdict_reach(&table->timeline);
    *history = (struct history){.rows = table->records, .values = table->numbers};
    if (verdict.reading == NULL) {
        return;
    }
    history->dated = true;
    history->ambiguous = verdict.ambiguous;
    history->times = verdict.reading->times;
    history->zones = verdict.reading->zones;
    /* Only rows in order, with times of day, can show the end of summer time. */
    if (verdict.reading->set_back_line != 0 &&
        (verdict.disorder_line != 0 || has_only_dates(history))) {
        keep_wall_times(history);
    } else if (verdict.reading->set_back_line != 0) {
        session_warn(table->pool.session, "clock_change",
                     "line %zu: column \"%.60s\" repeats an hour, which is taken as the end of "
                     "summer time; the rows keep their order",
                     verdict.reading->set_back_line, timeline_name(&table->timeline));
    }
    const enum unit unit = layout->numeric
                               ? units_convert(layout->counting, history->times, history->rows)
                               : UNIT_KNOWN;
    put_in_order(table, &verdict, history);
    history->unit_known = unit == UNIT_KNOWN;
    if (unit == UNIT_NONE) {
        history->times = NULL;
        history->zones = NULL;
    }
}
