/* Reads a table, puts its records in order of time, cuts them up and hands them to the library. */
#include "csv/series.h"

#include <string.h>

#include "csv/codes.h"
#include "csv/pace.h"
#include "csv/pieces.h"
#include "csv/table.h"

void series_name_column(struct session *session, const struct series *series, size_t noise,
                        char *name, size_t size)
{
    struct pool pool = {.session = session};
    struct row names;
    snprintf(name, size, "%s",
             row_from_list(&pool, series->columns, &names) ? row_cell(&names, noise) : "");
    pool_free(&pool);
}

static bool check_names(struct session *session, const struct row *names, size_t noises)
{
    for (size_t i = 0; i < names->count; i++) {
        if (names->cells[i][0] == '\0') {
            return REFUSE(session, "name %zu of --columns is empty", i + 1);
        }
    }
    return names->count == noises ||
           REFUSE(session, "--columns names %zu column%s, but the problem has %zu noise%s",
                  names->count, plural(names->count), noises, plural(noises));
}

/* Puts the column of --where before the others, as their label. */
static bool add_filter(struct pool *pool, const char *where, const struct row *names,
                       struct selection *selection)
{
    const size_t length = strcspn(where, "=");
    char *name = pool_take(pool, length + 1, 1);
    struct row all;
    if (!row_copy(pool, names, 1, &all)) {
        return false;
    }
    memcpy(name, where, length);
    name[length] = '\0';
    all.cells[0] = name;
    selection->names = all.cells;
    selection->count = all.count;
    selection->labels = 1;
    selection->only = where + length + 1;
    return true;
}

static bool read_table(struct table *table, const struct series *series, size_t noises)
{
    struct pool *pool = &table->pool;
    struct row names;
    if (!row_from_list(pool, series->columns, &names) ||
        !check_names(pool->session, &names, noises)) {
        return false;
    }
    struct selection selection = {
        .names = names.cells, .count = noises, .numbered = series->no_header};
    if (series->missing != NULL &&
        !(row_from_list(pool, series->missing, &selection.missing) &&
          (selection.missing.count > 0 ||
           REFUSE(pool->session, "--missing must be a list of codes, not \"%.60s\"",
                  series->missing)))) {
        return false;
    }
    return (series->where == NULL || add_filter(pool, series->where, &names, &selection)) &&
           table_read_header(table, &selection) && table_read_records(table);
}

static bool cut(struct history *history, const struct schedule *schedule, struct windows *windows)
{
    if (!pieces_cut(history, schedule->max_gap)) {
        return false;
    }
    if (schedule->every > 0) {
        pace_check_resampling(history, schedule);
        return pieces_resample(history, schedule->every) &&
               windows_find(history, schedule, windows);
    }
    if (!windows_find(history, schedule, windows)) {
        return false;
    }
    pace_check_windows(history, schedule, windows);
    return true;
}

siglq_driver *series_read(struct session *session, const struct series *series,
                          const struct observation *observation, double horizon)
{
    const struct schedule *schedule = &series->schedule;
    siglq_driver *driver = NULL;
    struct history history;
    struct windows windows;
    struct table table;
    table_start(session, series->path, &table);
    if (read_table(&table, series, observation->noises)) {
        codes_check(&table);
        if (observation_check(observation, &table) &&
            history_from_table(&table, schedule, observation, &history) &&
            cut(&history, schedule, &windows)) {
            pool_drop(&table.pool, history.times); /* Before the library copies the values. */
            session_check(session, NULL,
                          siglq_driver_create_windows(
                              session->context, observation->noises, horizon, history.rows,
                              history.values, observation->transforms, observation->lookback,
                              schedule->window, windows.count, windows.starts, &driver));
        }
    }
    table_close(&table);
    return driver;
}
