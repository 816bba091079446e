/* Rates each column by its name and by one of its cells. */
#include "csv/dates/layout.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "csv/text/date.h"
#include "csv/text/number.h"
#include "unicode.h"

enum {
    NAME_SIZE = 32,
    LONGEST_DAY = 25,   /* In hours. */
    MAX_NOTES = 50,     /* Between the header and the first date. */
    SURE_TIME_NAMES = 9 /* Those at the start of the list, which can mean nothing else. */
};

/* Names that mark a column as the time even if it holds bare numbers, the likeliest first. */
static const char *const time_names[] = {
    "date", "dates",       "datetime",  "timestamp", "datum", "fecha", "дата", "日付",
    "日期", "ts_event",    "open time", "open_time", "unix",  "epoch", "ts",   "time",
    "t",    "time period", "period",    "year",      "month", "day",
};

static const char *const period_names[] = {"time period", "period", "year", "month", "day"};
static const char *const clock_names[] = {"time", "zeit", "uhrzeit", "heure", "hora", "ora"};

static const char *const year_names[] = {"year", "yr", "yyyy", "yy"};
static const char *const month_names[] = {"month", "mon", "mo", "mm"};
static const char *const day_names[] = {"day", "dy", "dd"};
static const char *const hour_names[] = {"hour", "hh", "hour ending"};
static const char *const minute_names[] = {"minute", "mm"};

static const char *const instrument_names[] = {
    "symbol",   "sym",        "ticker",   "ric",   "isin", "cusip", "permno", "secid",
    "security", "instrument", "contract", "asset", "pair", "name",  "series", "series_id",
};

/* The position of a name in a list, or `count`. Vendors write <DATE> and #RIC. */
static size_t find_name(const char *name, const char *const *list, size_t count)
{
    char bare[NAME_SIZE];
    snprintf(bare, sizeof bare, "%s", name + strspn(name, "<# "));
    bare[strcspn(bare, ">")] = '\0';
    size_t position = 0;
    while (position < count && !unicode_same_name(bare, list[position])) {
        position++;
    }
    return position;
}

#define IS_AMONG(name, list) (find_name(name, list, COUNT_OF(list)) < COUNT_OF(list))

