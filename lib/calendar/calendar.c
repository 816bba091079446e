/* A calendar's settings. */
#include "calendar/calendar.h"

#include <math.h>

#include "core/check.h"

siglq_status siglq_calendar_create(siglq_context *context, size_t window, siglq_calendar **calendar)
{
    SLQ_ENTER();
    SLQ_CLEAR_OUTPUT(calendar);
    SLQ_NOT_NULL(context);
    SLQ_TRY(slq_check_range(context, "window", window, 1, SIZE_MAX));
    SLQ_ARENA(arena);
    siglq_calendar *made = SLQ_NEW(&arena, 1, siglq_calendar);
    SLQ_TRY(slq_arena_check(context, &arena));
    made->window = window;
    made->stride = window;
    slq_arena_move(&made->arena, &arena);
    *calendar = made;
    return SIGLQ_OK;
}

void siglq_calendar_free(siglq_calendar *calendar)
{
    if (calendar != NULL) {
        slq_arena_free(&calendar->arena);
    }
}

siglq_status siglq_calendar_set_stride(siglq_context *context, siglq_calendar *calendar,
                                       size_t stride)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, calendar);
    SLQ_TRY(slq_check_range(context, "stride", stride, 1, SIZE_MAX));
    calendar->stride = stride;
    calendar->daily = false;
    return SIGLQ_OK;
}

siglq_status siglq_calendar_set_start(siglq_context *context, siglq_calendar *calendar,
                                      double seconds)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, calendar);
    const double start = rint(seconds * SLQ_SECOND);
    if (!(start >= 0 && start < SLQ_DAY)) {
        return SLQ_INVALID(context, "the start must be from 0 to below 86400 seconds, not %g",
                           seconds);
    }
    calendar->start = start;
    calendar->daily = true;
    return SIGLQ_OK;
}

siglq_status siglq_calendar_set_lookback(siglq_context *context, siglq_calendar *calendar,
                                         size_t lookback)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, calendar);
    calendar->lookback = lookback;
    return SIGLQ_OK;
}

static siglq_status set_duration(siglq_context *context, const char *name, double seconds,
                                 double *duration)
{
    if (seconds != 0 && !(seconds >= 1 / SLQ_SECOND && seconds <= SLQ_LATEST_TIME)) {
        return SLQ_INVALID(context, "%s must be 0, or from 1e-6 to 1e11 seconds, not %g", name,
                           seconds);
    }
    *duration = rint(seconds * SLQ_SECOND);
    return SIGLQ_OK;
}

siglq_status siglq_calendar_set_max_gap(siglq_context *context, siglq_calendar *calendar,
                                        double seconds)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, calendar);
    return set_duration(context, "the longest gap", seconds, &calendar->max_gap);
}

siglq_status siglq_calendar_set_every(siglq_context *context, siglq_calendar *calendar,
                                      double seconds)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, calendar);
    return set_duration(context, "the step of resampling", seconds, &calendar->every);
}
