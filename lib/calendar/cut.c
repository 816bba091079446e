/* Checks a history, takes it through the steps in order, and makes the driver. */
#include <string.h>

#include "calendar/history.h"
#include "core/check.h"
#include "core/limit.h"
#include "driver/source.h"

enum {
    SINGLE_WARNINGS = 5 /* The kinds that are given at most once. */
};

static siglq_status check_values(siglq_context *context, const slq_history *history)
{
    for (size_t i = 0; i < history->rows * history->columns; i++) {
        if (isinf(history->values[i])) {
            return SLQ_INVALID(context, "values[%zu] is infinite", i);
        }
    }
    return SIGLQ_OK;
}

static siglq_status copy_microseconds(siglq_context *context, const slq_history *history,
                                      const char *name, const double *seconds, double most,
                                      double **copy)
{
    *copy = SLQ_NEW(history->kept, history->rows, double);
    SLQ_TRY(slq_arena_check(context, history->kept));
    for (size_t row = 0; row < history->rows; row++) {
        if (!(fabs(seconds[row]) <= most)) {
            return SLQ_INVALID(context, "%s[%zu] is %g, but must be at most %g seconds in size",
                               name, row, seconds[row], most);
        }
        (*copy)[row] = rint(seconds[row] * SLQ_SECOND);
    }
    return SIGLQ_OK;
}

static siglq_status take_times(siglq_context *context, slq_history *history, const double *times,
                               const double *offsets)
{
    const siglq_calendar *calendar = history->calendar;
    if (times == NULL) {
        const bool needed = calendar->daily || calendar->max_gap > 0 || calendar->every > 0;
        return needed || offsets != NULL
                   ? SLQ_INVALID(context, "a start, a longest gap, resampling and offsets need the "
                                          "time of each row")
                   : SIGLQ_OK;
    }
    SLQ_TRY(copy_microseconds(context, history, "times", times, SLQ_LATEST_TIME, &history->times));
    for (size_t row = 1; row < history->rows; row++) {
        if (history->times[row] < history->times[row - 1]) {
            return SLQ_INVALID(context, "times must not fall, but times[%zu] is %.17g after %.17g",
                               row, times[row], times[row - 1]);
        }
    }
    if (offsets != NULL) {
        SLQ_TRY(copy_microseconds(context, history, "offsets", offsets, SLQ_DAY / SLQ_SECOND,
                                  &history->offsets));
    }
    return slq_lay_days(context, history);
}

static siglq_status drop_incomplete(siglq_context *context, slq_history *history)
{
    const size_t columns = history->columns;
    if (slq_all_finite(history->values, history->rows * columns)) {
        return SIGLQ_OK;
    }
    double *values = SLQ_NEW(history->scratch, history->rows * columns, double);
    SLQ_TRY(slq_arena_check(context, history->scratch));
    size_t kept = 0;
    for (size_t row = 0; row < history->rows; row++) {
        memcpy(values + kept * columns, history->values + row * columns, columns * sizeof *values);
        if (history->times != NULL) {
            history->times[kept] = history->times[row];
        }
        if (history->offsets != NULL) {
            history->offsets[kept] = history->offsets[row];
        }
        kept += slq_row_is_complete(history, row);
    }
    history->rows = kept;
    history->values = values;
    return SIGLQ_OK;
}

static siglq_status cut(siglq_context *context, slq_history *history)
{
    SLQ_TRY(drop_incomplete(context, history));
    SLQ_TRY(slq_cut_pieces(context, history));
    if (history->calendar->every > 0) {
        slq_check_filling(history);
        SLQ_TRY(slq_resample(context, history));
    }
    SLQ_TRY(slq_find_starts(context, history));
    slq_check_spacing(history);
    return SIGLQ_OK;
}

static double *to_seconds(double *microseconds, size_t rows)
{
    for (size_t row = 0; microseconds != NULL && row < rows; row++) {
        microseconds[row] /= SLQ_SECOND;
    }
    return microseconds;
}

siglq_status siglq_calendar_cut(siglq_context *context, const siglq_calendar *calendar,
                                size_t columns, double horizon, size_t rows, const double *times,
                                const double *offsets, const double *values,
                                const siglq_transform *transforms, const char *const *names,
                                siglq_windows **windows)
{
    SLQ_ENTER();
    SLQ_CLEAR_OUTPUT(windows);
    SLQ_NOT_NULL(context, calendar, values, transforms);
    SLQ_TRY(slq_check_noise(context, columns, horizon));
    /* Each row has a time, an offset, a piece, a start and two copies of its values. */
    SLQ_TRY(slq_check_memory(context, "cutting the series",
                             sizeof(double) * (double)rows * (4 + 2 * (double)columns)));
    SLQ_ARENA(kept);
    SLQ_ARENA(scratch);
    siglq_windows *made = SLQ_NEW(&kept, 1, siglq_windows);
    slq_notice *notices = SLQ_NEW(&kept, SINGLE_WARNINGS + 2 * columns, slq_notice);
    SLQ_TRY(slq_arena_check(context, &kept));
    made->notices = notices;
    slq_history history = {.calendar = calendar,
                           .windows = made,
                           .kept = &kept,
                           .scratch = &scratch,
                           .columns = columns,
                           .transforms = transforms,
                           .rows = rows,
                           .values = values};
    SLQ_TRY(check_values(context, &history));
    slq_check_codes(&history, names);
    SLQ_TRY(take_times(context, &history, times, offsets));
    SLQ_TRY(cut(context, &history));
    SLQ_TRY(slq_driver_create_windows(context, columns, horizon, history.rows, history.values,
                                      transforms, calendar->lookback, calendar->window, made->count,
                                      made->starts, history.continues, &made->driver));
    made->rows = history.rows;
    made->times = to_seconds(history.times, history.rows);
    made->offsets = to_seconds(history.offsets, history.rows);
    slq_arena_move(&made->arena, &kept);
    *windows = made;
    return SIGLQ_OK;
}
