/* A window starts each stride from the first row of a piece that has a look-back, or once a day. */
#include "calendar/history.h"
#include "core/check.h"

/* Whether a row is the first at the calendar's time of day since `day`, which it then sets. */
static bool opens_day(const slq_history *history, size_t row, double *day)
{
    const double time = slq_wall_time(history, row);
    if (time <= *day || slq_time_of_day(history, row) != history->calendar->start) {
        return false;
    }
    *day = time;
    return true;
}

static void list(const slq_history *history)
{
    const siglq_calendar *calendar = history->calendar;
    siglq_windows *windows = history->windows;
    const size_t lookback = calendar->lookback;
    double day = -HUGE_VAL;
    for (size_t piece = 0; piece < history->piece_count; piece++) {
        const size_t first = history->pieces[piece];
        const size_t rows = history->pieces[piece + 1] - first;
        if (rows <= lookback || rows - lookback <= calendar->window) {
            continue;
        }
        const size_t last = rows - 1 - calendar->window;
        for (size_t i = 0; !calendar->daily && i <= (last - lookback) / calendar->stride; i++) {
            windows->starts[windows->count++] = first + lookback + i * calendar->stride;
        }
        for (size_t i = 0; calendar->daily && i <= last; i++) {
            if (opens_day(history, first + i, &day) && i >= lookback) {
                windows->starts[windows->count++] = first + i;
            }
        }
    }
}

static siglq_status check_length(siglq_context *context, const slq_history *history)
{
    const size_t lookback = history->calendar->lookback;
    const size_t window = history->calendar->window;
    size_t rows = 0;
    for (size_t piece = 0; piece < history->piece_count; piece++) {
        rows = slq_max(rows, history->pieces[piece + 1] - history->pieces[piece]);
    }
    const char *holder = history->piece_count > 1       ? "the longest piece between gaps has"
                         : history->calendar->every > 0 ? "resampling leaves"
                                                        : "the series has";
    if (rows <= window) {
        return SLQ_INVALID(context, "a window of %zu step%s needs %.0f rows, but %s %zu", window,
                           slq_plural(window), (double)window + 1, holder, rows);
    }
    if (rows - window <= lookback) {
        return SLQ_INVALID(context,
                           "a window of %zu step%s after a history of %zu needs %.0f rows, but %s "
                           "%zu; a look-back of %zu would fit",
                           window, slq_plural(window), lookback,
                           (double)window + (double)lookback + 1, holder, rows, rows - window - 1);
    }
    return SIGLQ_OK;
}

static siglq_status check_days(siglq_context *context, const slq_history *history)
{
    const siglq_calendar *calendar = history->calendar;
    size_t days = 0; /* that have rows */
    size_t opened = 0;
    double latest = -HUGE_VAL;
    double opening = -HUGE_VAL;
    for (size_t row = 0; row < history->rows; row++) {
        const double day = floor(slq_wall_time(history, row) / SLQ_DAY);
        days += day > latest;
        latest = fmax(latest, day);
        opened += opens_day(history, row, &opening);
    }
    const slq_date_text start = slq_write_clock(calendar->start);
    if (opened == 0) {
        return SLQ_INVALID(context,
                           "there is no row at exactly %s to start a window; start at the time of "
                           "a row, or resample",
                           start.text);
    }
    if (history->windows->count == 0) {
        return SLQ_INVALID(context,
                           "no row at %s has the %zu rows of history before it and the %zu of a "
                           "window after it%s",
                           start.text, calendar->lookback, calendar->window,
                           history->piece_count > 1 ? ", without a gap" : "");
    }
    /* The first day or the last may be a part of one. */
    if (opened + 2 < days) {
        slq_windows_warn(history->windows, SIGLQ_WARNING_SKIPPED_DAYS,
                         slq_usual_step(history) / SLQ_SECOND, 0,
                         "%zu of the %zu days have no row at exactly %s, and so no window",
                         days - opened, days, start.text);
    }
    return SIGLQ_OK;
}

/* Days that follow each other within a piece make one run, unless a window outlasts every day. */
static void link_days(const slq_history *history)
{
    const size_t *starts = history->windows->starts;
    const size_t window = history->calendar->window;
    bool fits_day = false;
    size_t piece = 0;
    for (size_t i = 1; i < history->windows->count; i++) {
        while (history->pieces[piece + 1] <= starts[i]) {
            piece++;
        }
        const size_t rows = starts[i] - starts[i - 1];
        const bool next_day =
            slq_wall_time(history, starts[i]) - slq_wall_time(history, starts[i - 1]) == SLQ_DAY;
        history->continues[i] =
            starts[i - 1] >= history->pieces[piece] && (next_day || rows == window);
        fits_day |= history->continues[i] && rows >= window;
    }
    for (size_t i = 1; !fits_day && i < history->windows->count; i++) {
        history->continues[i] = false;
    }
}

siglq_status slq_find_starts(siglq_context *context, slq_history *history)
{
    const siglq_calendar *calendar = history->calendar;
    SLQ_TRY(check_length(context, history));
    const size_t most =
        calendar->daily ? history->rows : history->rows / calendar->stride + history->piece_count;
    history->windows->starts = SLQ_NEW(history->kept, most, size_t);
    history->continues = calendar->daily ? SLQ_NEW(history->kept, most, bool) : NULL;
    SLQ_TRY(slq_arena_check(context, history->kept));
    list(history);
    if (calendar->daily) {
        SLQ_TRY(check_days(context, history));
        link_days(history);
    }
    return SIGLQ_OK;
}
