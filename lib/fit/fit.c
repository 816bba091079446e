/* A solve for one request: assemble, minimise, refit under limits, find the true cost, and try the
 * holdout. */
#include "fit/fit.h"

#include <float.h>
#include <string.h>

#include "core/check.h"
#include "driver/source.h"
#include "evaluate/backtest.h"
#include "evaluate/certify.h"
#include "fit/refit.h"
#include "fit/validation.h"
#include "fit/warnings.h"
#include "problem/root.h"
#include "qp/program.h"
#include "step/bands.h"

static const double TRUSTED = 1e-11; /* rounding, relative to a cost read from the quadratic */

typedef struct fit {
    slq_arena *arena; /* the result's */
    const siglq_problem *problem;
    const siglq_driver *paths; /* those fitted, or NULL if there are none at hand */
    siglq_control limited;     /* it has the bands, if there are limits */
    siglq_quadratic *quadratic;
    bool chosen; /* cross-validation has chosen the words */
    bool has_ridge;
    double ridge;
    siglq_result *result;
} fit;

double slq_fit_need(const slq_request *request, const void *options)
{
    const siglq_solver *solver = options;
    const siglq_problem *problem = request->problem;
    const double unknowns = slq_unknowns_estimate(request);
    double copies = solver->auto_ridge ? SLQ_RIDGE_QUADRATICS : 1;
    copies = solver->level_rule == SLQ_LEVEL_AUTO ? SLQ_LEVEL_QUADRATICS : copies;
    double scratch = fmax(slq_engine_bytes(request),
                          slq_program_bytes(unknowns, (double)problem->constraint_count));
    if (slq_driver_is_sampled(request->driver)) {
        scratch = fmax(scratch, slq_backtest_bytes(problem, request->driver,
                                                   unknowns / (double)problem->controls));
    }
    if (problem->limits != NULL) {
        slq_request refit = *request;
        refit.control.band_count = 1;
        copies = fmax(copies, SLQ_REFIT_QUADRATICS);
        scratch = fmax(scratch, slq_engine_bytes(&refit)) +
                  3 * slq_bands_bytes(problem, request->driver->source->max_points);
    }
    return copies * slq_quadratic_bytes(request) + scratch + 2 * sizeof(siglq_result) +
           4 * sizeof(double) * unknowns;
}

/* Where B may be semidefinite, that some other cost curves in each constant control. */
static siglq_status check_curvature(siglq_context *context, const fit *self)
{
    const siglq_quadratic *quadratic = self->quadratic;
    const size_t controls = self->problem->controls;
    if (slq_problem_terms(self->problem, SIGLQ_DYNAMICS_SIGMA1) == 0) {
        return SIGLQ_OK;
    }
    SLQ_ARENA(arena);
    double *curvature = SLQ_NEW(&arena, controls * controls, double);
    SLQ_TRY(slq_arena_check(context, &arena));
    for (size_t i = 0; i < controls * controls; i++) {
        curvature[i] =
            quadratic
                ->matrix[(i / controls * quadratic->unknowns + i % controls) * quadratic->words];
    }
    return slq_factor_curvature(context, self->problem, (double)NAN, curvature);
}

/* Minimises a quadratic, refits under any limits, and keeps the control in the result's arena. */
static siglq_status find_control(siglq_context *context, const fit *self,
                                 siglq_quadratic *quadratic, slq_minimum *minimum,
                                 siglq_control *kept)
{
    *minimum = slq_minimum_create(self->arena, quadratic);
    SLQ_TRY(slq_arena_check(context, self->arena));
    SLQ_TRY(slq_minimise(context, self->problem, quadratic, self->ridge, minimum));
    const slq_request request = {.problem = self->problem,
                                 .driver = self->paths,
                                 .control =
                                     slq_control_from(quadratic, minimum->theta, &self->limited)};
    if (request.control.band_count > 0) {
        SLQ_TRY(slq_refit(context, &request, quadratic, self->ridge, &minimum->objective));
    }
    return slq_result_keep_control(context, self->arena, self->problem, &request.control, kept);
}

/* Records all that the quadratic tells of its minimum. */
static siglq_status record(siglq_context *context, const fit *self, const slq_minimum *minimum)
{
    const siglq_quadratic *quadratic = self->quadratic;
    siglq_result *result = self->result;
    double *values = SLQ_NEW(self->arena, quadratic->constraints, double);
    SLQ_TRY(slq_arena_check(context, self->arena));
    for (size_t c = 0; c < quadratic->constraints; c++) {
        values[c] = slq_quadratic_constraint(quadratic, c, minimum->theta);
    }
    result->arrays[SIGLQ_ARRAY_CONSTRAINT_VALUES] =
        (slq_result_array){values, quadratic->constraints};
    result->arrays[SIGLQ_ARRAY_MULTIPLIERS] =
        (slq_result_array){minimum->multipliers, quadratic->constraints};
    const double absent = (double)NAN;
    slq_result_set(result, SIGLQ_FIGURE_OBJECTIVE, minimum->objective);
    slq_result_set(result, SIGLQ_FIGURE_COST, quadratic->truncated ? absent : minimum->value);
    slq_result_set(result, SIGLQ_FIGURE_ROUNDING,
                   quadratic->truncated ? absent : minimum->rounding);
    slq_result_set(result, SIGLQ_FIGURE_CONTROL_LEVEL, (double)quadratic->control.features.level);
    slq_result_set(result, SIGLQ_FIGURE_STATE_LEVEL,
                   quadratic->truncated ? (double)quadratic->state_level : absent);
    slq_result_set(result, SIGLQ_FIGURE_RANK, (double)minimum->rank);
    slq_result_set(result, SIGLQ_FIGURE_RESIDUAL, minimum->residual);
    slq_result_set(result, SIGLQ_FIGURE_RIDGE, self->has_ridge ? self->ridge : absent);
    slq_result_set(result, SIGLQ_FIGURE_PATHS,
                   quadratic->paths > 0 ? (double)quadratic->paths : absent);
    slq_warn_of_minimum(self->problem, quadratic, minimum, self->chosen, result);
    return SIGLQ_OK;
}

