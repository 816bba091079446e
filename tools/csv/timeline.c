/* Follows the dates under each order of day, month and year at once. An order counts if every date
 * is valid under it and they all run one way. */
#include "csv/timeline.h"

#include <math.h>
#include <string.h>

#include "csv/number.h"

bool timeline_start(struct pool *pool, struct timeline *timeline, const struct wanted *wanted,
                    const struct rows *sample)
{
    timeline->wanted = wanted;
    return layout_find(pool, timeline->header, wanted, sample, &timeline->layout);
}

bool timeline_read(const struct timeline *timeline, const struct rows *rows, struct date *date)
{
    const char *cell = rows_cell(rows, timeline->layout.date_column);
    struct date clock = {0};
    if (timeline->layout.numeric) {
        /* Like the orders of a date, the two decimal marks are tried side by side. */
        *date = (struct date){.seconds = {(double)NAN, (double)NAN, (double)NAN}};
        const bool with_point = number_read(cell, MARK_POINT, &date->seconds[0]);
        const bool with_comma = number_read(cell, MARK_COMMA, &date->seconds[1]);
        return with_point || with_comma;
    }
    if (!date_read(cell, date) ||
        (timeline->layout.clock_column != NO_COLUMN &&
         !date_read(rows_cell(rows, timeline->layout.clock_column), &clock))) {
        return false;
    }
    for (size_t order = 0; order < DATE_ORDERS; order++) {
        date->seconds[order] += clock.seconds[order];
    }
    return true;
}

bool timeline_refuse(const struct timeline *timeline, const struct rows *rows)
{
    struct date date;
    const bool bad_clock = timeline->layout.clock_column != NO_COLUMN &&
                           date_read(rows_cell(rows, timeline->layout.date_column), &date);
    const size_t column = bad_clock ? timeline->layout.clock_column : timeline->layout.date_column;
    return REFUSE(timeline->session, "line %zu: \"%.60s\" in column \"%.60s\" is not a %s",
                  rows->place.line, rows_cell(rows, column), timeline->header->row.cells[column],
                  bad_clock ? "time of day" : "date like the others");
}

static void note_line(size_t *first, bool happens, size_t line)
{
    if (happens && *first == 0) {
        *first = line;
    }
}

/* Series that were pasted side by side drift apart at the first holiday of one of them. */
static bool check_aligned(const struct timeline *timeline, const struct rows *rows)
{
    const char *const *names = timeline->wanted->names;
    const char *first = rows_cell(rows, timeline->layout.date_column);
    for (size_t i = 1; i < timeline->wanted->count; i++) {
        const char *own = rows_cell(rows, timeline->layout.own_dates[i]);
        if (strcmp(own, first) != 0) {
            return REFUSE(
                timeline->session,
                "line %zu: \"%.60s\" is dated \"%.60s\", but \"%.60s\" is dated \"%.60s\"; "
                "align the series on one date column",
                rows->place.line, names[0], first, names[i], own);
        }
    }
    return true;
}

/* A symbol may change with the date, as when a future rolls, but not within one. */
static bool check_instrument(struct timeline *timeline, const struct rows *rows, bool same_date)
{
    const size_t column = timeline->layout.instrument_column;
    const char *instrument = rows_cell(rows, column);
    if (strncmp(instrument, timeline->instrument, INSTRUMENT_SIZE - 1) == 0) {
        return true;
    }
    if (same_date) {
        return REFUSE(
            timeline->session,
            "line %zu: column \"%.60s\" has both \"%.60s\" and \"%.60s\" for one date; keep "
            "one instrument's rows, or give each instrument a column",
            rows->place.line, rows_cell(&timeline->header->row, column), timeline->instrument,
            instrument);
    }
    snprintf(timeline->instrument, INSTRUMENT_SIZE, "%s", instrument);
    return true;
}

bool timeline_add(struct timeline *timeline, const struct rows *rows, const struct date *date)
{
    const size_t line = rows->place.line;
    bool same_date = false;
    for (size_t order = 0; order < DATE_ORDERS; order++) {
        struct reading *reading = &timeline->readings[order];
        double step = timeline->rows > 0 ? date->seconds[order] - reading->previous : (double)NAN;
        if (date->short_year) {
            step = remainder(step, SECONDS_PER_CENTURY);
        }
        note_line(&reading->invalid_line, !isfinite(date->seconds[order]), line);
        note_line(&reading->rising_line, step > 0, line);
        note_line(&reading->falling_line, step < 0, line);
        note_line(&reading->repeated_line, step == 0, line);
        reading->repeats += step == 0;
        same_date |= step == 0;
        reading->previous = date->seconds[order];
    }
    timeline->rows++;
    return check_aligned(timeline, rows) && check_instrument(timeline, rows, same_date);
}

/* The first line that a reading cannot explain, or SIZE_MAX. */
static size_t breaking_line(const struct reading *reading)
{
    size_t line = SIZE_MAX;
    if (reading->rising_line != 0 && reading->falling_line != 0) {
        line = reading->rising_line > reading->falling_line ? reading->rising_line
                                                            : reading->falling_line;
    }
    return reading->invalid_line != 0 && reading->invalid_line < line ? reading->invalid_line
                                                                      : line;
}

static void warn_of_assumptions(const struct timeline *timeline, const struct reading *reading,
                                const char *name)
{
    if (reading->falling_line != 0) {
        WARN(timeline->session,
             "column \"%.60s\" puts the newest row first, so the rows are read from the bottom up",
             name);
    }
    if (reading->repeats > 0 && reading->repeats + 1 == timeline->rows) {
        WARN(timeline->session,
             "column \"%.60s\" never changes, so the first row is taken to be the oldest", name);
    } else if (reading->repeats > 0) {
        WARN(timeline->session,
             "column \"%.60s\" repeats the date above it on %zu row%s (first on line %zu); each "
             "row counts as a step, so remove any that is a duplicate",
             name, reading->repeats, plural(reading->repeats), reading->repeated_line);
    }
}

bool timeline_judge(const struct timeline *timeline, bool *newest_first)
{
    *newest_first = false;
    if (!timeline->layout.found) {
        WARN(timeline->session,
             "no date column was recognised, so the first row is taken to be the oldest");
        return true;
    }
    const char *name = timeline->header->row.cells[timeline->layout.date_column];
    const struct reading *best = &timeline->readings[0];
    bool rises = false;
    bool falls = false;
    for (size_t order = 0; order < DATE_ORDERS; order++) {
        const struct reading *reading = &timeline->readings[order];
        if (breaking_line(reading) > breaking_line(best)) {
            best = reading;
        }
        rises |= breaking_line(reading) == SIZE_MAX && reading->rising_line != 0;
        falls |= breaking_line(reading) == SIZE_MAX && reading->falling_line != 0;
    }
    if (breaking_line(best) != SIZE_MAX) {
        return REFUSE(timeline->session, "line %zu: the date in column \"%.60s\" %s",
                      breaking_line(best), name,
                      breaking_line(best) == best->invalid_line
                          ? "is not written like those above it; write them all as yyyy-mm-dd"
                          : "is out of order; sort the rows by date, one series to a file");
    }
    if (rises && falls) {
        return REFUSE(timeline->session,
                      "the dates in column \"%.60s\" are ambiguous: they run forward or backward "
                      "according to whether the day or the month comes first; write them as "
                      "yyyy-mm-dd",
                      name);
    }
    warn_of_assumptions(timeline, best, name);
    *newest_first = falls;
    return true;
}
