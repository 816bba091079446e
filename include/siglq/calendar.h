/* Calendars: cutting a dated series into windows, by the clock.
 *
 * A calendar says how to cut. siglq_calendar_cut() applies it to one history, and gives the driver,
 * the times of its windows, and warnings about the data. It takes these steps in order.
 *
 *   1. If the rows have dates but no time of day, and the days have equally many rows, each day's
 *      rows are laid evenly over it. A day in March, April or September to November may have an
 *      hour's rows fewer or more, for summer time. The first day may lack its start, and the last
 *      its end.
 *   2. A row that holds a NaN is dropped.
 *   3. The rows are cut into pieces at each gap, and each piece is resampled.
 *   4. A window starts each stride, or each day. It is kept if it lies within one piece, look-back
 *      and all.
 *
 * Times are seconds since the start of 1970 in UTC, and durations are seconds. Both are rounded to
 * microseconds, and are at most 1e11 in size. The rules at the top of core.h apply. Everything here
 * is available since 1.2.0. */
#ifndef SIGLQ_CALENDAR_H
#define SIGLQ_CALENDAR_H

#include <siglq/driver.h>
#include <siglq/result.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct siglq_calendar siglq_calendar;
typedef struct siglq_windows siglq_windows;

/* Makes a calendar of windows of `window` >= 1 steps, each of which starts where the last one ends.
 * It has no look-back, cuts at no gap, and does not resample. Since 1.2.0. */
SIGLQ_API siglq_status siglq_calendar_create(siglq_context *context, size_t window,
                                             siglq_calendar **calendar);

/* Frees a calendar. Since 1.2.0. */
SIGLQ_API void siglq_calendar_free(siglq_calendar *calendar);

/* Starts a window every `stride` >= 1 rows, in place of each day. Since 1.2.0. */
SIGLQ_API siglq_status siglq_calendar_set_stride(siglq_context *context, siglq_calendar *calendar,
                                                 size_t stride);

/* Starts a window at each day's row that is `seconds` after midnight by the clock on the wall, in
 * place of a stride. A carried state passes from each day to the next, even where summer time or an
 * absent row keeps their windows from meeting exactly. Since 1.2.0. */
SIGLQ_API siglq_status siglq_calendar_set_start(siglq_context *context, siglq_calendar *calendar,
                                                double seconds);

/* Gives each window the `lookback` rows before its time 0 as history. For a season, count the rows
 * of all its cycles. Since 1.2.0. */
SIGLQ_API siglq_status siglq_calendar_set_lookback(siglq_context *context, siglq_calendar *calendar,
                                                   size_t lookback);

/* Starts a piece wherever two rows are over `seconds` apart, or with 0 nowhere. Since 1.2.0. */
SIGLQ_API siglq_status siglq_calendar_set_max_gap(siglq_context *context, siglq_calendar *calendar,
                                                  double seconds);

/* Resamples each piece to a row at every multiple of `seconds` from its first time to its last, or
 * with 0 keeps its rows. A row has the last values at or before its time, except that a column with
 * SIGLQ_TRANSFORM_SUM has the sum of its changes since the row before. Since 1.2.0. */
SIGLQ_API siglq_status siglq_calendar_set_every(siglq_context *context, siglq_calendar *calendar,
                                                double seconds);

/* Cuts a history into windows that each span `horizon`. `values` is rows x columns, with one of
 * `transforms` for each column. Three arrays may be NULL:
 *   times    of each row, which never fall. A start, a gap and resampling need them.
 *   offsets  by which the clock on the wall is ahead of UTC at each row. Without them it is UTC.
 *   names    of the columns, for the text of warnings.
 * SIGLQ_OVER_LIMIT: resampling would make over 1e9 rows. Since 1.2.0. */
SIGLQ_API siglq_status siglq_calendar_cut(siglq_context *context, const siglq_calendar *calendar,
                                          size_t columns, double horizon, size_t rows,
                                          const double *times, const double *offsets,
                                          const double *values, const siglq_transform *transforms,
                                          const char *const *names, siglq_windows **windows);

/* Frees the windows, with their driver. Since 1.2.0. */
SIGLQ_API void siglq_windows_free(siglq_windows *windows);

/* The driver, with a path for each window. The windows own it; siglq_driver_slice() makes one that
 * outlives them. Since 1.2.0. */
SIGLQ_API const siglq_driver *siglq_windows_get_driver(const siglq_windows *windows);

/* The number of rows that are left after dropping and resampling. Since 1.2.0. */
SIGLQ_API size_t siglq_windows_get_rows(const siglq_windows *windows);

/* Which of those rows is time 0 of each path. Since 1.2.0. */
SIGLQ_API const size_t *siglq_windows_get_starts(const siglq_windows *windows);

/* The time of each of those rows, or NULL if none were given. Since 1.2.0. */
SIGLQ_API const double *siglq_windows_get_times(const siglq_windows *windows);

/* The offset of each of those rows, or NULL if the clock on the wall is UTC. Since 1.2.0. */
SIGLQ_API const double *siglq_windows_get_offsets(const siglq_windows *windows);

/* The kind of warning `index`, from 0, or SIGLQ_WARNING_NONE past the last. Since 1.2.0. */
SIGLQ_API siglq_warning siglq_windows_get_warning(const siglq_windows *windows, size_t index);

/* What that warning found, or NULL past the last. The windows own the text. Since 1.2.0. */
SIGLQ_API const char *siglq_windows_get_warning_text(const siglq_windows *windows, size_t index);

/* The number with which to act on that warning, or 0:
 *   SIGLQ_WARNING_MISSING_CODE    the code, to replace by NaN
 *   SIGLQ_WARNING_GAP             for siglq_calendar_set_max_gap()
 *   SIGLQ_WARNING_DRIFT           for siglq_calendar_set_start()
 *   SIGLQ_WARNING_UNEVEN_TIMES    the usual step, for siglq_calendar_set_every()
 *   SIGLQ_WARNING_SKIPPED_DAYS    the same
 *   SIGLQ_WARNING_REPEATED_DATES  the step at which the rows were laid over the day, if they were
 * Since 1.2.0. */
SIGLQ_API double siglq_windows_get_warning_value(const siglq_windows *windows, size_t index);

/* For a missing code or a repeated date, the first of the given rows that has it; otherwise 0.
 * Since 1.2.0. */
SIGLQ_API size_t siglq_windows_get_warning_row(const siglq_windows *windows, size_t index);

#ifdef __cplusplus
}
#endif

#endif
