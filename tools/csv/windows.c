/* A window starts each stride from the first row of a piece that has a look-back, or once a day. */
#include "csv/windows.h"

#include <math.h>

/* Counts a window, and stores it once there is room. */
static void add(struct windows *windows, size_t row)
{
    if (windows->starts != NULL) {
        windows->starts[windows->count] = row;
    }
    windows->count++;
}

/* Whether a row is the first at the time of day of the schedule, since `day`, which it then sets.
 */
static bool opens_day(const struct history *history, const struct schedule *schedule, size_t row,
                      double *day)
{
    const double since = history_wall_time(history, row) - schedule->start;
    const bool opens = since > *day && since == DAY * rint(since / DAY);
    *day = opens ? since : *day;
    return opens;
}

static void list(const struct history *history, const struct schedule *schedule,
                 struct windows *windows)
{
    const size_t lookback = history->observation->lookback;
    double day = -HUGE_VAL;
    windows->count = 0;
    for (size_t piece = 0; piece < history->piece_count; piece++) {
        const size_t first = history->pieces[piece];
        const size_t rows = history->pieces[piece + 1] - first;
        if (rows <= lookback || rows - lookback <= schedule->window) {
            continue;
        }
        const size_t last = rows - 1 - schedule->window;
        for (size_t i = 0; !schedule->daily && i <= (last - lookback) / schedule->stride; i++) {
            add(windows, first + lookback + i * schedule->stride);
        }
        for (size_t i = 0; schedule->daily && i <= last; i++) {
            if (opens_day(history, schedule, first + i, &day) && i >= lookback) {
                add(windows, first + i);
            }
        }
    }
}

static bool check_length(const struct history *history, const struct schedule *schedule)
{
    struct session *session = history->pool->session;
    const size_t lookback = history->observation->lookback;
    const size_t window = schedule->window;
    size_t rows = 0;
    for (size_t piece = 0; piece < history->piece_count; piece++) {
        const size_t length = history->pieces[piece + 1] - history->pieces[piece];
        rows = length > rows ? length : rows;
    }
    const char *holder = history->piece_count > 1 ? "the longest piece that --max-gap leaves has"
                         : schedule->every > 0    ? "--every leaves"
                         : rows == 1              ? "there is"
                                                  : "there are";
    if (rows <= window) {
        return REFUSE(session, "--window %zu needs more than %zu rows of data, but %s %zu", window,
                      window, holder, rows);
    }
    return lookback < rows - window || REFUSE(session,
                                              "--lookback %zu and --window %zu need more rows of "
                                              "data: %s %zu, so --lookback %zu would fit",
                                              lookback, window, holder, rows, rows - window - 1);
}

/* Counts the days that have rows. */
static size_t count_days(const struct history *history)
{
    size_t days = 0;
    double last = -HUGE_VAL;
    for (size_t row = 0; row < history->rows; row++) {
        const double day = floor(history_wall_time(history, row) / DAY);
        days += day > last;
        last = fmax(last, day);
    }
    return days;
}

static bool check_days(const struct history *history, const struct schedule *schedule, size_t count)
{
    struct session *session = history->pool->session;
    size_t opened = 0;
    double day = -HUGE_VAL;
    for (size_t row = 0; row < history->rows; row++) {
        opened += opens_day(history, schedule, row, &day);
    }
    const int minutes = (int)(schedule->start / MINUTE);
    if (opened == 0) {
        return REFUSE(session,
                      "--start finds no row at exactly %02d:%02d; give the time of a row, or "
                      "resample with --every",
                      minutes / 60, minutes % 60);
    }
    if (count == 0) {
        return REFUSE(session,
                      "no row at %02d:%02d has the %zu rows of --lookback before it and the %zu of "
                      "--window after it%s",
                      minutes / 60, minutes % 60, history->observation->lookback, schedule->window,
                      history->piece_count > 1 ? ", within --max-gap" : "");
    }
    /* The first day or the last may be a part of one. */
    const size_t days = count_days(history);
    if (opened + 2 < days) {
        session_warn(session, "skipped_days",
                     "%zu of the %zu days have no row at exactly %02d:%02d, and so no window; "
                     "--every can fill the times between rows",
                     days - opened, days, minutes / 60, minutes % 60);
    }
    return true;
}

bool windows_find(const struct history *history, const struct schedule *schedule,
                  struct windows *windows)
{
    *windows = (struct windows){0};
    list(history, schedule, windows);
    if (!check_length(history, schedule) ||
        (schedule->daily && !check_days(history, schedule, windows->count))) {
        return false;
    }
    windows->starts = pool_take(history->pool, windows->count, sizeof *windows->starts);
    if (windows->starts != NULL) {
        list(history, schedule, windows);
    }
    return windows->starts != NULL;
}
