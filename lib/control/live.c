/* The live handle, and the checks of its arguments. tick.c takes its ticks. */
#include "control/tick.h"

#include "core/check.h"

/* Gives each array its place in one block, aligned for any vector. */
static siglq_status allocate_arrays(siglq_context *context, slq_arena *arena, siglq_live *live)
{
    const slq_features *features = &live->control.features;
    const slq_stems *stems = &live->layout.stems;
    const size_t noises = features->noises;
    const size_t ring = (features->lookback + 1) * noises;
    struct {
        double **array;
        size_t length;
    } parts[] = {{&live->origin, noises},
                 {&live->ring, ring},
                 {&live->history, ring},
                 {&live->noises[0], noises},
                 {&live->noises[1], noises},
                 {&live->increment, features->letters},
                 {&live->output, 4 * live->control.controls},
                 {&live->signatures[0].slots, stems->state_length},
                 {&live->signatures[1].slots, stems->state_length},
                 {&live->control.theta, live->control.controls * live->layout.pitch}};
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++) {
        parts[i].length = slq_divide_up(parts[i].length, SLQ_MAX_LANES) * SLQ_MAX_LANES;
        live->length += parts[i].length;
    }
    double *values = SLQ_NEW(arena, live->length, double);
    SLQ_TRY(slq_arena_check(context, arena));

    /* Touch every page now, so that no tick waits for the system to supply one. */
    memset(values, 0, live->length * sizeof *values);
    for (size_t i = 0; i < sizeof parts / sizeof *parts; values += parts[i++].length) {
        *parts[i].array = values;
    }
    return SIGLQ_OK;
}

static siglq_status create(siglq_context *context, slq_arena *arena, const siglq_control *control,
                           siglq_kernel kernel, siglq_live **live)
{
    const slq_features *features = &control->features;
    const double ring = ((double)features->lookback + 1) * (double)features->noises;
    SLQ_TRY(slq_check_memory(context, "a live control",
                             slq_control_bytes(control) + sizeof(double) * 2 * ring +
                                 slq_layout_bytes(features, 2 + control->controls)));
    siglq_live *self = SLQ_NEW(arena, 1, siglq_live);
    SLQ_TRY(slq_arena_check(context, arena));
    self->control = slq_control_duplicate(arena, control);
    self->theta = self->control.theta;
    self->kernel = kernel;
    self->layout = slq_layout_create(arena, kernel, features);
    self->signatures[0].layout = self->signatures[1].layout = &self->layout;
    self->step = control->steps > 0 ? control->horizon / (double)control->steps : 0;
    SLQ_TRY(allocate_arrays(context, arena, self));
    slq_layout_arrange(&self->layout, features, control->controls, self->theta,
                       self->control.theta);
    *live = self;
    return SIGLQ_OK;
}

siglq_status siglq_live_create(siglq_context *context, const siglq_control *control,
                               siglq_live **live)
{
    SLQ_ENTER();
    SLQ_CLEAR_OUTPUT(live);
    SLQ_NOT_NULL(context, control);
    SLQ_ARENA(arena);
    SLQ_TRY(create(context, &arena, control, context->kernel, live));
    slq_arena_move(&(*live)->arena, &arena);
    return SIGLQ_OK;
}

siglq_status siglq_live_copy(siglq_context *context, const siglq_live *live, siglq_live **copy)
{
    SLQ_ENTER();
    SLQ_CLEAR_OUTPUT(copy);
    SLQ_NOT_NULL(context, live);
    siglq_control control = live->control;
    control.theta = live->theta;
    SLQ_ARENA(arena);
    SLQ_TRY(create(context, &arena, &control, live->kernel, copy));
    slq_arena_move(&(*copy)->arena, &arena);
    (*copy)->at = live->at;
    memcpy((*copy)->origin, live->origin, live->length * sizeof(double));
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
        live->at.started = false;
    }
}

static siglq_status check_open_loop(siglq_context *context, const siglq_control *control)
{
    if (control->states > 0) {
        return SLQ_INVALID(context, "the control has feedback, so it needs the state at each tick: "
                                    "use siglq_live_push_state()");
    }
    return SIGLQ_OK;
}

static bool is_in_order(const siglq_context *context, const siglq_live *live,
                        const double *observation, size_t observation_length, const double *control,
                        size_t control_length)
{
    return context != NULL && live != NULL && observation != NULL && control != NULL &&
           observation_length == live->control.features.noises &&
           control_length == live->control.controls;
}

/* Says why the arguments are not in order. */
static __attribute__((cold)) siglq_status explain(siglq_context *context, const siglq_live *live,
                                                  const double *observation,
                                                  size_t observation_length, const double *control,
                                                  size_t control_length)
{
    SLQ_NOT_NULL(context, live, observation, control);
    SLQ_TRY(slq_check_shape(context, "observation", observation_length,
                            live->control.features.noises, 1));
    return slq_check_shape(context, "control", control_length, live->control.controls, 1);
}

siglq_status siglq_live_push(siglq_context *context, siglq_live *live, double time,
                             const double *observation, size_t observation_length, double *control,
                             size_t control_length)
{
    SLQ_ENTER();
    if (!is_in_order(context, live, observation, observation_length, control, control_length)) {
        return explain(context, live, observation, observation_length, control, control_length);
    }
    SLQ_TRY(check_open_loop(context, &live->control));
    return slq_tick(context, live, time, observation, NULL, control, &(unsigned){0});
}

siglq_status siglq_live_push_state(siglq_context *context, siglq_live *live, double time,
                                   const double *observation, size_t observation_length,
                                   const double *state, size_t state_length, double *control,
                                   size_t control_length, unsigned *flags)
{
    SLQ_ENTER();
    if (!is_in_order(context, live, observation, observation_length, control, control_length)) {
        return explain(context, live, observation, observation_length, control, control_length);
    }
    const size_t states = live->control.states;
    if (states > 0 && (state == NULL || state_length != states)) {
        return slq_check_array(context, "state", state, state_length, states, 1);
    }
    return slq_tick(context, live, time, observation, state, control,
                    flags != NULL ? flags : &(unsigned){0});
}

siglq_status siglq_live_push_history(siglq_context *context, siglq_live *live, double time,
                                     const double *observation, size_t length)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, live, observation);
    SLQ_TRY(slq_check_shape(context, "observation", length, live->control.features.noises, 1));
    return slq_tick_history(context, live, time, observation);
}

siglq_status siglq_control_evaluate(siglq_context *context, const siglq_control *control,
                                    size_t points, const double *times, const double *observations,
                                    double *values, size_t length)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, control, times, observations, values);
    SLQ_TRY(slq_check_range(context, "points", points, 1, SIZE_MAX));
    SLQ_TRY(slq_check_shape(context, "values", length, points, control->controls));
    SLQ_TRY(check_open_loop(context, control));
    if (control->features.lookback > 0) {
        return SLQ_INVALID(context, "the control has a look-back, so it needs a live handle");
    }
    SLQ_ARENA(arena);
    siglq_live *live = NULL;
    SLQ_TRY(create(context, &arena, control, context->kernel, &live));
    for (size_t i = 0; i < points; i++) {
        const siglq_status status =
            slq_tick(context, live, times[i], observations + i * control->features.noises, NULL,
                     values + i * control->controls, &(unsigned){0});
        if (status != SIGLQ_OK) {
            return SLQ_FAIL(context, status, "sample %zu: %s", i, context->message);
        }
    }
    return SIGLQ_OK;
}
