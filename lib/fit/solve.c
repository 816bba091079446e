/* The public solves: at one level, or level after level until a tolerance is met. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "core/check.h"
#include "core/limit.h"
#include "driver/source.h"
#include "evaluate/certify.h"
#include "fit/fit.h"
#include "qp/program.h"

/* Starts a result with the optimum over all controls, where that applies. Finding it first also
 * shows an unbounded problem that a control of low level could not exploit. */
static siglq_status start_result(siglq_context *context, slq_arena *arena,
                                 const siglq_problem *problem, bool brownian, siglq_result **result)
{
    SLQ_TRY(slq_result_create(context, arena, result));
    if (!brownian || problem->constraint_count > 0) {
        return SIGLQ_OK;
    }
    return slq_result_excuse(context, *result, "the optimal cost",
                             slq_find_optimal_cost(context, problem, *result));
}

typedef struct search {
    const siglq_solver *solver;
    slq_request request;       /* at the next level to try */
    const siglq_result *blank; /* the optimal cost alone */
    siglq_result *best;
    double excesses[2]; /* over the optimum, one level and two levels before */
    bool met;
    char obstacle[SLQ_MESSAGE_SIZE]; /* why the search has ended short, or empty */
} search;

/* Whether `excess` would come down to `target` within the memory limit, if it fell twice as fast as
 * it has. Each level takes several times longer than all before, so that is worth knowing. */
static bool is_in_reach(const siglq_context *context, const search *self, double excess,
                        double target)
{
    const double ratio = excess / self->excesses[1];
    slq_request request = self->request;
    do {
        request.control.features.level++;
        excess *= ratio;
    } while (excess > target && slq_memory_fits(context, slq_fit_need(&request, self->solver)));
    return excess <= target;
}

static void assess_level(const siglq_context *context, search *self, const siglq_result *result)
{
    const double optimum = result->figures[SIGLQ_FIGURE_OPTIMAL_COST];
    const double excess = result->figures[SIGLQ_FIGURE_COST] - optimum;
    const double rounding = result->figures[SIGLQ_FIGURE_ROUNDING];
    const double target = self->solver->tolerance * fabs(optimum);
    const bool singular =
        result->figures[SIGLQ_FIGURE_RANK] < (double)siglq_control_get_length(&result->control);
    self->met =
        result->known[SIGLQ_FIGURE_GAP] && fmax(excess, optimum != 0 ? rounding : 0) <= target;
    if (!result->known[SIGLQ_FIGURE_GAP]) {
        snprintf(self->obstacle, sizeof self->obstacle, "the gap is not known");
    } else if (excess <= rounding || (singular && target < rounding)) {
        snprintf(self->obstacle, sizeof self->obstacle,
                 "rounding in the cost leaves any gap uncertain by %.1g", rounding / fabs(optimum));
    } else if (singular && !is_in_reach(context, self, excess, target)) {
        snprintf(
            self->obstacle, sizeof self->obstacle,
            "rounding has set in, and the gap falls too slowly for any level that fits in memory");
    }
    self->excesses[1] = self->excesses[0];
    self->excesses[0] = excess;
}

/* Solves at the next level, and keeps that if it is the best so far. `arena` owns the best. */
static siglq_status try_level(siglq_context *context, slq_arena *arena, search *self)
{
    SLQ_TRY(slq_request_check(context, &self->request, slq_fit_need, self->solver));
    SLQ_ARENA(own);
    siglq_result *result = slq_duplicate(&own, self->blank, 1, sizeof *result);
    SLQ_TRY(slq_arena_check(context, &own));
    SLQ_TRY(slq_fit(context, &own, self->solver, self->request, result));
    assess_level(context, self, result);
    if (self->met || self->best == NULL ||
        result->figures[SIGLQ_FIGURE_COST] < self->best->figures[SIGLQ_FIGURE_COST]) {
        slq_arena_free(arena);
        slq_arena_move(arena, &own);
        self->best = result;
    }
    return SIGLQ_OK;
}

