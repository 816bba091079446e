/* Running a control live, tick by tick. The rules at the top of core.h apply. */
#ifndef SIGLQ_LIVE_H
#define SIGLQ_LIVE_H

#include <siglq/core.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A control, and what it knows of the ticks so far. */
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

/* What a tick can report, as bits. Since 1.1.0. */
typedef enum siglq_tick {
    /* A limit has changed the control. */
    SIGLQ_TICK_SATURATED = 1,
    /* A state cannot reach its limits by the next sample, or no longer meet a later limit. The
     * control keeps its own limits, and heads back as fast as they allow. */
    SIGLQ_TICK_LIMIT_UNMET = 2,
    /* A sample of the control's grid has passed without a tick, just before this one. State limits
     * are promised only if every tick arrives. A control with carry or a season fills the sample
     * with the last observation, or with 0 for a sum. Any other also reports this throughout a run
     * whose look-back lacks the sample. */
    SIGLQ_TICK_MISSED = 4
} siglq_tick;

/* Takes one tick, and writes the K entries of the control to hold until the next. It makes no
 * allocation, lock or system call. Since 1.1.0.
 *
 * `observation` has an entry for each noise and then for each input, before its transform. Time and
 * observations are measured from the run's first tick, in the problem's units. `state` is X as
 * observed at `time`, with siglq_control_get_states() entries; a control without any ignores it,
 * and takes NULL. `flags`, unless NULL, receives a sum of siglq_tick bits.
 *
 * The tick uses the gain and the limits of the nearest step. One at the horizon counts as the last
 * step's, but no step is left to hold its control for. With carry, a tick at or past the horizon
 * belongs to a later run instead, and starts it.
 *
 * A tick that is refused leaves both the handle and `control` unchanged.
 * SIGLQ_INVALID_ARGUMENT: it is not finite, not later than the last, or not positive where the
 * transform needs that. SIGLQ_OVER_LIMIT: it is past the horizon, by over a millionth of it, and
 * the control has no carry. SIGLQ_NUMERICAL_ERROR: it is so large that the control overflows.
 * SIGLQ_UNAVAILABLE: a run cannot start, as the handle has less history than the control needs. */
SIGLQ_API siglq_status siglq_live_push_state(siglq_context *context, siglq_live *live, double time,
                                             const double *observation, size_t observation_length,
                                             const double *state, size_t state_length,
                                             double *control, size_t control_length,
                                             unsigned *flags);

/* siglq_live_push_state() without the flags, for a control that needs no state. */
SIGLQ_API siglq_status siglq_live_push(siglq_context *context, siglq_live *live, double time,
                                       const double *observation, size_t observation_length,
                                       double *control, size_t control_length);

/* Takes a tick that is only history: before the first run, or after a reset. Give the oldest first,
 * one for each of siglq_control_get_history() steps. It makes no allocation, lock or system call,
 * and is refused during a run. The ticks of one run are the history of the next. Times that are
 * more than a step apart tell of missed ticks. A tick that ends one run and starts the next counts
 * once: it is known by having the same time or, if the clock starts again after the horizon, the
 * same observation. Since 1.1.0. */
SIGLQ_API siglq_status siglq_live_push_history(siglq_context *context, siglq_live *live,
                                               double time, const double *observation,
                                               size_t length);

/* Ends the run, so that the next tick is time 0 of a new one. The history is kept. A control with
 * carry needs no reset. */
SIGLQ_API void siglq_live_reset(siglq_live *live);

/* 1 if a run is under way, and otherwise 0. Since 1.2.0. */
SIGLQ_API int siglq_live_is_running(const siglq_live *live);

/* Writes the ticks of the handle's history and run to `buffer`, which has room for `capacity`
 * bytes, and their number to `size`. With NULL and 0 it gives a size that is enough at any tick.
 * The bytes are portable. It makes no allocation, lock or system call.
 * SIGLQ_UNAVAILABLE: a run is under way that has had two ticks for one sample, or whose control has
 * no even grid. Since 1.2.0. */
SIGLQ_API siglq_status siglq_live_save_snapshot(siglq_context *context, const siglq_live *live,
                                                void *buffer, size_t capacity, size_t *size);

/* Makes a live handle, and plays into it the ticks in exactly the `size` bytes of a snapshot.
 * `control` may be another than the snapshot's. The handle gives the bits of one that had seen
 * every tick, on the same kernel.
 * SIGLQ_DAMAGED_FILE or SIGLQ_NEWER_FORMAT: the bytes cannot be trusted, or understood.
 * SIGLQ_INVALID_ARGUMENT: the control has another step or other columns. SIGLQ_UNAVAILABLE: it
 * needs more history. A tick may also be refused as siglq_live_push_state() says. Since 1.2.0. */
SIGLQ_API siglq_status siglq_live_load_snapshot(siglq_context *context,
                                                const siglq_control *control, const void *buffer,
                                                size_t size, siglq_live **live);

#ifdef __cplusplus
}
#endif

#endif
