/* Rates each column by its name and by one of its cells. */
#include "csv/dates/layout.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "csv/header/names.h"
#include "csv/text/number.h"

enum {
    LONGEST_DAY = 25, /* In hours. */
    MAX_NOTES = 50    /* Between the header and the first date. */
};

/* How likely a column is to hold the dates: 0 if it cannot. */
static size_t rate_column(const char *name, const char *cell, bool is_first)
{
    const size_t by_name = name_rate_as_time(name);
    struct date date;
    bool is_date = date_read(cell, &date);
    if (number_marks(cell) != MARK_NONE) {
        if (by_name > 0) {
            return 2 * by_name + 1;
        }
        is_date = is_date || !isnan(date_from_digits(strtod(cell, NULL)));
        return is_first && is_date && strpbrk(cell, ".,") == NULL ? 1 : 0;
    }
    if (!is_date) {
        return 0;
    }
    /* A date that is spelt out beats "Year" or "Time", but not a serial number under "Date". */
    return date.has_day ? 2 * by_name + 2 * (size_t)(NAME_LIKELY_TIME - 2) : 2;
}

static bool is_clock(const char *name, const char *cell)
{
    struct date date;
    return (date_read(cell, &date) && !date.has_day) ||
           (name_is(name, NAME_CLOCK) && strlen(cell) >= strlen("hhmmss") &&
            date_read_bare_clock(cell, &date));
}

static bool has_day_and_clock(const char *cell)
{
    struct date date;
    return date_read(cell, &date) && date.has_day && date.has_clock;
}

/* The column that the user named as the time, or NO_COLUMN. */
static size_t named_column(const struct selection *selection)
{
    return selection->labels > selection->filters ? selection->columns[selection->filters]
                                                  : NO_COLUMN;
}

/* A named column is the date, or if it has only times of day, the clock beside a date. */
static void choose_columns(const struct header *header, const struct selection *selection,
                           const struct row *sample, struct layout *layout)
{
    const size_t named = named_column(selection);
    const bool names_clock = is_clock(row_cell(&header->names, named), row_cell(sample, named));
    size_t best = 0;
    *layout = (struct layout){.date_width = 1,
                              .clock_column = NO_COLUMN,
                              .other_column = NO_COLUMN,
                              .instrument_column = NO_COLUMN};
    for (size_t column = 0; column < header->names.count; column++) {
        const char *name = header->names.cells[column];
        const char *cell = row_cell(sample, column);
        if (selection_has(selection, column)) {
            continue;
        }
        size_t rating = 0;
        if (column == named) {
            rating = cell_is_figure(cell) ? 3 : 0;
        } else if (named == NO_COLUMN || (names_clock && !has_day_and_clock(cell))) {
            rating = rate_column(name, cell, column == 0);
        }
        if (rating > best) {
            best = rating;
            layout->date_column = column;
        }
        if (column == named ? names_clock
                            : layout->clock_column == NO_COLUMN && is_clock(name, cell)) {
            layout->clock_column = column;
            layout->clock_form = strpbrk(cell, ":Mm") == NULL ? CLOCK_BARE : CLOCK_SPELT;
        }
        if (layout->instrument_column == NO_COLUMN && name_is(name, NAME_INSTRUMENT)) {
            layout->instrument_column = column;
        }
    }
    layout->found =
        best > 0 || (selection->numbered && named == NO_COLUMN && !selection_has(selection, 0) &&
                     number_marks(row_cell(sample, 0)) != MARK_NONE);
}

/* Notes another column that could have dated the rows, such as local time beside UTC. */
static void find_other_column(const struct row *sample, struct layout *layout)
{
    const char *chosen = row_cell(sample, layout->date_column);
    for (size_t column = sample->count; column-- > 0;) {
        if (has_day_and_clock(sample->cells[column]) &&
            strcmp(sample->cells[column], chosen) != 0) {
            layout->other_column = column;
        }
    }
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
    const double seconds = HOUR * hours + MINUTE * minutes;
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
        fields.date_width = name_is(row_cell(names, column + 2), NAME_DAY) ? 3 : 2;
        const bool dated_elsewhere =
            layout->found &&
            (layout->date_column < column || layout->date_column >= column + fields.date_width);
        if (name_is(names->cells[column], NAME_YEAR) &&
            name_is(names->cells[column + 1], NAME_MONTH) && !dated_elsewhere &&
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
        hours.clock_form = name_is(row_cell(names, column + 1), NAME_MINUTE) &&
                                   is_whole(row_cell(sample, column + 1))
                               ? CLOCK_MINUTES
                               : CLOCK_HOURS;
        if (name_is(names->cells[column], NAME_HOUR) && is_whole(row_cell(sample, column)) &&
            !selection_has(selection, column) && layout_read_clock(&hours, sample, &clock)) {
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

static void check_undated(struct session *session, const struct header *header,
                          const struct selection *selection, const struct row *sample)
{
    for (size_t column = 0; header->sample.line != 0 && column < header->names.count; column++) {
        const char *name = header->names.cells[column];
        const size_t named = named_column(selection);
        if ((named != NO_COLUMN ? column == named : name_is(name, NAME_DATE)) &&
            !selection_has(selection, column)) {
            REFUSE(session,
                   "line %zu: \"%.60s\" in column \"%.60s\" is not a date in a known form, so "
                   "the order of the rows is unknown; write the dates as yyyy-mm-dd, or put "
                   "the oldest row first and remove the column",
                   sample->place.line, row_cell(sample, column), name);
        }
    }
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
    if (name_is(name, NAME_PERIOD)) {
        return COUNTING_PERIODS;
    }
    const bool says_date = name_is(name, NAME_DATE) || strcasestr(name, "date") != NULL;
    return says_date && strcasestr(name, "stamp") == NULL ? COUNTING_DATES : COUNTING_TIME;
}

void layout_find(struct pool *pool, const struct header *header, const struct selection *selection,
                 struct rows *rows, struct layout *layout)
{
    const struct row *sample = &rows->row;
    const bool is_named = named_column(selection) != NO_COLUMN;
    read_sample(header, rows);
    choose_columns(header, selection, sample, layout);
    choose_fields(&header->names, sample, layout);
    if (!layout->found && !find_dates_below(header, selection, rows, layout)) {
        layout->found = false;
        read_sample(header, rows);
        check_undated(pool->session, header, selection, sample);
        return;
    }
    layout->own_dates = pool_take(pool, selection->count, sizeof *layout->own_dates);
    for (size_t i = selection->labels; i < selection->count; i++) {
        layout->own_dates[i] =
            selection->numbered || is_named
                ? layout->date_column
                : nearest_dates(&header->names, layout->date_column, selection->columns[i]);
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
    layout->tentative = selection->numbered
                            ? number_is_spelt(cell) && whole_digits != 8
                            : layout->numeric && *name != '\0' && name_rate_as_time(name) == 0 &&
                                  !date_read(cell, &date);
    layout->numeric |= layout->tentative;
    layout->tentative &= !is_named;
    if (!is_named) {
        find_other_column(sample, layout);
    }
    if (layout->numeric || date.has_clock) {
        layout->clock_column = NO_COLUMN;
    } else if (layout->date_width != 2) {
        choose_hours(header, selection, sample, layout);
    }
}
