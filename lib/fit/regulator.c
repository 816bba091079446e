/* The plain regulator: the gain alone, with its exact cost and its gap to continuous time. */
#include "fit/fit.h"

#include "core/check.h"
#include "evaluate/certify.h"
#include "riccati/gain.h"
#include "rollout/objective.h"

siglq_status slq_regulate(siglq_context *context, slq_arena *arena, const siglq_solver *solver,
                          const slq_request *request, siglq_result *result)
{
    const siglq_problem *problem = request->problem;
    siglq_control control = request->control;
    control.steps = solver->steps;
    SLQ_TRY(slq_check_needs(context, problem, NULL,
                            SLQ_RICCATI_NEEDS | SLQ_NEED(SLQ_NEED_SETTLEMENT),
                            "the plain regulator",
                            "fit the control to sampled paths, such as fractional ones of Hurst "
                            "index 0.5"));
    SLQ_TRY(
        slq_check_memory(context, "a regulator of that many steps",
                         2 * slq_control_bytes(&control) + slq_gain_bytes(problem, control.steps)));
    SLQ_ARENA(scratch);
    control.gains =
        SLQ_NEW(&scratch, control.steps * control.controls * (control.states + 1), double);
    SLQ_TRY(slq_arena_check(context, &scratch));
    siglq_problem mixed;
    if (solver->covariance != NULL) {
        SLQ_TRY(slq_problem_mix_noise(context, &scratch, problem, solver->covariance, &mixed));
        problem = &mixed;
    }
    double cost = 0;
    slq_gain_task task = {
        .problem = problem, .steps = control.steps, .gains = control.gains, .cost = &cost};
    SLQ_TRY(slq_gain_solve(context, &task));
    SLQ_TRY(slq_result_keep_control(context, arena, request->problem, &control, &result->control));
    slq_result_set(result, SIGLQ_FIGURE_OBJECTIVE, slq_mean_weight(request->problem) * cost);
    slq_result_set(result, SIGLQ_FIGURE_COST, cost);
    slq_result_set(result, SIGLQ_FIGURE_CONTROL_LEVEL, 0);
    if (problem->settlement == SLQ_SETTLE_MEAN) { /* continuous time has no other */
        SLQ_TRY(slq_result_excuse(context, result, "the optimal cost",
                                  slq_find_optimal_cost(context, problem, result)));
    }
    slq_find_gap(result);
    return SIGLQ_OK;
}
