/* A control run tick by tick. A tick is computed into a spare state, which becomes the current one
 * only if all is well. */
#include <math.h>
#include <string.h>

#include "control/tick.h"
#include "core/check.h"
#include "core/limit.h"
#include "driver/source.h"

/* What a tick leaves behind. */
typedef struct state {
    double *signature;
    double *noise;
} state;

struct siglq_live {
    slq_arena arena;
    siglq_control control; /* in the tick's order of words */
    slq_tick_fn *tick;
    bool started;
    double first_time;
    double last_time;
    state states[2];
    size_t current;    /* the other is spare */
    double *origin;    /* the first observation */
    double *increment; /* of time and the noise */
    double *output;
    double *scratch;
};

/* A handle that waits for its first tick, with the coefficients in the order given. */
static siglq_status allocate(siglq_context *context, slq_arena *arena, const siglq_control *control,
                             siglq_live **live)
{
    const size_t length = siglq_control_get_length(control);
    SLQ_TRY(slq_check_memory(context, "a live control",
                             sizeof(double) * (double)(length + 3 * control->words)));
    siglq_live made = {.control = *control, .tick = slq_tick_choose(control)};
    made.control.arena = (slq_arena){NULL, 0};
    made.control.theta = slq_duplicate(arena, control->theta, length, sizeof(double));
    for (size_t i = 0; i < 2; i++) {
        made.states[i].signature = SLQ_NEW(arena, control->words, double);
        made.states[i].noise = SLQ_NEW(arena, control->noises, double);
    }
    made.origin = SLQ_NEW(arena, control->noises, double);
    made.increment = SLQ_NEW(arena, control->noises + 1, double);
    made.output = SLQ_NEW(arena, control->controls, double);
    made.scratch = SLQ_NEW(arena, control->words, double);
    siglq_live *self = slq_duplicate(arena, &made, 1, sizeof made);
    SLQ_TRY(slq_arena_check(context, arena));

    /* Touch every page now, so that no tick waits for the system to supply one. */
    memset(self->states[1].signature, 0, control->words * sizeof(double));
    memset(self->scratch, 0, control->words * sizeof(double));
    siglq_live_reset(self);
    *live = self;
    return SIGLQ_OK;
}

static siglq_status create(siglq_context *context, slq_arena *arena, const siglq_control *control,
                           siglq_live **live)
{
    SLQ_TRY(allocate(context, arena, control, live));
    slq_tick_reorder(&(*live)->control);
    return SIGLQ_OK;
}

siglq_status siglq_live_create(siglq_context *context, const siglq_control *control,
                               siglq_live **live)
{
    SLQ_ENTER();
    SLQ_CLEAR_OUTPUT(live);
    SLQ_NOT_NULL(context, control);
    SLQ_ARENA(arena);
    SLQ_TRY(create(context, &arena, control, live));
    slq_arena_move(&(*live)->arena, &arena);
    return SIGLQ_OK;
}

siglq_status siglq_live_copy(siglq_context *context, const siglq_live *live, siglq_live **copy)
{
    SLQ_ENTER();
    SLQ_CLEAR_OUTPUT(copy);
    SLQ_NOT_NULL(context, live);
    SLQ_ARENA(arena);
    SLQ_TRY(allocate(context, &arena, &live->control, copy));
    siglq_live *self = *copy;
    slq_arena_move(&self->arena, &arena);
    self->started = live->started;
    self->first_time = live->first_time;
    self->last_time = live->last_time;
    memcpy(self->states[0].signature, live->states[live->current].signature,
           live->control.words * sizeof(double));
    memcpy(self->states[0].noise, live->states[live->current].noise,
           live->control.noises * sizeof(double));
    memcpy(self->origin, live->origin, live->control.noises * sizeof(double));
    return SIGLQ_OK;
}

void siglq_live_free(siglq_live *live)
{
    if (live != NULL) {
        slq_arena_free(&live->arena);
    }
}

void siglq_live_reset(siglq_live *live)
{
    if (live != NULL) {
        live->started = false;
        memset(live->states[live->current].noise, 0, live->control.noises * sizeof(double));
        memset(live->states[live->current].signature, 0, live->control.words * sizeof(double));
        live->states[live->current].signature[0] = 1;
    }
}

