/* Follows the dates under each order of day, month and year at once. An order counts if every date
 * is valid under it and they all run one way. */
#include "csv/timeline.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#include "csv/number.h"
#include "unicode.h"

/* Names that mark a column as the time even if it holds bare numbers, the likeliest first. */
static const char *const time_names[] = {
    "date",  "datetime", "timestamp", "datum",       "fecha",  "open time", "open_time", "unix",
    "epoch", "time",     "t",         "time period", "period", "year",      "month",     "day",
};

/* From 0, for a name that says nothing of time, up. */
static size_t rate_name(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(time_names); i++) {
        if (unicode_same_name(name, time_names[i])) {
            return 1 + COUNT_OF(time_names) - i;
        }
    }
    const size_t length = strlen(name);
    return (length >= 4 && strcasecmp(name + length - 4, "date") == 0) ||
           strcasestr(name, "timestamp") != NULL;
}

/* How likely a column is to hold the dates: 0 if it cannot. */
static size_t rate_column(const char *name, const char *cell, bool is_first)
{
    const size_t by_name = rate_name(name);
    struct date date;
    const bool is_date = date_read(cell, &date);
    if (number_marks(cell) != MARK_NONE) {
        return by_name > 0 ? 2 * by_name + 1 : is_first && is_date && strpbrk(cell, ".,") == NULL;
    }
    if (!is_date) {
        return 0;
    }
    /* A date that is spelt out beats "Year" or "Time", but not a serial number under "Date". */
    return date.has_day ? 2 * by_name + 2 * COUNT_OF(time_names) - 2 : 2;
}

static bool is_wanted(const struct header *header, const struct wanted *wanted, size_t column)
{
    for (size_t i = 0; i < wanted->count; i++) {
        if (header->columns[i] == column) {
            return true;
        }
    }
    return false;
}

void timeline_start(struct timeline *timeline, const struct wanted *wanted,
                    const struct rows *sample)
{
    const struct rows *names = &timeline->header->row;
    size_t best = 0;
    struct date date;
    timeline->clock_column = SIZE_MAX;
    for (size_t column = 0; column < names->count; column++) {
        const char *cell = rows_cell(sample, column);
        const size_t rating = rate_column(names->cells[column], cell, column == 0);
        if (rating > best && !is_wanted(timeline->header, wanted, column)) {
            best = rating;
            timeline->date_column = column;
        }
        if (timeline->clock_column == SIZE_MAX && date_read(cell, &date) && !date.has_day) {
            timeline->clock_column = column;
        }
    }
    const char *cell = rows_cell(sample, timeline->date_column);
    const bool is_date = date_read(cell, &date);
    timeline->found = best > 0;
    /* 2024.5 and 1.2024 are numbers, but 01.2024 is a month and 20240131 a day. */
    const size_t whole_digits = strcspn(cell, ".,");
    timeline->numeric =
        !is_date || (number_is_spelt(cell) && whole_digits != 2 && whole_digits != 8);
    if (timeline->numeric || date.has_clock) {
        timeline->clock_column = SIZE_MAX;
    }
}

bool timeline_read(const struct timeline *timeline, const struct rows *rows, struct date *date)
{
    const char *cell = rows_cell(rows, timeline->date_column);
    struct date clock = {0};
    if (timeline->numeric) {
        /* Like the orders of a date, the two decimal marks are tried side by side. */
        *date = (struct date){.seconds = {(double)NAN, (double)NAN, (double)NAN}};
        const bool with_point = number_read(cell, MARK_POINT, &date->seconds[0]);
        const bool with_comma = number_read(cell, MARK_COMMA, &date->seconds[1]);
        return with_point || with_comma;
    }
    if (!date_read(cell, date) || (timeline->clock_column != SIZE_MAX &&
                                   !date_read(rows_cell(rows, timeline->clock_column), &clock))) {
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
    const bool bad_clock = timeline->clock_column != SIZE_MAX &&
                           date_read(rows_cell(rows, timeline->date_column), &date);
    const size_t column = bad_clock ? timeline->clock_column : timeline->date_column;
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

void timeline_add(struct timeline *timeline, const struct date *date, size_t line)
{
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
        reading->previous = date->seconds[order];
    }
    timeline->rows++;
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
             "row counts as a step",
             name, reading->repeats, plural(reading->repeats), reading->repeated_line);
    }
}

bool timeline_judge(const struct timeline *timeline, bool *newest_first)
{
    *newest_first = false;
    if (!timeline->found) {
        WARN(timeline->session,
             "no date column was recognised, so the first row is taken to be the oldest");
        return true;
    }
    const char *name = timeline->header->row.cells[timeline->date_column];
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
