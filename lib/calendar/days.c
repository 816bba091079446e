/* Rows that share a date. Markets number the hours or half hours of a day in many ways, and
 * counting the rows serves them all. */
#include "calendar/history.h"

enum {
    HOURS = 24,
    TRIED_DAYS = 4 /* One of the first few days is neither partial nor a change of the clocks. */
};

/* The rows of one date. */
typedef struct day {
    double midnight; /* by the clock on the wall */
    size_t first;
    size_t rows; /* 0 past the last day */
} day;

static day day_from(const slq_history *history, size_t first)
{
    day found = {.first = first};
    if (first < history->rows) {
        found.midnight = slq_wall_time(history, first);
    }
    while (first + found.rows < history->rows &&
           slq_wall_time(history, first + found.rows) == found.midnight) {
        found.rows++;
    }
    return found;
}

static day next_day(const slq_history *history, day today)
{
    return day_from(history, today.first + today.rows);
}

static bool is_partial(const slq_history *history, day today, size_t usual)
{
    return today.rows < usual && (today.first == 0 || today.first + today.rows == history->rows);
}

/* The hours by which the clocks go forward on a whole day: 1, -1 or 0. */
static double clock_change(day today, size_t usual)
{
    const int month = slq_month(today.midnight);
    const bool may_change = (month >= 3 && month <= 4) || (month >= 9 && month <= 11);
    const double hours = ((double)usual - (double)today.rows) * HOURS / (double)usual;
    return fabs(hours) == 1 && may_change ? hours : 0;
}

/* The first day that does not fit `usual` rows a day. It has no rows if all of them fit. */
static day find_misfit(const slq_history *history, size_t usual, size_t *whole_days)
{
    day today = day_from(history, 0);
    *whole_days = 0;
    while (today.rows > 0 && (today.rows == usual || is_partial(history, today, usual) ||
                              clock_change(today, usual) != 0)) {
        *whole_days += today.rows == usual;
        today = next_day(history, today);
    }
    return today;
}

/* The rows of a usual day: of the first days' counts, the one that the most days in a row fit. */
static size_t count_usual_rows(const slq_history *history)
{
    size_t usual = 0;
    size_t most = 0;
    day today = day_from(history, 0);
    for (size_t i = 0; i < TRIED_DAYS && today.rows > 0; i++) {
        size_t whole_days = 0;
        const bool all_fit = find_misfit(history, today.rows, &whole_days).rows == 0;
        const size_t score = whole_days + (all_fit ? history->rows : 0);
        if (score > most || usual == 0) {
            most = score;
            usual = today.rows;
        }
        today = next_day(history, today);
    }
    return usual;
}

/* Clocks go forward at 02:00, and back at 03:00. */
static void lay(slq_history *history, size_t usual, double *offsets)
{
    const double step = SLQ_DAY / (double)usual;
    double offset = slq_offset(history, 0);
    for (day today = day_from(history, 0); today.rows > 0; today = next_day(history, today)) {
        const bool partial = is_partial(history, today, usual);
        const double change = partial ? 0 : clock_change(today, usual) * SLQ_HOUR;
        const double changes_at = (change > 0 ? 2 : 3) * SLQ_HOUR;
        const size_t absent = partial && today.first == 0 ? usual - today.rows : 0;
        for (size_t i = 0; i < today.rows; i++) {
            const double elapsed = rint((double)(absent + i) * step);
            history->times[today.first + i] = today.midnight - offset + elapsed;
            offsets[today.first + i] = elapsed < changes_at ? offset : offset + change;
        }
        offset += change;
    }
    history->offsets = offsets;
}

/* Counts the complete rows that have the time of the one before, and finds the first. */
static size_t count_repeats(const slq_history *history, size_t *first)
{
    size_t repeats = 0;
    double last = -HUGE_VAL;
    for (size_t row = 0; row < history->rows; row++) {
        if (!slq_row_is_complete(history, row)) {
            continue;
        }
        if (history->times[row] == last) {
            *first = repeats == 0 ? row : *first;
            repeats++;
        }
        last = history->times[row];
    }
    return repeats;
}

static bool has_only_dates(const slq_history *history)
{
    for (size_t row = 0; row < history->rows; row++) {
        if (slq_time_of_day(history, row) != 0 ||
            (row > 0 && slq_wall_time(history, row) < slq_wall_time(history, row - 1))) {
            return false;
        }
    }
    return true;
}

/* Resampling by whole days wants the last row of each date. And rows that do not divide the hours
 * are those of a session, if the calendar cuts at the nights between them. */
static bool wants_times_of_day(const siglq_calendar *calendar, size_t usual)
{
    const bool cuts_nights = calendar->max_gap > 0 && calendar->max_gap < SLQ_DAY;
    return calendar->every < SLQ_DAY && (usual % HOURS == 0 || !cuts_nights);
}

static siglq_status refuse_misfit(siglq_context *context, day misfit, size_t usual)
{
    return SLQ_INVALID(context,
                       "the rows have dates but no time of day, and cannot be laid evenly over the "
                       "day: %s has %zu, where the days before have %zu; give each row "
                       "its time, or write an absent row with a missing value",
                       slq_write_date(misfit.midnight).text, misfit.rows, usual);
}

siglq_status slq_lay_days(siglq_context *context, slq_history *history)
{
    const siglq_calendar *calendar = history->calendar;
    size_t first = 0;
    const size_t repeats = count_repeats(history, &first);
    if (repeats == 0) {
        return SIGLQ_OK;
    }
    const size_t usual = has_only_dates(history) ? count_usual_rows(history) : 1;
    size_t whole_days = 0;
    const day misfit = find_misfit(history, usual, &whole_days);
    const bool within_days = usual > 1 && wants_times_of_day(calendar, usual);
    if (within_days && misfit.rows == 0 && (whole_days > 1 || usual % HOURS == 0)) {
        double *offsets = SLQ_NEW(history->kept, history->rows, double);
        SLQ_TRY(slq_arena_check(context, history->kept));
        lay(history, usual, offsets);
        slq_windows_warn(history->windows, SIGLQ_WARNING_REPEATED_DATES,
                         SLQ_DAY / SLQ_SECOND / (double)usual, first,
                         "the rows have dates but no time of day, so the %zu of each date are laid "
                         "evenly over it, from 00:00",
                         usual);
        return SIGLQ_OK;
    }
    if (within_days && misfit.rows > 0 &&
        (calendar->every > 0 || (calendar->daily && calendar->start > 0))) {
        return refuse_misfit(context, misfit, usual);
    }
    slq_windows_warn(history->windows, SIGLQ_WARNING_REPEATED_DATES, 0, first,
                     "%zu row%s the date of the row before", repeats,
                     repeats == 1 ? " has" : "s have");
    return SIGLQ_OK;
}
