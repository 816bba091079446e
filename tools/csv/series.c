/* Puts a table's records oldest first, checks them, and hands them to the library. */
#include "csv/series.h"

#include <string.h>

#include "csv/table.h"

const char *transform_name(siglq_transform transform)
{
    static const char *const names[] = {[SIGLQ_TRANSFORM_DIFFERENCE] = "difference",
                                        [SIGLQ_TRANSFORM_RELATIVE] = "relative",
                                        [SIGLQ_TRANSFORM_LOG] = "log"};
    return (size_t)transform < COUNT_OF(names) ? names[transform] : NULL;
}

/* Splits the list of columns into the cells of `names`. A malformed list has none. */
static bool split_names(struct pool *pool, const char *list, struct rows *names)
{
    const struct text text = {pool_take(pool, strlen(list) + 1, 1), strlen(list)};
    if (!rows_open(pool, names, &text)) {
        return false;
    }
    memcpy(text.data, list, text.size + 1);
    rows_seek(names, (struct place){.line = 1}, ',');
    rows_next(names);
    return true;
}

void series_name_column(struct session *session, const struct series *series, size_t noise,
                        char *name, size_t size)
{
    struct pool pool = {.session = session};
    struct rows names = {0};
    snprintf(name, size, "%s",
             split_names(&pool, series->columns, &names) ? rows_cell(&names, noise) : "");
    rows_close(&names);
    pool_free(&pool);
}

static bool check_names(struct session *session, const struct rows *names, size_t noises)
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

static bool check_records(const struct table *table, const struct series *series)
{
    struct session *session = table->pool.session;
    const size_t noises = table->wanted.count;
    if (table->records <= series->window) {
        return REFUSE(session, "--window %zu needs more than %zu rows of data, but there %s %zu",
                      series->window, series->window, table->records == 1 ? "is" : "are",
                      table->records);
    }
    for (size_t i = 0; i < table->records * noises; i++) {
        if (series->transform != SIGLQ_TRANSFORM_DIFFERENCE && table->numbers[i] <= 0) {
            return REFUSE(session,
                          "line %zu: column \"%.60s\" is %g, but the %s transform needs positive "
                          "prices; use --transform difference",
                          (size_t)table->lines[i / noises], table->wanted.names[i % noises],
                          table->numbers[i], transform_name(series->transform));
        }
    }
    return true;
}

static bool put_oldest_first(struct table *table)
{
    const size_t noises = table->wanted.count;
    bool newest_first = false;
    if (!timeline_judge(&table->timeline, &newest_first)) {
        return false;
    }
    for (size_t row = 0; newest_first && row < table->records / 2; row++) {
        double *upper = table->numbers + row * noises;
        double *lower = table->numbers + (table->records - 1 - row) * noises;
        for (size_t i = 0; i < noises; i++) {
            const double value = upper[i];
            upper[i] = lower[i];
            lower[i] = value;
        }
    }
    return true;
}

siglq_driver *series_read(struct session *session, const struct series *series, size_t noises,
                          double horizon)
{
    siglq_driver *driver = NULL;
    struct rows names = {0};
    struct table table;
    table_start(session, series->path, &table);
    if (split_names(&table.pool, series->columns, &names) && check_names(session, &names, noises) &&
        table_read_header(&table, &(struct wanted){.names = names.cells, .count = noises}) &&
        table_read_records(&table) && check_records(&table, series) && put_oldest_first(&table)) {
        session_check(session, NULL,
                      siglq_driver_create_series(session->context, noises, horizon, table.records,
                                                 table.numbers, series->window, series->stride,
                                                 series->transform, &driver));
    }
    rows_close(&names);
    table_close(&table);
    return driver;
}
