/* Measures each step against the median one. Only rows within a day are judged, so the weekends and
 * holidays of daily data pass. */
#include "csv/pace.h"

#include <math.h>
#include <stdlib.h>

enum {
    SAMPLED_STEPS = 1001,
    NIGHT_FACTOR = 4,  /* A night is over this many usual steps, and over an hour. */
    UNEVEN_FACTOR = 5, /* An odd step is this many times longer or shorter than the usual one. */
    UNEVEN_SHARE = 20, /* Times are very uneven if one step in this many is odd, */
    UNEVEN_LEAST = 3   /* and at least this many are. */
};

static double step_after(const struct history *history, size_t row)
{
    return history->times[row + 1] - history->times[row];
}

static int compare(const void *left, const void *right)
{
    return (*(const double *)left > *(const double *)right) -
           (*(const double *)left < *(const double *)right);
}

/* The median of the steps that take any time, or 0 if that is unknown or over half a day. A long
 * history is sampled by the golden ratio, which falls in with no daily pattern. */
static double usual_step(const struct history *history)
{
    const size_t steps = history->times != NULL ? history->rows - 1 : 0;
    double sample[SAMPLED_STEPS];
    size_t count = 0;
    for (size_t i = 0; i < steps && i < SAMPLED_STEPS; i++) {
        const double fraction = fmod((double)i * 0.6180339887498949, 1);
        sample[count] =
            step_after(history, steps > SAMPLED_STEPS ? (size_t)(fraction * (double)steps) : i);
        count += sample[count] > 0;
    }
    qsort(sample, count, sizeof *sample, compare);
    return count > 0 && sample[(count - 1) / 2] <= DAY / 2 ? sample[(count - 1) / 2] : 0;
}

/* The longest step that is no night, in whole hours. */
static double longest_step(const struct history *history, double usual)
{
    return history->unit_known ? HOUR * ceil(NIGHT_FACTOR * usual / HOUR) : HUGE_VAL;
}

void pace_check_resampling(const struct history *history, const struct schedule *schedule)
{
    const double usual = usual_step(history);
    const double longest = longest_step(history, fmax(usual, schedule->every));
    size_t nights = 0;
    for (size_t row = 0; usual > 0 && schedule->max_gap == 0 && row + 1 < history->rows; row++) {
        nights += step_after(history, row) > longest;
    }
    if (nights > 0) {
        session_warn(history->pool->session, "gap",
                     "--every fills %zu night%s or other long gap%s with unchanged values; "
                     "--max-gap %.0fh leaves them out",
                     nights, plural(nights), plural(nights), longest / HOUR);
    }
}

static void check_nights(const struct history *history, size_t window,
                         const struct windows *windows, double longest)
{
    size_t spanning = 0;
    size_t night = 0; /* The row before the next night. */
    for (size_t i = 0; i < windows->count; i++) {
        const size_t first = windows->starts[i] - history->observation->lookback;
        const size_t last = windows->starts[i] + window;
        night = night > first ? night : first;
        while (night < last && step_after(history, night) <= longest) {
            night++;
        }
        spanning += night < last;
    }
    if (spanning > 0) {
        session_warn(
            history->pool->session, "gap",
            "%zu of the %zu window%s span%s a night or another long gap, which counts as one "
            "step; --max-gap %.0fh keeps windows clear of them",
            spanning, windows->count, plural(windows->count), spanning == 1 ? "s" : "",
            longest / HOUR);
    }
}

static void check_evenness(const struct history *history, double usual, double longest)
{
    size_t steps = 0;
    size_t odd = 0;
    for (size_t row = 0; row + 1 < history->rows; row++) {
        const double step = step_after(history, row);
        /* Bare numbers that repeat may be the coarse part of a date. */
        if (step <= longest && (step > 0 || history->unit_known)) {
            steps++;
            odd += step > UNEVEN_FACTOR * usual || step * UNEVEN_FACTOR < usual;
        }
    }
    if (odd >= UNEVEN_LEAST && odd >= steps / UNEVEN_SHARE) {
        session_warn(
            history->pool->session, "uneven_times",
            "the times are very uneven: %zu of %zu steps are over %d times longer or shorter "
            "than the usual one, yet each counts alike; resample with --every DURATION",
            odd, steps, UNEVEN_FACTOR);
    }
}

void pace_check_windows(const struct history *history, const struct schedule *schedule,
                        const struct windows *windows)
{
    const double usual = usual_step(history);
    if (usual == 0) {
        return;
    }
    const double longest = longest_step(history, usual);
    if (schedule->max_gap == 0) {
        check_nights(history, schedule->window, windows, longest);
    }
    check_evenness(history, usual,
                   schedule->max_gap > 0 ? fmin(longest, schedule->max_gap) : longest);
}
