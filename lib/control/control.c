/* The control handle. */
#include "control/handle.h"

#include "core/check.h"
#include "driver/source.h"
#include "problem/problem.h"
#include "words/words.h"

siglq_status slq_control_check(siglq_context *context, const siglq_control *control,
                               const siglq_problem *problem)
{
    if (control->controls != problem->controls) {
        return SLQ_INVALID(context,
                           "the control has %zu components, but the problem has %zu controls",
                           control->controls, problem->controls);
    }
    return slq_problem_check_noise(context, problem, "control", control->noises, control->horizon);
}

siglq_status slq_control_check_shape(siglq_context *context, siglq_control *shape)
{
    SLQ_TRY(slq_check_noise(context, shape->noises, shape->horizon));
    SLQ_TRY(slq_check_range(context, "controls", shape->controls, 1, SLQ_MAX_DIMENSION));
    SLQ_TRY(slq_check_range(context, "transform", shape->transform, 0, SIGLQ_TRANSFORM_LOG));
    return slq_check_words(context, shape->noises + 1, "level", shape->level, &shape->words);
}

siglq_status siglq_control_create(siglq_context *context, size_t controls, size_t noises,
                                  double horizon, size_t level, siglq_transform transform,
                                  const double *theta, size_t length, siglq_control **control)
{
    SLQ_ENTER();
    SLQ_CLEAR_OUTPUT(control);
    siglq_control made = {.controls = controls,
                          .noises = noises,
                          .horizon = horizon,
                          .level = level,
                          .transform = transform};
    SLQ_TRY(slq_control_check_shape(context, &made));
    SLQ_TRY(slq_check_array(context, "theta", theta, length, controls, made.words));
    SLQ_TRY(slq_check_memory(context, "the control", sizeof(double) * (double)length));
    SLQ_ARENA(arena);
    made.theta = slq_duplicate(&arena, theta, length, sizeof *theta);
    siglq_control *self = slq_duplicate(&arena, &made, 1, sizeof made);
    SLQ_TRY(slq_arena_check(context, &arena));
    slq_arena_move(&self->arena, &arena);
    *control = self;
    return SIGLQ_OK;
}

siglq_status siglq_control_copy(siglq_context *context, const siglq_control *control,
                                siglq_control **copy)
{
    SLQ_ENTER();
    SLQ_CLEAR_OUTPUT(copy);
    SLQ_NOT_NULL(context, control);
    return siglq_control_create(context, control->controls, control->noises, control->horizon,
                                control->level, control->transform, control->theta,
                                siglq_control_get_length(control), copy);
}

void siglq_control_free(siglq_control *control)
{
    if (control != NULL) {
        slq_arena_free(&control->arena);
    }
}

size_t siglq_control_get_controls(const siglq_control *control)
{
    return control != NULL ? control->controls : 0;
}

size_t siglq_control_get_noises(const siglq_control *control)
{
    return control != NULL ? control->noises : 0;
}

double siglq_control_get_horizon(const siglq_control *control)
{
    return control != NULL ? control->horizon : 0;
}

size_t siglq_control_get_level(const siglq_control *control)
{
    return control != NULL ? control->level : 0;
}

siglq_transform siglq_control_get_transform(const siglq_control *control)
{
    return control != NULL ? control->transform : SIGLQ_TRANSFORM_DIFFERENCE;
}

size_t siglq_control_get_length(const siglq_control *control)
{
    return control != NULL ? control->controls * control->words : 0;
}

const double *siglq_control_get_coefficients(const siglq_control *control)
{
    return control != NULL ? control->theta : NULL;
}
