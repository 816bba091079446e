/* Reads each row's date, and follows the dates under each order of day, month and year at once. */
#include "csv/dates/timeline.h"

#include <math.h>
#include <string.h>

#include "csv/text/number.h"

void timeline_start(struct timeline *timeline, struct rows *rows)
{
    timeline->orders = 1;
    timeline->readings[0] = (struct reading){.previous = (double)NAN, .set_back_time = -HUGE_VAL};
    layout_find(timeline->pool, timeline->header, timeline->selection, rows, &timeline->layout);
}

const char *timeline_name(const struct timeline *timeline)
{
    return timeline->header->names.cells[timeline->layout.date_column];
}

static bool add_clock(struct timeline *timeline, const struct row *row, struct date *date)
{
    const struct layout *layout = &timeline->layout;
    struct date clock;
    if (!(layout->clock_form == CLOCK_SPELT
              ? date_read_next(&timeline->memos[1], row_cell(row, layout->clock_column), &clock)
              : layout_read_clock(layout, row, &clock))) {
        return false;
    }
    for (size_t order = 0; order < DATE_ORDERS; order++) {
        date->seconds[order] += clock.seconds[order];
    }
    date->zone += clock.zone;
    date->has_zone |= clock.has_zone;
    date->has_clock = true;
    return true;
}

/* Like the orders of a date, the two decimal marks are tried side by side. */
static bool read_number(const struct timeline *timeline, const char *cell, struct date *date)
{
    double point = (double)NAN;
    double comma = (double)NAN;
    bool valid = number_read_plain(cell, MARK_NONE, &point);
    if (valid) {
        comma = point;
    } else {
        valid = number_read(cell, MARK_POINT, &point);
        if (!valid || timeline->readings[1].invalid_line == 0) {
            valid |= number_read(cell, MARK_COMMA, &comma);
        }
    }
    *date = (struct date){.seconds = {point, comma, comma}};
    return valid;
}

static bool read_day(struct timeline *timeline, const struct row *row, struct date *date)
{
    const struct layout *layout = &timeline->layout;
    const char *cell = row_cell(row, layout->date_column);
    if (layout->numeric) {
        return read_number(timeline, cell, date);
    }
    return layout->date_width > 1 ? layout_read_fields(layout, row, date)
                                  : date_read_next(&timeline->memos[0], cell, date);
}

bool timeline_read(struct timeline *timeline, const struct row *row, struct date *date)
{
    return read_day(timeline, row, date) &&
           (timeline->layout.clock_column == NO_COLUMN || add_clock(timeline, row, date));
}

void timeline_refuse(struct timeline *timeline, const struct row *row)
{
    const struct layout *layout = &timeline->layout;
    struct date date;
    const bool bad_clock = read_day(timeline, row, &date);
    const size_t column = bad_clock ? layout->clock_column : layout->date_column;
    REFUSE(timeline->pool->session, "line %zu: \"%.60s\" in column \"%.60s\" %s", row->place.line,
           row_cell(row, column), timeline->header->names.cells[column],
           bad_clock                ? "is not a time of day"
           : layout->date_width > 1 ? "and the cells after it are not a date"
                                    : "is not a date like the others");
}

/* Series that were pasted side by side drift apart at the first holiday of one of them. */
static void check_aligned(const struct timeline *timeline, const struct row *row)
{
    const struct selection *selection = timeline->selection;
    const char *const *names = selection->names;
    const char *first = row_cell(row, timeline->layout.date_column);
    for (size_t i = selection->labels + 1; i < selection->count; i++) {
        const char *own = row_cell(row, timeline->layout.own_dates[i]);
        if (own != first && strcmp(own, first) != 0) {
            REFUSE(timeline->pool->session,
                   "line %zu: \"%.60s\" is dated \"%.60s\", but \"%.60s\" is dated \"%.60s\"; "
                   "align the series on one date column",
                   row->place.line, names[selection->labels], first, names[i], own);
        }
    }
}

