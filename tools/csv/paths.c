/* Gathers a table's records by path, and checks each path where its lines and id are known. */
#include "csv/paths.h"

#include <ctype.h>
#include <jansson.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "csv/table.h"

/* That of siglq_driver_create_paths(). */
static const double span_tolerance = 1e-6;

/* A file on its way to a driver, and its records, path after path. */
struct batch {
    const char *file;
    const struct observation *observation;
    double horizon;
    struct table table;
    siglq_driver *driver;
    size_t paths;
    size_t *points;
    uint32_t *order; /* The record at each position. */
};

static void read_header(struct table *table, const char *file,
                        const struct observation *observation)
{
    const size_t noises = observation->columns;
    const char **names = pool_take(&table->pool, noises + 2, sizeof *names);
    const char **others = pool_take(&table->pool, noises + 1, sizeof *others);
    names[0] = "path";
    names[1] = "t";
    others[0] = "t";
    for (size_t i = 0; i < noises; i++) {
        names[i + 2] = pool_text(&table->pool, "w%zu", i + 1);
        others[i + 1] = observation->names != NULL ? observation->names[i] : names[i + 2];
    }
    table->selection = (struct selection){
        .names = names, .count = noises + 2, .labels = 1, .grouped = true, .other_names = others};
    table_read_header(table, file);
    const struct row *header = &table->header.names;
    for (size_t column = 0; column < header->filled; column++) {
        const char *name = header->cells[column];
        char *end = NULL;
        if (tolower((unsigned char)name[0]) == 'w' && isdigit((unsigned char)name[1]) &&
            strtoull(name + 1, &end, 10) > noises && *end == '\0' &&
            !selection_has(&table->selection, column)) {
            REFUSE(table->pool.session,
                   "line %zu has a column \"%.60s\", but the problem has only %s",
                   header->place.line, name, observation_count(&table->pool, observation));
        }
    }
}

/* A counting sort, which keeps each path's records in the order of the file. */
static void gather(struct table *table, struct batch *batch)
{
    batch->paths = json_object_size(table->labels);
    batch->points = pool_take(&table->pool, batch->paths, sizeof *batch->points);
    batch->order = pool_take(&table->pool, table->records, sizeof *batch->order);
    size_t *next = pool_take(&table->pool, batch->paths, sizeof *next);
    memset(batch->points, 0, batch->paths * sizeof *batch->points);
    for (size_t record = 0; record < table->records; record++) {
        batch->points[table->groups[record]]++;
    }
    for (size_t path = 0, start = 0; path < batch->paths; start += batch->points[path++]) {
        next[path] = start;
    }
    for (size_t record = 0; record < table->records; record++) {
        batch->order[next[table->groups[record]]++] = (uint32_t)record;
    }
}

/* The time, and then the noises, of a record. */
static const double *sample(const struct table *table, size_t record)
{
    return table->numbers + record * (table->selection.count - 1);
}

/* If every step of every path goes back in time, the file is upside down: turns it over. */
static void put_oldest_first(const struct table *table, struct batch *batch)
{
    uint32_t *order = batch->order;
    if (table->records == batch->paths) {
        return;
    }
    for (size_t i = 1; i < table->records; i++) {
        if (table->groups[order[i]] == table->groups[order[i - 1]] &&
            *sample(table, order[i]) >= *sample(table, order[i - 1])) {
            return;
        }
    }
    session_warn(table->pool.session, "newest_first",
                 "every path has its newest row first, so the rows are read from the bottom up");
    for (size_t low = 0, high = table->records - 1; low < high; low++, high--) {
        const uint32_t record = order[low];
        order[low] = order[high];
        order[high] = record;
    }
    for (size_t low = 0, high = batch->paths - 1; low < high; low++, high--) {
        const size_t points = batch->points[low];
        batch->points[low] = batch->points[high];
        batch->points[high] = points;
    }
}

static void check_path(const struct table *table, const uint32_t *records, size_t points,
                       size_t lookback, double horizon)
{
    struct session *session = table->pool.session;
    const size_t group = table->groups[records[0]];
    if (points < 2) {
        REFUSE(session, "line %zu: path \"%.60s\" has one point, but needs two or more",
               table_line(table, records[0]), table_label(table, group));
    }
    if (lookback > points - 2) {
        REFUSE(session,
               "line %zu: path \"%.60s\" has %zu step%s, too few for --lookback %zu and a "
               "step after it; --lookback %zu would fit",
               table_line(table, records[0]), table_label(table, group), points - 1,
               plural(points - 1), lookback, points - 2);
    }
    for (size_t i = 1; i < points; i++) {
        const double before = *sample(table, records[i - 1]);
        const double time = *sample(table, records[i]);
        if (time <= before) {
            REFUSE(session,
                   "line %zu: the times of path \"%.60s\" do not increase: %.15g follows "
                   "%.15g",
                   table_line(table, records[i]), table_label(table, group), time, before);
        }
    }
    const double start = *sample(table, records[lookback]);
    const double end = *sample(table, records[points - 1]);
    if (fabs(end - start - horizon) > span_tolerance * horizon) {
        REFUSE(session,
               "path \"%.60s\" runs from t = %.15g (line %zu) to %.15g (line %zu), but it "
               "must span the horizon, %.15g%s",
               table_label(table, group), start, table_line(table, records[lookback]), end,
               table_line(table, records[points - 1]), horizon,
               lookback > 0 ? ", after its look-back" : "");
    }
}

static void read_paths(void *data)
{
    struct batch *batch = data;
    struct table *table = &batch->table;
    struct session *session = table->pool.session;
    const struct observation *observation = batch->observation;
    const size_t noises = observation->columns;
    read_header(table, batch->file, observation);
    table_read_records(table);
    observation_check(observation, table);
    pool_drop(&table->pool, table->input.held);
    gather(table, batch);
    put_oldest_first(table, batch);
    for (size_t path = 0, start = 0; path < batch->paths; start += batch->points[path++]) {
        check_path(table, batch->order + start, batch->points[path], observation->lookback,
                   batch->horizon);
    }
    double *times = pool_take(&table->pool, table->records, sizeof *times);
    double *values = pool_take(&table->pool, table->records, noises * sizeof *values);
    for (size_t i = 0; i < table->records; i++) {
        const double *numbers = sample(table, batch->order[i]);
        times[i] = numbers[0];
        memcpy(values + i * noises, numbers + 1, noises * sizeof *values);
    }
    pool_drop(&table->pool, table->numbers);
    if (observation->skipped != SIGLQ_TRANSFORM_DIFFERENCE && values[0] != 0) {
        session_warn(
            session, "other_transform",
            "the paths are taken to be noise already, but start at %g; if they are prices, "
            "give --transform %s, as the control expects",
            values[0], transform_name(observation->skipped));
    }
    session_require(session, siglq_driver_create_observed(session->context, noises, batch->horizon,
                                                          batch->paths, batch->points, times,
                                                          values, observation->transforms,
                                                          observation->lookback, &batch->driver));
}

siglq_driver *paths_read(struct session *session, const char *path,
                         const struct observation *observation, double horizon)
{
    struct batch batch = {path, observation, horizon, .table.pool.session = session};
    session_try(session, read_paths, &batch);
    table_close(&batch.table);
    return batch.driver;
}
