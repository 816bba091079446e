/* The live handle, and the checks of its arguments. tick.c takes its ticks. */
#include "control/tick.h"

#include "core/check.h"

/* The rows of a table of what the control saw. */
static double count_table_rows(const siglq_control *control)
{
    const slq_features *features = &control->features;
    return (double)slq_features_history(features) + 1 +
           (features->period > 0 ? (double)control->steps : 0);
}

/* The records of a history and a run, and one more, for a tick that may be refused. */
static double count_records(const siglq_control *control)
{
    return (double)slq_features_history(&control->features) + (double)control->steps + 3;
}

static size_t count_rows_of_coefficients(const siglq_control *control)
{
    return control->widths != NULL ? 2 * control->controls : control->controls;
}

static double live_bytes(const siglq_control *control)
{
    const slq_features *features = &control->features;
    const double ring = 2 * count_records(control) * (double)slq_record_length(features);
    const double tables = 2 * count_table_rows(control) * (double)slq_features_columns(features);
    return slq_control_bytes(control) + sizeof(double) * (ring + tables) +
           slq_layout_bytes(features, 2 + count_rows_of_coefficients(control));
}

static size_t round_up_to_vectors(size_t length)
{
    return slq_divide_up(length, SLQ_MAX_LANES) * SLQ_MAX_LANES;
}

/* Gives each array its place in one block. Those that kernels read are aligned for any vector. */
static siglq_status allocate_arrays(siglq_context *context, slq_arena *arena, siglq_live *live)
{
    siglq_control *control = &live->control;
    const slq_features *features = &control->features;
    const size_t columns = slq_features_columns(features);
    const size_t record = slq_record_length(features);
    const size_t table = (size_t)count_table_rows(control) * columns;
    while ((double)live->ring_mask < count_records(control)) {
        live->ring_mask = 2 * live->ring_mask + 1;
    }
    live->changing = live->layout.length + 3 * columns + record;
    struct {
        double **array;
        size_t length;
    } parts[] = {{&live->signature.slots, live->layout.length},
                 {&live->origin, columns},
                 {&live->noise, columns},
                 {&live->seen, columns},
                 {&live->newest, record + round_up_to_vectors(live->changing) - live->changing},
                 {&control->theta, count_rows_of_coefficients(control) * live->layout.length},
                 {&live->backup, live->changing},
                 {&live->ring, (live->ring_mask + 1) * record},
                 {&live->tables[0], table},
                 {&live->tables[1], table},
                 {&live->increment, features->letters},
                 {&live->state, control->states},
                 {&live->output, 3 * control->controls}};
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++) {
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
    const size_t controls = control->controls;
    SLQ_TRY(slq_check_memory(context, "a live control", live_bytes(control)));
    siglq_live *self = SLQ_NEW(arena, 1, siglq_live);
    SLQ_TRY(slq_arena_check(context, arena));
    self->control = slq_control_duplicate(arena, control);
    self->theta = self->control.theta;
    self->widths = self->control.widths;
    self->kernel = kernel;
    self->layout = slq_layout_create(arena, kernel, features);
    self->signature.layout = &self->layout;
    self->step = control->steps > 0 ? control->horizon / (double)control->steps : 0;
    self->fills = control->endless || features->period > 0;
    SLQ_TRY(allocate_arrays(context, arena, self));
    slq_layout_arrange(&self->layout, features, controls, self->theta, self->control.theta);
    if (self->widths != NULL) {
        self->control.widths = self->control.theta + controls * self->layout.length;
        slq_layout_arrange(&self->layout, features, controls, self->widths, self->control.widths);
    }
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
    control.widths = live->widths;
    SLQ_ARENA(arena);
    SLQ_TRY(create(context, &arena, &control, live->kernel, copy));
    slq_arena_move(&(*copy)->arena, &arena);
    (*copy)->at = live->at;
    memcpy((*copy)->signature.slots, live->signature.slots, live->length * sizeof(double));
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

int siglq_live_is_running(const siglq_live *live)
{
    return live != NULL && live->at.started;
}

static siglq_status check_open_loop(siglq_context *context, const siglq_control *control)
{
    if (control->states > control->valued) {
        return SLQ_INVALID(context, "the control has feedback, so it needs the state at each tick: "
                                    "use siglq_live_push_state()");
    }
    return SIGLQ_OK;
}

static siglq_status check_arrays(siglq_context *context, const siglq_live *live,
                                 const double *observation, size_t observation_length,
                                 const double *control, size_t control_length)
{
    SLQ_NOT_NULL(context, live, observation, control);
    SLQ_TRY(slq_check_shape(context, "observation", observation_length,
                            slq_features_columns(&live->control.features), 1));
    return slq_check_shape(context, "control", control_length, live->control.controls, 1);
}

siglq_status siglq_live_push(siglq_context *context, siglq_live *live, double time,
                             const double *observation, size_t observation_length, double *control,
                             size_t control_length)
{
    SLQ_ENTER();
    SLQ_TRY(check_arrays(context, live, observation, observation_length, control, control_length));
    SLQ_TRY(check_open_loop(context, &live->control));
    return slq_tick(context, live, time, observation, NULL, control, NULL);
}

siglq_status siglq_live_push_state(siglq_context *context, siglq_live *live, double time,
                                   const double *observation, size_t observation_length,
                                   const double *state, size_t state_length, double *control,
                                   size_t control_length, unsigned *flags)
{
    SLQ_ENTER();
    SLQ_TRY(check_arrays(context, live, observation, observation_length, control, control_length));
    const size_t states = live->control.states - live->control.valued;
    if (states > 0) {
        SLQ_TRY(slq_check_array(context, "state", state, state_length, states, 1));
    }
    return slq_tick(context, live, time, observation, state, control, flags);
}

siglq_status siglq_live_push_history(siglq_context *context, siglq_live *live, double time,
                                     const double *observation, size_t length)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, live, observation);
    SLQ_TRY(slq_check_shape(context, "observation", length,
                            slq_features_columns(&live->control.features), 1));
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
    if (slq_features_history(&control->features) > 0) {
        return SLQ_INVALID(context, "the control has a look-back, so it needs a live handle");
    }
    SLQ_ARENA(arena);
    const size_t columns = slq_features_columns(&control->features);
    siglq_live *live = NULL;
    SLQ_TRY(create(context, &arena, control, context->kernel, &live));
    for (size_t i = 0; i < points; i++) {
        const siglq_status status = slq_tick(context, live, times[i], observations + i * columns,
                                             NULL, values + i * control->controls, NULL);
        if (status != SIGLQ_OK) {
            return SLQ_FAIL(context, status, "sample %zu: %s", i, context->message);
        }
    }
    return SIGLQ_OK;
}