static siglq_status meet_tolerance(siglq_context *context, search *self, siglq_result **result)
{
    SLQ_ARENA(arena);
    for (; !self->met && *self->obstacle == '\0'; self->request.control.features.level++) {
        const siglq_status status = try_level(context, &arena, self);
        if (status != SIGLQ_OK && (self->best == NULL || status == SIGLQ_CANCELLED)) {
            return status;
        }
        if (status != SIGLQ_OK) {
            /* The Riccati solution has shown the problem to be convex. */
            const bool rounding = status == SIGLQ_NON_CONVEX || status == SIGLQ_UNBOUNDED;
            snprintf(self->obstacle, sizeof self->obstacle, "%s",
                     rounding ? "rounding spoils the next level" : context->message);
        }
    }
    const siglq_result *best = self->best;
    slq_result_hand_over(&arena, self->best, result);
    if (self->met) {
        return SIGLQ_OK;
    }
    char gap[64] = "";
    if (best->known[SIGLQ_FIGURE_GAP]) {
        snprintf(gap, sizeof gap, " and a gap of %.3g", best->figures[SIGLQ_FIGURE_GAP]);
    }
    return SLQ_FAIL(context, SIGLQ_TOLERANCE_NOT_MET,
                    "the tolerance %g is out of reach: %s; the best control found has level %zu%s",
                    self->solver->tolerance, self->obstacle, best->control.features.level, gap);
}

static siglq_status run(siglq_context *context, const siglq_solver *solver,
                        const siglq_problem *problem, const siglq_driver *driver,
                        siglq_result **result)
{
    slq_request request;
    SLQ_TRY(slq_solver_request(context, solver, problem, driver, &request));
    SLQ_ARENA(arena);
    siglq_result *made = NULL;
    if (solver->steps > 0) {
        SLQ_TRY(slq_result_create(context, &arena, &made));
        SLQ_TRY(slq_regulate(context, &arena, solver, &request, made));
        return slq_result_hand_over(&arena, made, result);
    }
    SLQ_TRY(slq_request_check(context, &request, slq_fit_need, solver));
    SLQ_TRY(start_result(context, &arena, problem, slq_driver_is_brownian(driver), &made));
    if (solver->level_rule == SLQ_LEVEL_TOLERANCE) {
        return meet_tolerance(context,
                              &(search){.solver = solver,
                                        .request = request,
                                        .blank = made,
                                        .excesses = {HUGE_VAL, HUGE_VAL}},
                              result);
    }
    SLQ_TRY(slq_fit(context, &arena, solver, request, made));
    return slq_result_hand_over(&arena, made, result);
}

static siglq_status run_quadratic(siglq_context *context, const siglq_solver *solver,
                                  const siglq_problem *problem, const siglq_quadratic *quadratic,
                                  siglq_result **result)
{
    SLQ_TRY(slq_solver_check_quadratic(context, solver, problem, quadratic));
    SLQ_TRY(slq_check_memory(
        context, "the solve",
        sizeof(double) * (double)quadratic->length +
            slq_program_bytes((double)quadratic->unknowns, (double)quadratic->constraints)));
    SLQ_ARENA(arena);
    siglq_result *made = NULL;
    SLQ_TRY(start_result(context, &arena, problem, quadratic->brownian, &made));
    SLQ_TRY(slq_fit_quadratic(context, &arena, solver, problem, quadratic, made));
    return slq_result_hand_over(&arena, made, result);
}

/* A solve gets over some failures on its way. If it succeeds, their messages must not stay. */
static siglq_status forget_failures(siglq_context *context, const siglq_context *before,
                                    siglq_status status)
{
    if (status == SIGLQ_OK) {
        memcpy(context->message, before->message, sizeof context->message);
        context->system_error = before->system_error;
    }
    return status;
}

siglq_status siglq_solver_run(siglq_context *context, const siglq_solver *solver,
                              const siglq_problem *problem, const siglq_driver *driver,
                              siglq_result **result)
{
    SLQ_ENTER();
    SLQ_CLEAR_OUTPUT(result);
    SLQ_NOT_NULL(context, solver, problem, driver);
    const siglq_context before = *context;
    return forget_failures(context, &before, run(context, solver, problem, driver, result));
}

siglq_status siglq_solver_run_quadratic(siglq_context *context, const siglq_solver *solver,
                                        const siglq_problem *problem,
                                        const siglq_quadratic *quadratic, siglq_result **result)
{
    SLQ_ENTER();
    SLQ_CLEAR_OUTPUT(result);
    SLQ_NOT_NULL(context, solver, problem, quadratic);
    const siglq_context before = *context;
    return forget_failures(context, &before,
                           run_quadratic(context, solver, problem, quadratic, result));
}

siglq_status siglq_solver_assemble(siglq_context *context, const siglq_solver *solver,
                                   const siglq_problem *problem, const siglq_driver *driver,
                                   siglq_quadratic **quadratic)
{
    SLQ_ENTER();
    SLQ_CLEAR_OUTPUT(quadratic);
    SLQ_NOT_NULL(context, solver, problem, driver);
    slq_request request;
    SLQ_TRY(slq_solver_check_single(context, solver));
    SLQ_TRY(slq_solver_request(context, solver, problem, driver, &request));
    return slq_quadratic_create(context, request, solver->covariance, quadratic);
}
