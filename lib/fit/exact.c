/* The solve of a quadratic problem: assemble, minimise, and find the true cost. */
#include "fit/fit.h"

#include "core/blas.h"
#include "core/check.h"
#include "driver/source.h"
#include "evaluate/backtest.h"
#include "evaluate/certify.h"
#include "fit/validation.h"
#include "fit/warnings.h"
#include "problem/root.h"
#include "qp/program.h"
#include "rollout/objective.h"

static const double TRUSTED = 1e-11; /* rounding, relative to a cost read from the quadratic */

typedef struct fit {
    slq_arena *arena; /* the result's */
    const siglq_problem *problem;
    const siglq_driver *paths; /* those fitted, or NULL if there are none at hand */
    slq_ranks ranks;
    siglq_quadratic *quadratic;
    bool chosen; /* cross-validation has chosen the words */
    bool has_ridge;
    double ridge;
    siglq_result *result;
} fit;

double slq_exact_bytes(const slq_request *request, const siglq_solver *solver)
{
    const double unknowns = slq_unknowns_estimate(request);
    double copies = solver->auto_ridge ? SLQ_RIDGE_QUADRATICS : 1;
    copies = solver->level_rule == SLQ_LEVEL_AUTO ? SLQ_LEVEL_QUADRATICS : copies;
    copies = solver->ranks.sum != NULL ? 3 : copies;
    const double scratch =
        fmax(slq_program_bytes(unknowns, (double)request->problem->constraint_count),
             fmax(slq_engine_bytes(request), slq_fit_backtest_bytes(request)));
    return copies * slq_quadratic_bytes(request) + scratch;
}

/* Where B may be semidefinite, that some other cost curves in each constant control. */
static siglq_status check_curvature(siglq_context *context, const fit *self)
{
    const siglq_quadratic *quadratic = self->quadratic;
    const size_t controls = self->problem->controls;
    if (slq_problem_needs_definite_b(self->problem)) {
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

/* Minimises a quadratic, and keeps the control in the result's arena. */
static siglq_status find_control(siglq_context *context, const fit *self,
                                 siglq_quadratic *quadratic, slq_minimum *minimum,
                                 siglq_control *kept)
{
    SLQ_TRY(slq_minimise(context, self->arena, self->problem, quadratic, self->ridge, minimum));
    siglq_control control = quadratic->control;
    control.theta = minimum->theta;
    return slq_result_keep_control(context, self->arena, self->problem, &control, kept);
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
    const double weight = slq_mean_weight(self->problem);
    slq_scale(quadratic->constraints, weight, minimum->multipliers);
    const double absent = (double)NAN;
    slq_result_set(result, SIGLQ_FIGURE_OBJECTIVE, weight * minimum->objective);
    result->penalised = self->has_ridge && self->ridge > 0;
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

/* Finds the true cost where the quadratic does not give it: it is truncated, or
 * the coefficients are so large that they cancel in it. */
static siglq_status find_cost(siglq_context *context, const fit *self, const slq_minimum *minimum)
{
    siglq_result *result = self->result;
    const bool truncated = self->quadratic->truncated;
    siglq_status status = SIGLQ_OK;
    if (self->paths != NULL && minimum->rounding > TRUSTED * fabs(minimum->value)) {
        slq_result_set(result, SIGLQ_FIGURE_COST, (double)NAN);
        slq_result_set(result, SIGLQ_FIGURE_ROUNDING, (double)NAN);
    }
    if (self->paths != NULL &&
        (!result->known[SIGLQ_FIGURE_COST] || siglq_problem_has_payoff(self->problem))) {
        const slq_comparison fitted = {.problem = self->problem,
                                       .driver = self->paths,
                                       .controls = {&result->control},
                                       .ranks = self->ranks};
        status = slq_backtest_fitted(context, self->arena, &fitted, result, &(bool){false});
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

static siglq_status find_baseline(siglq_context *context, const fit *self)
{
    const slq_features blind = slq_features_blind(self->quadratic->control.features);
    SLQ_ARENA(scratch);
    siglq_quadratic *quadratic = NULL;
    slq_minimum minimum;
    SLQ_TRY(slq_quadratic_restrict(context, &scratch, self->quadratic, blind, &quadratic));
    return slq_result_excuse(
        context, self->result, "the baseline",
        find_control(context, self, quadratic, &minimum, &self->result->baseline));
}

/* Makes the quadratic the mean over the paths of all the processes. */
static siglq_status share(siglq_context *context, const fit *self)
{
    const size_t length = siglq_quadratic_get_sums_length(self->quadratic);
    SLQ_ARENA(arena);
    double *sums = SLQ_NEW(&arena, length, double);
    SLQ_TRY(slq_arena_check(context, &arena));
    SLQ_TRY(siglq_quadratic_export_sums(context, self->quadratic, sums, length));
    SLQ_TRY(slq_ranks_sum(context, &self->ranks, sums, length));
    return siglq_quadratic_import_sums(context, self->quadratic, sums, length);
}

siglq_status slq_fit_exactly(siglq_context *context, slq_arena *arena, const siglq_solver *solver,
                             const slq_request *request, const slq_candidates *candidates,
                             siglq_result *result)
{
    SLQ_ARENA(scratch);
    fit self = {.arena = arena,
                .problem = request->problem,
                .paths = request->driver->paths > 0 ? request->driver : NULL,
                .ranks = request->ranks,
                .chosen = solver->level_rule == SLQ_LEVEL_AUTO,
                .has_ridge = solver->has_ridge || candidates != NULL,
                .ridge = solver->ridge,
                .result = result};
    if (candidates != NULL) {
        SLQ_TRY(slq_validate(context, &scratch, request, candidates, &self.quadratic, &self.ridge));
    } else {
        SLQ_TRY(slq_quadratic_assemble(context, &scratch, request, &self.quadratic));
    }
    SLQ_TRY(self.ranks.sum != NULL ? share(context, &self) : SIGLQ_OK);
    SLQ_TRY(solve(context, &self));
    return solver->holdout > 0 ? find_baseline(context, &self) : SIGLQ_OK;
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