static siglq_status check_time(siglq_context *context, const siglq_live *live, double time)
{
    if (!isfinite(time)) {
        return SLQ_INVALID(context, "time is %g, but must be finite", time);
    }
    if (live->started && time <= live->last_time) {
        return SLQ_INVALID(context, "times must increase, but %.16g follows %.16g", time,
                           live->last_time);
    }
    const double horizon = live->control.horizon;
    if (live->started &&
        time - live->first_time - horizon > slq_horizon_slack(horizon, live->first_time)) {
        return SLQ_FAIL(context, SIGLQ_OVER_LIMIT,
                        "time is %.15g after the first tick, past the horizon of %.15g",
                        time - live->first_time, horizon);
    }
    return SIGLQ_OK;
}

static siglq_status push(siglq_context *context, siglq_live *live, double time,
                         const double *observation, double *output)
{
    const siglq_control *control = &live->control;
    const bool needs_positive = control->transform != SIGLQ_TRANSFORM_DIFFERENCE;
    const double *origin = live->started ? live->origin : observation;
    const state *last = &live->states[live->current];
    const state *next = &live->states[1 - live->current];
    SLQ_TRY(check_time(context, live, time));
    live->increment[0] = live->started ? time - live->last_time : 0;
    for (size_t d = 0; d < control->noises; d++) {
        if (!isfinite(observation[d]) || (needs_positive && observation[d] <= 0)) {
            return SLQ_INVALID(context, "observation[%zu] is %g, but must be finite%s", d,
                               observation[d],
                               needs_positive ? " and, for this transform, positive" : "");
        }
        next->noise[d] = slq_transform(control->transform, origin[d], 0, observation[d]);
        live->increment[d + 1] = next->noise[d] - last->noise[d];
    }
    live->tick(control, live->increment, last->signature, next->signature, live->scratch,
               live->output);
    for (size_t k = 0; k < control->controls; k++) {
        /* Even a coefficient of zero passes on an overflow in the signature. */
        if (!isfinite(live->output[k])) {
            return slq_overflow(context, "the control");
        }
    }

    if (!live->started) {
        memcpy(live->origin, observation, control->noises * sizeof *observation);
        live->first_time = time;
        live->started = true;
    }
    live->last_time = time;
    live->current = 1 - live->current;
    output[0] = live->output[0];
    if (control->controls > 1) {
        memcpy(output, live->output, control->controls * sizeof *output);
    }
    return SIGLQ_OK;
}

static __attribute__((cold)) siglq_status explain(siglq_context *context, const siglq_live *live,
                                                  const double *observation,
                                                  size_t observation_length, const double *control,
                                                  size_t control_length)
{
    if (live == NULL) {
        return SLQ_INVALID(context, "live is NULL");
    }
    SLQ_NOT_NULL(context, observation, control);
    SLQ_TRY(slq_check_shape(context, "observation", observation_length, live->control.noises, 1));
    return slq_check_shape(context, "control", control_length, live->control.controls, 1);
}

siglq_status siglq_live_push(siglq_context *context, siglq_live *live, double time,
                             const double *observation, size_t observation_length, double *control,
                             size_t control_length)
{
    SLQ_ENTER();
    if (context == NULL || live == NULL || observation == NULL || control == NULL ||
        observation_length != live->control.noises || control_length != live->control.controls) {
        return explain(context, live, observation, observation_length, control, control_length);
    }
    return push(context, live, time, observation, control);
}

siglq_status siglq_control_evaluate(siglq_context *context, const siglq_control *control,
                                    size_t points, const double *times, const double *observations,
                                    double *values, size_t length)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, control, times, observations, values);
    SLQ_TRY(slq_check_range(context, "points", points, 1, SIZE_MAX));
    SLQ_TRY(slq_check_shape(context, "values", length, points, control->controls));
    SLQ_ARENA(arena);
    siglq_live *live = NULL;
    SLQ_TRY(create(context, &arena, control, &live));
    for (size_t i = 0; i < points; i++) {
        const siglq_status status =
            push(context, live, times[i], observations + i * control->noises,
                 values + i * control->controls);
        if (status != SIGLQ_OK) {
            return SLQ_FAIL(context, status, "sample %zu: %s", i, context->message);
        }
    }
    return SIGLQ_OK;
}
