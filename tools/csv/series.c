/* Selects a table's columns and rows, puts its records in order of time, and has them cut. */
#include "csv/series.h"

#include <string.h>

#include "csv/history.h"

static bool check_names(struct session *session, const struct row *names,
                        const struct observation *observation)
{
    char needed[OBSERVATION_TEXT_SIZE];
    for (size_t i = 0; i < names->count; i++) {
        if (names->cells[i][0] == '\0') {
            return REFUSE(session, "name %zu of --columns is empty", i + 1);
        }
    }
    observation_count(observation, needed);
    return names->count == observation->noises ||
           REFUSE(session, "--columns names %zu column%s, but the problem has %s", names->count,
                  plural(names->count), needed);
}

/* The columns of numbers: those of --columns, or else the control's, or else the problem's. */
static bool name_numbers(struct pool *pool, const struct series *series,
                         const struct observation *observation, struct selection *selection)
{
    const char *const *names = observation->fitted_labels;
    struct row given;
    if (series->columns != NULL) {
        if (!row_from_list(pool, series->columns, &given) ||
            !check_names(pool->session, &given, observation)) {
            return false;
        }
        names = given.cells;
    } else if (series->no_header || (names == NULL && observation->names == NULL)) {
        return REFUSE(pool->session, "--series needs --columns NAME[,NAME...]");
    } else {
        names = names != NULL ? names : observation->names;
        selection->other_names = observation->names;
        selection->implied = true;
    }
    memcpy(selection->names + selection->labels, names, observation->noises * sizeof *names);
    return true;
}

/* The columns of text: that of each --where, and then that of --time. */
static bool name_labels(struct pool *pool, const struct series *series, struct selection *selection)
{
    const char **texts = pool_take(pool, series->filter_count, sizeof *texts);
    for (size_t i = 0; i < series->filter_count; i++) {
        const size_t length = strcspn(series->filters[i], "=");
        char *name = pool_take(pool, length + 1, 1);
        if (name == NULL) {
            return false;
        }
        snprintf(name, length + 1, "%s", series->filters[i]);
        selection->names[i] = name;
        texts[i] = series->filters[i] + length + 1;
    }
    selection->texts = texts;
    if (series->time != NULL) {
        selection->names[series->filter_count] = series->time;
    }
    return true;
}

static bool list_codes(struct pool *pool, const char *missing, struct selection *selection)
{
    if (missing == NULL) {
        return true;
    }
    return row_from_list(pool, missing, &selection->missing) &&
           (selection->missing.count > 0 ||
            REFUSE(pool->session, "--missing must be a list of codes, not \"%.60s\"", missing));
}

static bool read_table(struct table *table, const struct series *series,
                       const struct observation *observation)
{
    struct pool *pool = &table->pool;
    const size_t labels = series->filter_count + (series->time != NULL);
    struct selection selection = {.count = labels + observation->noises,
                                  .labels = labels,
                                  .filters = series->filter_count,
                                  .numbered = series->no_header,
                                  .sort = series->sort};
    selection.names = pool_take(pool, selection.count, sizeof *selection.names);
    return selection.names != NULL && name_labels(pool, series, &selection) &&
           name_numbers(pool, series, observation, &selection) &&
           list_codes(pool, series->missing, &selection) && table_read_header(table, &selection) &&
           table_read_records(table);
}

/* Columns without a header have no labels. */
static bool keep_labels(const struct table *table, struct pool *keeper, const char *const **labels)
{
    const struct selection *selection = &table->selection;
    const struct row names = {.cells = selection->names + selection->labels,
                              .count = table_width(table)};
    struct row copy = {0};
    if (labels == NULL || selection->numbered) {
        return true;
    }
    const bool copied = row_copy(keeper, &names, 0, &copy);
    *labels = copy.cells;
    return copied;
}

siglq_driver *series_read(struct session *session, const struct series *series,
                          const struct observation *observation, double horizon,
                          struct pool *keeper, const char *const **labels)
{
    siglq_driver *driver = NULL;
    struct history history;
    struct table table;
    table_start(session, series->path, &table);
    if (read_table(&table, series, observation) && observation_check(observation, &table) &&
        history_from_table(&table, &history) && keep_labels(&table, keeper, labels)) {
        pool_drop(&table.pool, table.source.input.held);
        driver = cutting_run(&table, &history, series, observation, horizon);
    }
    table_close(&table);
    return driver;
}
