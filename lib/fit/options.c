/* The options of a solve. */
#include "fit/options.h"

#include <math.h>

#include "core/check.h"
#include "driver/source.h"
#include "engine/quadratic.h"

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
    solver->has_control_level = true;
    solver->control_level = level;
    solver->tolerance = 0;
    return SIGLQ_OK;
}

siglq_status siglq_solver_set_tolerance(siglq_context *context, siglq_solver *solver, double gap)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, solver);
    SLQ_TRY(slq_check_positive(context, "the tolerance", gap));
    solver->has_control_level = false;
    solver->control_level = 0;
    solver->tolerance = gap;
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

/* What stands in the way of a tolerance, or NULL. */
static const char *tolerance_obstacle(const siglq_solver *solver, const siglq_problem *problem,
                                      const siglq_driver *driver)
{
    if (!slq_driver_is_brownian(driver)) {
        return "the optimum is known only for Brownian noise in closed form";
    }
    if (problem->constraint_count > 0) {
        return "the optimum is not known under constraints";
    }
    if (solver->truncated) {
        return "a state level keeps the gap from closing";
    }
    return solver->ridge > 0 ? "a ridge keeps the gap from closing" : NULL;
}

siglq_status slq_solver_check(siglq_context *context, const siglq_solver *solver,
                              const siglq_problem *problem, const siglq_driver *driver)
{
    if (!solver->has_control_level && solver->tolerance == 0) {
        return SLQ_INVALID(context, "the solver has neither a control level nor a tolerance");
    }
    const char *obstacle =
        solver->tolerance > 0 ? tolerance_obstacle(solver, problem, driver) : NULL;
    if (obstacle != NULL) {
        return SLQ_INVALID(
            context, "a tolerance cannot be used here, because %s: set a control level", obstacle);
    }
    if (solver->auto_ridge) {
        SLQ_TRY(slq_check_sampled(context, driver, "choosing the ridge"));
    }
    if (solver->holdout > 0) {
        SLQ_TRY(slq_check_sampled(context, driver, "a holdout"));
    }
    return slq_problem_check_driver(context, problem, driver);
}

siglq_status slq_solver_check_quadratic(siglq_context *context, const siglq_solver *solver,
                                        const siglq_problem *problem,
                                        const siglq_quadratic *quadratic)
{
    if (solver->tolerance > 0 || solver->auto_ridge || solver->holdout > 0) {
        return SLQ_INVALID(
            context,
            "a tolerance, a holdout or choosing the ridge needs a driver, not a quadratic");
    }
    if ((solver->has_control_level && solver->control_level != quadratic->control_level) ||
        (solver->truncated &&
         !(quadratic->truncated && solver->state_level == quadratic->state_level))) {
        return SLQ_INVALID(context, "the solver's levels are not those of the quadratic");
    }
    if (quadratic->problem_hash != slq_problem_hash(problem)) {
        return SLQ_INVALID(context, "the quadratic was assembled from another problem");
    }
    return siglq_problem_check(context, problem);
}
