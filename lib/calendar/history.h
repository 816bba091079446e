/* A series on its way to windows, and the steps that take it there. */
#ifndef SLQ_CALENDAR_HISTORY_H
#define SLQ_CALENDAR_HISTORY_H

#include <math.h>

#include "calendar/calendar.h"
#include "core/check.h"

typedef struct slq_history {
    const siglq_calendar *calendar;
    siglq_windows *windows; /* what has been found */
    slq_arena *kept;        /* owns the times, the offsets and the starts */
    slq_arena *scratch;

    size_t columns;
    const siglq_transform *transforms;
    size_t rows;
    const double *values;
    double *times;   /* NULL if they are not known */
    double *offsets; /* NULL for 0 */

    /* Piece i is the rows from pieces[i] to before pieces[i + 1]. No window spans two. */
    size_t piece_count;
    size_t *pieces;

    bool *continues; /* for each daily window: it takes up where the one before ends */
} slq_history;

static inline double slq_offset(const slq_history *history, size_t row)
{
    return history->offsets != NULL ? history->offsets[row] : 0;
}

/* The time of a row by the clock on the wall. */
static inline double slq_wall_time(const slq_history *history, size_t row)
{
    return history->times[row] + slq_offset(history, row);
}

static inline double slq_time_of_day(const slq_history *history, size_t row)
{
    const double time = slq_wall_time(history, row);
    return time - SLQ_DAY * floor(time / SLQ_DAY);
}

/* Whether a row has no NaN. None has an infinity. */
static inline bool slq_row_is_complete(const slq_history *history, size_t row)
{
    return slq_all_finite(history->values + row * history->columns, history->columns);
}

/* The ending of a noun that follows `count`. */
static inline const char *slq_plural(size_t count)
{
    return count == 1 ? "" : "s";
}

/* Warns of each number, such as -999, that seems to stand for a missing value. */
void slq_check_codes(const slq_history *history, const char *const *names);

/* Warns of rows that share a time. If they have only dates, lays them over the day, or refuses a
 * calendar that needs their time of day. */
siglq_status slq_lay_days(siglq_context *context, slq_history *history);

/* Starts a piece wherever two rows are over the longest gap apart. */
siglq_status slq_cut_pieces(siglq_context *context, slq_history *history);

/* Replaces the rows of each piece by one at each multiple of the calendar's step. */
siglq_status slq_resample(siglq_context *context, slq_history *history);

/* Finds the windows that fit within a piece, look-back and all. There is at least one. */
siglq_status slq_find_starts(siglq_context *context, slq_history *history);

/* The median of the steps that take any time, or 0 if that is unknown or over half a day. */
double slq_usual_step(const slq_history *history);

/* Before resampling: warns of the nights that it would fill. */
void slq_check_filling(const slq_history *history);

/* Warns of windows that span a night or drift through the day, and of very uneven steps. */
void slq_check_spacing(const slq_history *history);

#endif
