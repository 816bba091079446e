/* A solve at one control level: assemble, minimise, find the true cost, and try the holdout. */
#include "fit/fit.h"

#include <float.h>
#include <math.h>

#include "core/check.h"
#include "evaluate/backtest.h"
#include "evaluate/certify.h"
#include "fit/validation.h"
#include "fit/warnings.h"
#include "qp/program.h"

static const double TRUSTED = 1e-11; /* rounding, relative to a cost read from the quadratic */

typedef struct fit {
    slq_arena *arena; /* the result's */
    const siglq_problem *problem;
    siglq_quadratic *quadratic;
    slq_minimum minimum;
    siglq_result *result;
} fit;

double slq_fit_need(const slq_request *request, const void *solver)
{
    const double unknowns = slq_unknowns_estimate(request);
    const double copies = ((const siglq_solver *)solver)->auto_ridge ? SLQ_RIDGE_QUADRATICS : 1;
    double scratch = fmax(slq_engine_bytes(request),
                          slq_program_bytes(unknowns, (double)request->problem->constraint_count));
    if (slq_driver_is_sampled(request->driver)) {
        scratch = fmax(
            scratch, slq_backtest_bytes(request->problem, request->driver, request->control_level));
    }
    return copies * slq_quadratic_bytes(request) + scratch + 2 * sizeof(siglq_result) +
           4 * sizeof(double) * unknowns;
}

/* Minimises the quadratic, and records the control and all that the quadratic tells of it. */
static siglq_status minimise(siglq_context *context, fit *self, bool has_ridge, double ridge)
{
    const siglq_quadratic *quadratic = self->quadratic;
    siglq_result *result = self->result;
    self->minimum = slq_minimum_create(self->arena, quadratic);
    double *values = SLQ_NEW(self->arena, quadratic->constraints, double);
    SLQ_TRY(slq_arena_check(context, self->arena));
    SLQ_TRY(slq_minimise(context, self->problem, self->quadratic, ridge, &self->minimum));

    result->control = (siglq_control){.controls = self->problem->controls,
                                      .noises = self->problem->noises,
                                      .horizon = self->problem->horizon,
                                      .level = quadratic->control_level,
                                      .transform = quadratic->transform,
                                      .words = quadratic->words,
                                      .theta = self->minimum.theta};
    for (size_t c = 0; c < quadratic->constraints; c++) {
        values[c] = slq_quadratic_constraint(quadratic, c, self->minimum.theta);
    }
    result->constraints = quadratic->constraints;
    result->arrays[SIGLQ_ARRAY_CONSTRAINT_VALUES] = values;
    result->arrays[SIGLQ_ARRAY_MULTIPLIERS] = self->minimum.multipliers;
    const double absent = (double)NAN;
    slq_result_set(result, SIGLQ_FIGURE_OBJECTIVE, self->minimum.objective);
    slq_result_set(result, SIGLQ_FIGURE_COST, quadratic->truncated ? absent : self->minimum.value);
    slq_result_set(result, SIGLQ_FIGURE_ROUNDING,
                   quadratic->truncated ? absent : self->minimum.rounding);
    slq_result_set(result, SIGLQ_FIGURE_CONTROL_LEVEL, (double)quadratic->control_level);
    slq_result_set(result, SIGLQ_FIGURE_STATE_LEVEL,
                   quadratic->truncated ? (double)quadratic->state_level : absent);
    slq_result_set(result, SIGLQ_FIGURE_RANK, (double)self->minimum.rank);
    slq_result_set(result, SIGLQ_FIGURE_RESIDUAL, self->minimum.residual);
    slq_result_set(result, SIGLQ_FIGURE_RIDGE, has_ridge ? ridge : absent);
    slq_result_set(result, SIGLQ_FIGURE_PATHS,
                   quadratic->paths > 0 ? (double)quadratic->paths : absent);
    slq_warn_of_minimum(self->problem, quadratic, &self->minimum, result);
    return SIGLQ_OK;
}

/* Finds the true cost where the quadratic does not give it: it is truncated, or the coefficients
 * are so large that they cancel in it. `paths` may be NULL. */
