/* Warnings that the rows are not evenly spaced, as windows take them to be. Each step is measured
 * against the median one. Only rows within a day are judged, so the weekends and holidays of daily
 * data pass. */
#include <gsl/gsl_sort_double.h>

#include "calendar/history.h"
#include "core/check.h"

enum {
    SAMPLED_STEPS = 1001,
    NIGHT_FACTOR = 4,  /* A night is over this many usual steps, and over an hour. */
    UNEVEN_FACTOR = 5, /* An odd step is this many times longer or shorter than the usual one. */
    UNEVEN_SHARE = 20, /* Times are very uneven if one step in this many is odd, */
    UNEVEN_LEAST = 3   /* and at least this many are. */
};

static double step_after(const slq_history *history, size_t row)
{
    return history->times[row + 1] - history->times[row];
}

/* A long history is sampled by the golden ratio, which falls in with no daily pattern. */
double slq_usual_step(const slq_history *history)
{
    const size_t steps = history->times != NULL && history->rows > 0 ? history->rows - 1 : 0;
    double sample[SAMPLED_STEPS];
    size_t count = 0;
    for (size_t i = 0; i < slq_min(steps, SAMPLED_STEPS); i++) {
        const double fraction = fmod((double)i * 0.6180339887498949, 1);
        sample[count] =
            step_after(history, steps > SAMPLED_STEPS ? (size_t)(fraction * (double)steps) : i);
        count += sample[count] > 0;
    }
    if (count == 0) {
        return 0;
    }
    gsl_sort(sample, 1, count);
    const double median = sample[(count - 1) / 2];
    return median <= SLQ_DAY / 2 ? median : 0;
}

/* The longest step that is no night, in whole hours. */
static double longest_step(double usual)
{
    return SLQ_HOUR * ceil(NIGHT_FACTOR * usual / SLQ_HOUR);
}

void slq_check_filling(const slq_history *history)
{
    const double usual = slq_usual_step(history);
    if (usual == 0 || history->calendar->max_gap > 0) {
        return;
    }
    const double longest = longest_step(fmax(usual, history->calendar->every));
    size_t nights = 0;
    for (size_t row = 0; row + 1 < history->rows; row++) {
        nights += step_after(history, row) > longest;
    }
    if (nights > 0) {
        slq_windows_warn(history->windows, SIGLQ_WARNING_GAP, longest / SLQ_SECOND, 0,
                         "resampling fills %zu night%s or other long gap%s with unchanged values",
                         nights, slq_plural(nights), slq_plural(nights));
    }
}

static void check_nights(const slq_history *history, double longest)
{
    siglq_windows *windows = history->windows;
    size_t spanning = 0;
    size_t night = 0; /* the row before the next night */
    for (size_t i = 0; i < windows->count; i++) {
        const size_t last = windows->starts[i] + history->calendar->window;
        night = slq_max(night, windows->starts[i] - history->calendar->lookback);
        while (night < last && step_after(history, night) <= longest) {
            night++;
        }
        spanning += night < last;
    }
    if (spanning > 0) {
        slq_windows_warn(
            windows, SIGLQ_WARNING_GAP, longest / SLQ_SECOND, 0,
            "%zu of the %zu window%s span%s a night or another long gap, which counts as one step",
            spanning, windows->count, slq_plural(windows->count), spanning == 1 ? "s" : "");
    }
}

static void check_evenness(const slq_history *history, double usual, double longest)
{
    size_t steps = 0;
    size_t odd = 0;
    for (size_t row = 0; row + 1 < history->rows; row++) {
        const double step = step_after(history, row);
        if (step <= longest) {
            steps++;
            odd += step > UNEVEN_FACTOR * usual || step * UNEVEN_FACTOR < usual;
        }
    }
    if (odd >= UNEVEN_LEAST && odd >= steps / UNEVEN_SHARE) {
        slq_windows_warn(history->windows, SIGLQ_WARNING_UNEVEN_TIMES, usual / SLQ_SECOND, 0,
                         "the times are very uneven: %zu of %zu steps are over %d times longer or "
                         "shorter than the usual one, yet each counts alike",
                         odd, steps, UNEVEN_FACTOR);
    }
}

/* Stamps may be a little early or late, so a start drifts only by half a step or more. */
static void check_drift(const slq_history *history, double usual)
{
    const siglq_calendar *calendar = history->calendar;
    siglq_windows *windows = history->windows;
    if (calendar->daily || calendar->stride % calendar->window != 0 ||
        rint(SLQ_DAY / usual) != (double)calendar->window) {
        return;
    }
    const double start = slq_time_of_day(history, windows->starts[0]);
    size_t drifting = 0;
    size_t first = 0;
    for (size_t i = 1; i < windows->count; i++) {
        const double drift = slq_time_of_day(history, windows->starts[i]) - start;
        if (fabs(remainder(drift, SLQ_DAY)) >= usual / 2) {
            first = drifting == 0 ? windows->starts[i] : first;
            drifting++;
        }
    }
    if (drifting > 0) {
        slq_windows_warn(windows, SIGLQ_WARNING_DRIFT, start / SLQ_SECOND, 0,
                         "the windows are a day long, but %zu of the %zu do not start at %s like "
                         "the first: after a change of the clocks or an absent row, that of %s "
                         "starts at %s",
                         drifting, windows->count, slq_write_clock(start).text,
                         slq_write_date(slq_wall_time(history, first)).text,
                         slq_write_clock(slq_time_of_day(history, first)).text);
    }
}

void slq_check_spacing(const slq_history *history)
{
    const siglq_calendar *calendar = history->calendar;
    const double usual = slq_usual_step(history);
    if (usual == 0) {
        return;
    }
    const double longest = longest_step(usual);
    if (calendar->every == 0 && calendar->max_gap == 0) {
        check_nights(history, longest);
    }
    if (calendar->every == 0) {
        check_evenness(history, usual,
                       calendar->max_gap > 0 ? fmin(longest, calendar->max_gap) : longest);
    }
    check_drift(history, usual);
}