/* From 0, for a name that says nothing of time, up. */
static size_t rate_name(const char *name)
{
    const size_t position = find_name(name, time_names, COUNT_OF(time_names));
    if (position < COUNT_OF(time_names)) {
        return 1 + COUNT_OF(time_names) - position;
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
    bool is_date = date_read(cell, &date);
    if (number_marks(cell) != MARK_NONE) {
        is_date = is_date || !isnan(date_from_digits(strtod(cell, NULL)));
        return by_name > 0 ? 2 * by_name + 1 : is_first && is_date && strpbrk(cell, ".,") == NULL;
    }
    if (!is_date) {
        return 0;
    }
    /* A date that is spelt out beats "Year" or "Time", but not a serial number under "Date". */
    return date.has_day ? 2 * by_name + 2 * (COUNT_OF(time_names) - 3) : 2;
}

static bool is_selected(const struct header *header, const struct selection *selection,
                        size_t column)
{
    for (size_t i = selection->labels; i < selection->count; i++) {
        if (header->columns[i] == column) {
            return true;
        }
    }
    return false;
}

static bool is_clock(const char *name, const char *cell)
{
    struct date date;
    return (date_read(cell, &date) && !date.has_day) ||
           (IS_AMONG(name, clock_names) && strlen(cell) >= strlen("hhmmss") &&
            date_read_bare_clock(cell, &date));
}

static void choose_columns(const struct header *header, const struct selection *selection,
                           const struct row *sample, struct layout *layout)
{
    size_t best = 0;
    *layout =
        (struct layout){.date_width = 1, .clock_column = NO_COLUMN, .instrument_column = NO_COLUMN};
    for (size_t column = 0; column < header->names.count; column++) {
        const char *name = header->names.cells[column];
        const char *cell = row_cell(sample, column);
        if (is_selected(header, selection, column)) {
            continue;
        }
        const size_t rating = rate_column(name, cell, column == 0);
        if (rating > best) {
            best = rating;
            layout->date_column = column;
        }
        if (layout->clock_column == NO_COLUMN && is_clock(name, cell)) {
            layout->clock_column = column;
            layout->clock_form = strpbrk(cell, ":Mm") == NULL ? CLOCK_BARE : CLOCK_SPELT;
        }
        if (layout->instrument_column == NO_COLUMN && IS_AMONG(name, instrument_names)) {
            layout->instrument_column = column;
        }
    }
    layout->found = best > 0 || (selection->numbered && !is_selected(header, selection, 0) &&
                                 number_marks(row_cell(sample, 0)) != MARK_NONE);
}

/* The whole number that a cell starts with, or -1. Markets mark an hour that repeats, as in 2X. */
static int read_field(const struct row *row, size_t column)
{
    const char *cell = row_cell(row, column);
    const size_t digits = strspn(cell, "0123456789");
    return digits >= 1 && digits <= 4 ? (int)strtol(cell, NULL, 10) : -1;
}

bool layout_read_fields(const struct layout *layout, const struct row *row, struct date *date)
{
    const size_t column = layout->date_column;
    const int year = read_field(row, column);
    return year >= 0 &&
           date_from_fields(year, read_field(row, column + 1),
                            layout->date_width > 2 ? read_field(row, column + 2) : 1, date);
}

bool layout_read_clock(const struct layout *layout, const struct row *row, struct date *clock)
{
    const size_t column = layout->clock_column;
    if (layout->clock_form == CLOCK_BARE) {
        return date_read_bare_clock(row_cell(row, column), clock);
    }
    const int hours = read_field(row, column);
    const int minutes = layout->clock_form == CLOCK_MINUTES ? read_field(row, column + 1) : 0;
    const double seconds = 3600.0 * hours + 60.0 * minutes;
    *clock = (struct date){.seconds = {seconds, seconds, seconds}, .has_clock = true};
    return hours >= 0 && hours <= LONGEST_DAY && minutes >= 0 && minutes < 60;
}

/* Takes columns for the year, the month and any day as the date, unless another has all of it. */
static void choose_fields(const struct row *names, const struct row *sample, struct layout *layout)
{
    struct date date;
    for (size_t column = 0; layout->date_width == 1 && column + 1 < names->count; column++) {
        struct layout fields = *layout;
        fields.found = true;
        fields.date_column = column;
        fields.date_width = IS_AMONG(row_cell(names, column + 2), day_names) ? 3 : 2;
        if (IS_AMONG(names->cells[column], year_names) &&
            IS_AMONG(names->cells[column + 1], month_names) &&
            (!layout->found || layout->date_column - column < fields.date_width) &&
            layout_read_fields(&fields, sample, &date)) {
            *layout = fields;
        }
    }
}

static bool is_whole(const char *cell)
{
    return cell[strspn(cell, "0123456789")] == '\0';
}

static void choose_hours(const struct header *header, const struct selection *selection,
                         const struct row *sample, struct layout *layout)
{
    const struct row *names = &header->names;
    struct date clock;
    for (size_t column = 0; layout->clock_column == NO_COLUMN && column < names->count; column++) {
        struct layout hours = *layout;
        hours.clock_column = column;
        hours.clock_form = IS_AMONG(row_cell(names, column + 1), minute_names) &&
                                   is_whole(row_cell(sample, column + 1))
                               ? CLOCK_MINUTES
                               : CLOCK_HOURS;
        if (IS_AMONG(names->cells[column], hour_names) && is_whole(row_cell(sample, column)) &&
            !is_selected(header, selection, column) && layout_read_clock(&hours, sample, &clock)) {
            *layout = hours;
        }
    }
}

/* The last column before `column` that is named like `dates`, or else `dates` itself. pandas
 * numbers repeated names, as in Date.1. */
static size_t nearest_dates(const struct row *names, size_t dates, size_t column)
{
    const size_t length = strlen(names->cells[dates]);
    while (length > 0 && column-- > dates) {
        const char *name = names->cells[column];
        if (strncasecmp(name, names->cells[dates], length) == 0 &&
            name[length + strspn(name + length, "._0123456789")] == '\0') {
            return column;
        }
    }
    return dates;
}

static bool check_undated(struct session *session, const struct header *header,
                          const struct selection *selection, const struct row *sample)
{
    for (size_t column = 0; header->sample.line != 0 && column < header->names.count; column++) {
        const char *name = header->names.cells[column];
        if (find_name(name, time_names, SURE_TIME_NAMES) < SURE_TIME_NAMES &&
            !is_selected(header, selection, column)) {
            return REFUSE(
                session,
                "line %zu: \"%.60s\" in column \"%.60s\" is not a date in a known form, so "
                "the order of the rows is unknown; write the dates as yyyy-mm-dd, or put "
                "the oldest row first and remove the column",
                sample->place.line, row_cell(sample, column), name);
        }
    }
    return true;
}

/* Notes such as "Decimals;4" pass for data, but then dates start below them in the first column. */
static bool find_dates_below(const struct header *header, const struct selection *selection,
                             struct rows *rows, struct layout *layout)
{
    for (size_t notes = 0; !cell_is_figure(row_cell(&rows->row, 0)); notes++) {
        if (notes == MAX_NOTES || !rows_next(rows)) {
            return false;
        }
    }
    choose_columns(header, selection, &rows->row, layout);
    return layout->found && layout->date_column == 0;
}

static void read_sample(const struct header *header, struct rows *rows)
{
    rows_seek(rows, header->sample.line != 0 ? header->sample : header->body, header->dialect);
    rows_next(rows);
}

static enum counting find_counting(const char *name)
{
    if (IS_AMONG(name, period_names)) {
        return COUNTING_PERIODS;
    }
    const bool says_date = find_name(name, time_names, SURE_TIME_NAMES) < SURE_TIME_NAMES ||
                           strcasestr(name, "date") != NULL;
    return says_date && strcasestr(name, "stamp") == NULL ? COUNTING_DATES : COUNTING_TIME;
}

bool layout_find(struct pool *pool, const struct header *header, const struct selection *selection,
                 struct rows *rows, struct layout *layout)
{
    const struct row *sample = &rows->row;
    read_sample(header, rows);
    choose_columns(header, selection, sample, layout);
    choose_fields(&header->names, sample, layout);
    if (!layout->found && !find_dates_below(header, selection, rows, layout)) {
        layout->found = false;
        read_sample(header, rows);
        return check_undated(pool->session, header, selection, sample);
    }
    layout->own_dates = pool_take(pool, selection->count, sizeof *layout->own_dates);
    if (layout->own_dates == NULL) {
        return false;
    }
    for (size_t i = selection->labels; i < selection->count; i++) {
        layout->own_dates[i] =
            selection->numbered
                ? layout->date_column
                : nearest_dates(&header->names, layout->date_column, header->columns[i]);
    }
    layout->date_column = layout->own_dates[selection->labels];
    layout->counting = find_counting(header->names.cells[layout->date_column]);

    /* 2024.5 and 1.2024 are numbers, but 01.2024 is a month and 20240131 a day. */
    struct date date = {0};
    const char *cell = row_cell(sample, layout->date_column);
    const size_t whole_digits = strcspn(cell, ".,");
    layout->numeric = layout->date_width == 1 &&
                      (!date_read(cell, &date) ||
                       (number_is_spelt(cell) && whole_digits != 2 && whole_digits != 8));
    const char *name = header->names.cells[layout->date_column];
    layout->tentative = selection->numbered ? number_is_spelt(cell) && whole_digits != 8
                                            : layout->numeric && *name != '\0' &&
                                                  rate_name(name) == 0 && !date_read(cell, &date);
    layout->numeric |= layout->tentative;
    if (layout->numeric || date.has_clock) {
        layout->clock_column = NO_COLUMN;
    } else if (layout->date_width != 2) {
        choose_hours(header, selection, sample, layout);
    }
    return true;
}