static siglq_status find_cost(siglq_context *context, const fit *self, const siglq_driver *paths)
{
    siglq_result *result = self->result;
    const bool truncated = self->quadratic->truncated;
    const double value = self->minimum.value;
    siglq_status status = SIGLQ_OK;
    if (paths != NULL && (truncated || self->minimum.rounding > TRUSTED * fabs(value))) {
        siglq_result trial = {.figures = {[SIGLQ_FIGURE_COST] = (double)NAN}};
        status = slq_backtest(context, &result->control, NULL, self->problem, paths, NULL, &trial);
        slq_result_set(result, SIGLQ_FIGURE_COST, trial.figures[SIGLQ_FIGURE_COST]);
        slq_result_set(result, SIGLQ_FIGURE_ROUNDING, (double)NAN);
    } else if (truncated && self->quadratic->brownian) {
        status = slq_find_brownian_cost(context, &result->control, self->problem, result);
    }
    SLQ_TRY(slq_result_excuse(context, result, "the true cost", status));

    slq_warn_of_cost(result);
    if (truncated) {
        slq_warn_of_truncation(value, result);
    }
    slq_find_gap(result);
    return SIGLQ_OK;
}

static siglq_status try_holdout(siglq_context *context, const fit *self, const siglq_driver *paths)
{
    siglq_result *result = self->result;
    siglq_control baseline = result->control;
    SLQ_ARENA(scratch);
    baseline.theta = SLQ_NEW(&scratch, self->quadratic->unknowns, double);
    SLQ_TRY(slq_arena_check(context, &scratch));
    SLQ_TRY(slq_result_create(context, self->arena, &result->holdout));
    const siglq_status status =
        slq_minimise_baseline(context, self->problem, self->quadratic, baseline.theta);
    SLQ_TRY(slq_result_excuse(context, result, "the baseline", status));
    SLQ_TRY(slq_backtest(context, &result->control, status == SIGLQ_OK ? &baseline : NULL,
                         self->problem, paths, NULL, result->holdout));
    if (status == SIGLQ_OK) {
        slq_warn_of_holdout(result);
    }
    return SIGLQ_OK;
}

/* The last `fraction` of the paths, and those before that share no data with them. */
static siglq_status split(siglq_context *context, const siglq_driver *driver, double fraction,
                          siglq_driver *training, siglq_driver *holdout)
{
    /* Rounded up, though not for the rounding of the product: 0.07 of 100 paths is 7. */
    const size_t held = (size_t)ceil(fraction * (double)driver->paths * (1 - 4 * DBL_EPSILON));
    const size_t gap = held > 0 ? driver->source->neighbours : 0;
    if (held > 0 && held + gap >= driver->paths) {
        return SLQ_INVALID(context,
                           "a holdout of %g takes %zu of the %zu paths, and %zu more overlap it, "
                           "which leaves none to fit",
                           fraction, held, driver->paths, slq_min(gap, driver->paths - held));
    }
    *training = slq_driver_part(driver, 0, driver->paths - held - gap);
    *holdout = slq_driver_part(driver, driver->paths - held, held);
    return SIGLQ_OK;
}

siglq_status slq_fit(siglq_context *context, slq_arena *arena, const siglq_solver *solver,
                     slq_request request, siglq_result *result)
{
    siglq_driver training;
    siglq_driver holdout;
    SLQ_TRY(split(context, request.driver, solver->holdout, &training, &holdout));
    request.driver = &training;

    SLQ_ARENA(scratch);
    siglq_quadratic *quadratic = NULL;
    double ridge = solver->ridge;
    SLQ_TRY(solver->auto_ridge ? slq_choose_ridge(context, &scratch, &request, &quadratic, &ridge)
                               : slq_quadratic_assemble(context, &scratch, &request, &quadratic));
    fit self = {
        .arena = arena, .problem = request.problem, .quadratic = quadratic, .result = result};
    SLQ_TRY(minimise(context, &self, solver->has_ridge, ridge));
    SLQ_TRY(find_cost(context, &self, training.paths > 0 ? &training : NULL));
    return holdout.paths > 0 ? try_holdout(context, &self, &holdout) : SIGLQ_OK;
}

siglq_status slq_fit_quadratic(siglq_context *context, slq_arena *arena, const siglq_solver *solver,
                               const siglq_problem *problem, const siglq_quadratic *quadratic,
                               siglq_result *result)
{
    /* Other threads may be reading the caller's matrix. */
    SLQ_ARENA(scratch);
    siglq_quadratic copy = *quadratic;
    copy.matrix =
        slq_duplicate(&scratch, quadratic->matrix, copy.unknowns * copy.unknowns, sizeof(double));
    SLQ_TRY(slq_arena_check(context, &scratch));
    fit self = {.arena = arena, .problem = problem, .quadratic = &copy, .result = result};
    SLQ_TRY(minimise(context, &self, solver->has_ridge, solver->ridge));
    return find_cost(context, &self, NULL);
}