/* A symbol may change with the date, as when a future rolls, but not within one. */
static void check_instrument(struct timeline *timeline, const struct row *row, bool same_date)
{
    const size_t column = timeline->layout.instrument_column;
    const char *instrument = row_cell(row, column);
    if (column == NO_COLUMN ||
        strncmp(instrument, timeline->instrument, INSTRUMENT_SIZE - 1) == 0) {
        return;
    }
    if (same_date) {
        const char *name = timeline->header->names.cells[column];
        REFUSE(timeline->pool->session,
               "line %zu: column \"%.60s\" has both \"%.60s\" and \"%.60s\" for one date; "
               "choose one instrument, as with %s",
               row->place.line, name, timeline->instrument, instrument,
               selection_write_filter(timeline->pool, name, timeline->instrument));
    }
    snprintf(timeline->instrument, INSTRUMENT_SIZE, "%s", instrument);
}

/* A copy of the numbers of the rows so far, or zeros for NULL, that can go on growing. */
static double *copy_rows(struct timeline *timeline, const double *numbers)
{
    double *copy = pool_take(timeline->pool, 2 * timeline->rows + 1, sizeof *copy);
    for (size_t row = 0; row < timeline->rows; row++) {
        copy[row] = numbers != NULL ? numbers[row] : 0;
    }
    return copy;
}

/* Gives each order a reading of its own, at the first date on which they disagree. */
static void part_readings(struct timeline *timeline)
{
    const struct reading *first = &timeline->readings[0];
    for (; timeline->orders < DATE_ORDERS; timeline->orders++) {
        struct reading *reading = &timeline->readings[timeline->orders];
        *reading = *first;
        reading->zones = first->zones != NULL ? copy_rows(timeline, first->zones) : NULL;
        reading->times = copy_rows(timeline, first->times);
    }
}

static void append(struct timeline *timeline, double **numbers, double number)
{
    *numbers = pool_grow(timeline->pool, *numbers, timeline->rows, sizeof number);
    (*numbers)[timeline->rows] = number;
}

/* Keeps the time of the date that a reading has just followed. */
static void store(struct timeline *timeline, struct reading *reading, const struct date *date)
{
    if (reading->invalid_line != 0) {
        pool_drop(timeline->pool, reading->times);
        reading->times = NULL;
        return;
    }
    const double zone = date->zone - reading->set_back;
    if (zone != 0 && reading->zones == NULL) {
        reading->zones = copy_rows(timeline, NULL);
    }
    append(timeline, &reading->times, reading->previous + reading->centuries + reading->set_back);
    if (reading->zones != NULL) {
        append(timeline, &reading->zones, zone);
    }
}

void timeline_add(struct timeline *timeline, const struct row *row, const struct date *date,
                  bool complete)
{
    const double *seconds = date->seconds;
    if (seconds[0] != seconds[1] || seconds[0] != seconds[2]) {
        part_readings(timeline);
    }
    bool same_date = false;
    for (size_t order = 0; order < timeline->orders; order++) {
        struct reading *reading = &timeline->readings[order];
        if (reading->invalid_line == 0) {
            same_date |= reading_follow(reading, date, seconds[order], row->place.line) == 0;
            store(timeline, reading, date);
        }
    }
    timeline->rows++;
    if (complete) {
        check_aligned(timeline, row);
        check_instrument(timeline, row, same_date);
    }
}

/* Whether a date could come next under some order, with any repeat so far if that is asked for. */
static bool could_follow(const struct timeline *timeline, const struct date *date, bool repeating)
{
    for (size_t order = 0; order < DATE_ORDERS; order++) {
        struct reading trial = timeline->readings[order < timeline->orders ? order : 0];
        reading_follow(&trial, date, date->seconds[order], 1);
        const bool follows = timeline->selection->sort ? trial.invalid_line == 0
                                                       : reading_breaking_line(&trial) == SIZE_MAX;
        if (follows && (!repeating || trial.repeat_line != 0 || timeline->selection->sort)) {
            return true;
        }
    }
    return false;
}

bool timeline_continues(const struct timeline *timeline, const struct date *date)
{
    return could_follow(timeline, date, false);
}

bool timeline_counts_rows(const struct timeline *timeline, const struct date *date)
{
    return could_follow(timeline, date, true);
}
