/* The options of a solve. */
#include "fit/options.h"

#include <math.h>
#include <string.h>

#include "core/check.h"
#include "problem/root.h"

enum {
    MOST_STEPS = 1 << 26
};

siglq_status siglq_solver_create(siglq_context *context, siglq_solver **solver)
{
    SLQ_ENTER();
    SLQ_CLEAR_OUTPUT(solver);
    SLQ_NOT_NULL(context);
    SLQ_ARENA(arena);
    siglq_solver *self = SLQ_NEW(&arena, 1, siglq_solver);
    SLQ_TRY(slq_arena_check(context, &arena));
    slq_arena_move(&self->arena, &arena);
    *solver = self;
    return SIGLQ_OK;
}

void siglq_solver_free(siglq_solver *solver)
{
    if (solver != NULL) {
        slq_arena_free(&solver->arena);
    }
}

siglq_status siglq_solver_set_control_level(siglq_context *context, siglq_solver *solver,
                                            size_t level)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, solver);
    solver->level_rule = SLQ_LEVEL_FIXED;
    solver->control_level = level;
    return SIGLQ_OK;
}

siglq_status siglq_solver_set_tolerance(siglq_context *context, siglq_solver *solver, double gap)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, solver);
    SLQ_TRY(slq_check_positive(context, "the tolerance", gap));
    solver->level_rule = SLQ_LEVEL_TOLERANCE;
    solver->control_level = 0;
    solver->tolerance = gap;
    return SIGLQ_OK;
}

siglq_status siglq_solver_set_auto_level(siglq_context *context, siglq_solver *solver)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, solver);
    solver->level_rule = SLQ_LEVEL_AUTO;
    solver->control_level = 0;
    return SIGLQ_OK;
}

siglq_status siglq_solver_set_state_level(siglq_context *context, siglq_solver *solver,
                                          size_t level)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, solver);
    solver->truncated = true;
    solver->state_level = level;
    return SIGLQ_OK;
}

siglq_status siglq_solver_set_ridge(siglq_context *context, siglq_solver *solver, double ridge)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, solver);
    if (!(ridge >= 0 && isfinite(ridge))) {
        return SLQ_INVALID(context, "ridge is %g, but must be finite and not negative", ridge);
    }
    solver->auto_ridge = false;
    solver->has_ridge = true;
    solver->ridge = ridge;
    return SIGLQ_OK;
}

siglq_status siglq_solver_set_auto_ridge(siglq_context *context, siglq_solver *solver)
{
    SLQ_ENTER();
    SLQ_TRY(siglq_solver_set_ridge(context, solver, 0));
    solver->auto_ridge = true;
    return SIGLQ_OK;
}

siglq_status siglq_solver_set_holdout(siglq_context *context, siglq_solver *solver, double fraction)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, solver);
    if (!(fraction >= 0 && fraction < 1)) {
        return SLQ_INVALID(context, "the holdout is %g, but must be at least 0 and less than 1",
                           fraction);
    }
    solver->holdout = fraction;
    return SIGLQ_OK;
}

siglq_status siglq_solver_set_feedback(siglq_context *context, siglq_solver *solver, int feedback)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, solver);
    solver->feedback = feedback != 0;
    return SIGLQ_OK;
}

siglq_status siglq_solver_set_steps(siglq_context *context, siglq_solver *solver, size_t steps)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, solver);
    if (steps > MOST_STEPS) {
        return SLQ_FAIL(context, SIGLQ_OVER_LIMIT, "steps is %zu, but the limit is %d", steps,
                        MOST_STEPS);
    }
    solver->steps = steps;
    return SIGLQ_OK;
}

siglq_status siglq_solver_set_covariance(siglq_context *context, siglq_solver *solver,
                                         size_t noises, const double *covariance, size_t length)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, solver);
    if (noises == 0 && length == 0) {
        solver->noises = 0;
        solver->covariance = NULL;
        return SIGLQ_OK;
    }
    SLQ_TRY(slq_check_range(context, "noises", noises, 1, SLQ_MAX_DIMENSION));
    SLQ_TRY(slq_check_array(context, "covariance", covariance, length, noises, noises));
    SLQ_TRY(slq_check_symmetric(context, "covariance", covariance, noises));
    SLQ_ARENA(scratch);
    SLQ_TRY(slq_square_root(context, &scratch, "covariance", noises, covariance, &(double *){NULL},
                            &(size_t){0}));
    SLQ_ARENA(arena);
    double *copy = solver->noises >= noises ? solver->covariance : SLQ_NEW(&arena, length, double);
    SLQ_TRY(slq_arena_check(context, &arena));
    solver->covariance = memcpy(copy, covariance, length * sizeof *copy);
    solver->noises = noises;
    slq_arena_move(&solver->arena, &arena);
    return SIGLQ_OK;
}

siglq_status siglq_solver_set_noise_degree(siglq_context *context, siglq_solver *solver,
                                           size_t degree)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, solver);
    solver->has_degree = true;
    solver->degree = degree;
    return SIGLQ_OK;
}

siglq_status siglq_solver_set_memory(siglq_context *context, siglq_solver *solver, size_t memories,
                                     const double *spans)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, solver);
    if (memories > 0) {
        SLQ_NOT_NULL(spans);
        SLQ_TRY(slq_check_spans(context, memories, spans));
        memcpy(solver->spans, spans, memories * sizeof *spans);
    }
    solver->has_memory = true;
    solver->memories = memories;
    return SIGLQ_OK;
}

siglq_status siglq_solver_set_squash(siglq_context *context, siglq_solver *solver, int squash)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, solver);
    solver->squash = squash != 0;
    return SIGLQ_OK;
}

siglq_status siglq_solver_set_season(siglq_context *context, siglq_solver *solver, size_t period,
                                     size_t cycles)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, solver);
    SLQ_TRY(period > 0 ? slq_check_season(context, period, cycles) : SIGLQ_OK);
    solver->period = period;
    solver->cycles = period > 0 ? cycles : 0;
    return SIGLQ_OK;
}

siglq_status siglq_solver_set_lookback(siglq_context *context, siglq_solver *solver, size_t steps)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, solver);
    solver->has_lookback = true;
    solver->lookback = steps;
    return SIGLQ_OK;
}

siglq_status siglq_solver_set_sum(siglq_context *context, siglq_solver *solver,
                                  siglq_sum_fn callback, void *user_data)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, solver);
    solver->ranks = (slq_ranks){callback, user_data};
    return SIGLQ_OK;
}
