/* Running a control live, tick by tick. The rules at the top of core.h apply. */
#ifndef SIGLQ_LIVE_H
#define SIGLQ_LIVE_H

#include <siglq/core.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A control and the signature of the ticks so far. */
typedef struct siglq_live siglq_live;

/* Makes a live handle from a copy of `control`, waiting for its first tick. It keeps the
 * kernel that the context has now. */
SIGLQ_API siglq_status siglq_live_create(siglq_context *context, const siglq_control *control,
                                         siglq_live **live);

/* Makes an independent handle in the same state. */
SIGLQ_API siglq_status siglq_live_copy(siglq_context *context, const siglq_live *live,
                                       siglq_live **copy);

/* Frees a live handle. */
SIGLQ_API void siglq_live_free(siglq_live *live);

/* Ends the run, so that the next tick is time 0 of a new one. The ticks that a look-back needs are
 * kept. */
SIGLQ_API void siglq_live_reset(siglq_live *live);

/* Takes one tick, `observation` (D entries, before the transform) at `time`, and writes the K
 * entries of the control to hold until the next. Time and observations are measured from the first
 * tick, in the problem's units. It makes no allocation, lock or system call.
 * A tick that is refused leaves both the handle and `control` unchanged.
 * SIGLQ_INVALID_ARGUMENT: it is not finite, not later than the last, or not positive where the
 * transform needs that. SIGLQ_OVER_LIMIT: it is past the horizon, by over a millionth of it.
 * SIGLQ_NUMERICAL_ERROR: it is so large that the control overflows.
 * SIGLQ_UNAVAILABLE: a run cannot start, as the handle has fewer earlier ticks than the control's
 * look-back. A control with a gain needs siglq_live_push_state(), and is refused here. */
SIGLQ_API siglq_status siglq_live_push(siglq_context *context, siglq_live *live, double time,
                                       const double *observation, size_t observation_length,
                                       double *control, size_t control_length);

/* What a tick can report, as bits. Since 1.1.0. */
typedef enum siglq_tick {
    /* A limit has changed the control. */
    SIGLQ_TICK_SATURATED = 1,
    /* A state cannot reach its limits by the next sample, or no longer meet a later limit. The
     * control keeps its own limits, and heads back as fast as they allow. */
    SIGLQ_TICK_LIMIT_UNMET = 2,
    /* A sample of the control's grid has passed without a tick. State limits are promised only if
     * every tick arrives. */
    SIGLQ_TICK_MISSED = 4
} siglq_tick;

/* siglq_live_push() for any control. `state` is X as observed at `time`, with
 * siglq_control_get_states() finite entries; a control without a gain ignores it, and takes NULL.
 * The tick uses the gain and the limits of the nearest step. A tick at the horizon counts as the
 * last step's, but no step is left to hold its control for. `flags`, unless NULL, receives a sum of
 * siglq_tick bits. Since 1.1.0. */
SIGLQ_API siglq_status siglq_live_push_state(siglq_context *context, siglq_live *live, double time,
                                             const double *observation, size_t observation_length,
                                             const double *state, size_t state_length,
                                             double *control, size_t control_length,
                                             unsigned *flags);

/* Takes a tick that is only history for a look-back: before the first run, or after a reset. Give
 * the oldest first. It makes no allocation, lock or system call, and is refused during a run. The
 * handle keeps the last ticks that it was given, here or in a run, and takes them to be one step
 * apart. A tick that ends one run and starts the next counts once: it is known by having the same
 * time or, if the clock starts again after the horizon, the same observation. Since 1.1.0. */
SIGLQ_API siglq_status siglq_live_push_history(siglq_context *context, siglq_live *live,
                                               double time, const double *observation,
                                               size_t length);

#ifdef __cplusplus
}
#endif

#endif