/* Finds the true cost where the quadratic does not give it: it is truncated, it knows no limits, or
 * the coefficients are so large that they cancel in it. */
static siglq_status find_cost(siglq_context *context, const fit *self, const slq_minimum *minimum)
{
    siglq_result *result = self->result;
    const bool truncated = self->quadratic->truncated;
    siglq_status status = SIGLQ_OK;
    if (self->paths != NULL && (truncated || result->control.band_count > 0 ||
                                minimum->rounding > TRUSTED * fabs(minimum->value))) {
        slq_result_set(result, SIGLQ_FIGURE_COST, (double)NAN);
        slq_result_set(result, SIGLQ_FIGURE_ROUNDING, (double)NAN);
        status = slq_backtest_fitted(context, self->problem, self->paths, result);
    } else if (truncated && self->quadratic->brownian) {
        status = slq_find_brownian_cost(context, &result->control, self->problem, result);
    }
    SLQ_TRY(slq_result_excuse(context, result, "the true cost", status));

    if (result->control.states == 0) {
        SLQ_TRY(slq_check_rounding(context, self->problem, result));
        SLQ_TRY(slq_warn_of_instability(context, self->problem, result));
    }
    slq_result_warn_of_rounding(result);
    if (truncated) {
        slq_warn_of_truncation(minimum->value, result);
    }
    slq_find_gap(result);
    return SIGLQ_OK;
}

static siglq_status solve(siglq_context *context, const fit *self)
{
    slq_minimum minimum;
    SLQ_TRY(check_curvature(context, self));
    SLQ_TRY(find_control(context, self, self->quadratic, &minimum, &self->result->control));
    SLQ_TRY(record(context, self, &minimum));
    return find_cost(context, self, &minimum);
}

static siglq_status try_holdout(siglq_context *context, const fit *self, const siglq_driver *paths)
{
    siglq_result *result = self->result;
    slq_features blind = self->quadratic->control.features;
    blind.degree = 0;
    SLQ_ARENA(scratch);
    siglq_quadratic *quadratic = NULL;
    slq_minimum minimum;
    SLQ_TRY(slq_quadratic_restrict(context, &scratch, self->quadratic, blind, &quadratic));
    const siglq_status status = find_control(context, self, quadratic, &minimum, &result->baseline);
    SLQ_TRY(slq_result_excuse(context, result, "the baseline", status));
    SLQ_TRY(slq_backtest_holdout(context, self->arena, self->problem, paths, result));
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
    double *moments = NULL;
    SLQ_TRY(slq_request_prepare(context, &scratch, &request, solver->covariance, &moments));
    slq_warn_of_variance(request.problem, moments, result);

    fit self = {.arena = arena,
                .problem = request.problem,
                .paths = training.paths > 0 ? &training : NULL,
                .limited = request.control,
                .chosen = solver->level_rule == SLQ_LEVEL_AUTO,
                .has_ridge = solver->has_ridge || slq_solver_validates(solver),
                .ridge = solver->ridge,
                .result = result};
    if (request.problem->limits != NULL) {
        SLQ_TRY(slq_bands_create(context, &scratch, request.problem, &self.limited,
                                 (char[SLQ_MESSAGE_SIZE]){0}));
    }
    if (slq_solver_validates(solver)) {
        slq_candidates *candidates = SLQ_NEW(&scratch, 1, slq_candidates);
        SLQ_TRY(slq_arena_check(context, &scratch));
        SLQ_TRY(slq_candidates_list(context, solver, &request, slq_fit_need, candidates));
        SLQ_TRY(slq_validate(context, &scratch, &request, candidates, &self.limited,
                             &self.quadratic, &self.ridge));
    } else {
        SLQ_TRY(slq_quadratic_assemble(context, &scratch, &request, &self.quadratic));
    }
    SLQ_TRY(solve(context, &self));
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
    const fit self = {.arena = arena,
                      .problem = problem,
                      .quadratic = &copy,
                      .has_ridge = solver->has_ridge,
                      .ridge = solver->ridge,
                      .result = result};
    return solve(context, &self);
}
