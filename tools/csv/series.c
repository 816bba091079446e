/* Selects a table's columns and rows, puts its records in order of time, and has them cut. */
#include "csv/series.h"

#include <string.h>

#include "csv/history.h"

static const char *const *list_columns(struct pool *pool, const char *list,
                                       const struct observation *observation)
{
    const struct row names = row_from_list(pool, list);
    for (size_t i = 0; i < names.count; i++) {
        if (names.cells[i][0] == '\0') {
            REFUSE(pool->session, "name %zu of --columns is empty", i + 1);
        }
    }
    if (names.count != observation->columns) {
        REFUSE(pool->session, "--columns names %zu column%s, but the problem has %s", names.count,
               plural(names.count), observation_count(pool, observation));
    }
    return names.cells;
}

/* The columns of numbers: those of --columns, or else the control's, or else the problem's. */
static void name_numbers(struct pool *pool, const struct series *series,
                         const struct observation *observation, struct selection *selection)
{
    const char *const *names =
        observation->fitted_labels != NULL ? observation->fitted_labels : observation->names;
    if (series->columns != NULL) {
        names = list_columns(pool, series->columns, observation);
    } else if (series->no_header || names == NULL) {
        REFUSE(pool->session, "--series needs --columns NAME[,NAME...]");
    } else {
        selection->other_names = observation->names;
        selection->implied = true;
    }
    memcpy(selection->names + selection->labels, names, observation->columns * sizeof *names);
}

/* The columns of text are that of each --where, and then that of --time. */
static struct selection make_selection(struct pool *pool, const struct series *series,
                                       const struct observation *observation)
{
    const size_t labels = series->filter_count + (series->time != NULL);
    const char **texts = pool_take(pool, series->filter_count, sizeof *texts);
    struct selection selection = {.count = labels + observation->columns,
                                  .labels = labels,
                                  .filters = series->filter_count,
                                  .texts = texts,
                                  .numbered = series->no_header,
                                  .sort = series->sort};
    selection.names = pool_take(pool, selection.count, sizeof *selection.names);
    for (size_t i = 0; i < series->filter_count; i++) {
        const size_t length = strcspn(series->filters[i], "=");
        selection.names[i] = pool_text(pool, "%.*s", (int)length, series->filters[i]);
        texts[i] = series->filters[i] + length + 1;
    }
    if (series->time != NULL) {
        selection.names[series->filter_count] = series->time;
    }
    name_numbers(pool, series, observation, &selection);
    if (series->missing != NULL) {
        selection.missing = row_from_list(pool, series->missing);
        if (selection.missing.count == 0) {
            REFUSE(pool->session, "--missing must be a list of codes, not \"%.60s\"",
                   series->missing);
        }
    }
    return selection;
}

static void read_series(void *data)
{
    struct cutting *cutting = data;
    struct table *table = &cutting->table;
    table->selection = make_selection(&table->pool, cutting->series, cutting->observation);
    table_read_header(table, cutting->series->path);
    table_read_records(table);
    observation_check(cutting->observation, table);
    history_from_table(table, &cutting->history);
    if (cutting->labels != NULL && !cutting->series->no_header) {
        const struct row names = {.cells = table->selection.names + table->selection.labels,
                                  .count = table_width(table)};
        *cutting->labels = row_copy(cutting->keeper, &names, 0).cells;
    }
    pool_drop(&table->pool, table->input.held);
    cutting_run(cutting);
}

siglq_driver *series_read(struct session *session, const struct series *series,
                          const struct observation *observation, double horizon,
                          struct pool *keeper, const char *const **labels)
{
    struct cutting cutting = {series, observation, horizon,
                              keeper, labels,      .table.pool.session = session};
    session_try(session, read_series, &cutting);
    siglq_windows_free(cutting.windows);
    siglq_calendar_free(cutting.calendar);
    table_close(&cutting.table);
    return cutting.driver;
}
