/* The exact cost of a control under Brownian noise, and how far it is from the optimum. */
#include "evaluate/certify.h"

#include <math.h>

#include "core/check.h"
#include "core/limit.h"
#include "driver/source.h"
#include "engine/quadratic.h"
#include "evaluate/match.h"
#include "riccati/distance.h"

siglq_status slq_find_brownian_cost(siglq_context *context, const siglq_control *control,
                                    const siglq_problem *problem, siglq_result *result)
{
    slq_source source = slq_brownian_source(problem->noises, problem->horizon);
    const siglq_driver driver = {.source = &source};
    slq_request request = slq_request_create(problem, &driver, control->features.level);
    SLQ_TRY(slq_request_check(context, &request, slq_assembly_need, NULL));
    SLQ_ARENA(arena);
    siglq_quadratic *quadratic = NULL;
    double cost = 0;
    request.control.features = control->features;
    SLQ_TRY(slq_quadratic_assemble(context, &arena, &request, &quadratic));
    SLQ_TRY(
        siglq_quadratic_evaluate(context, quadratic, control->theta, quadratic->unknowns, &cost));
    slq_result_set(result, SIGLQ_FIGURE_COST, cost);
    slq_result_set(result, SIGLQ_FIGURE_ROUNDING,
                   slq_quadratic_rounding(quadratic, control->theta));
    return SIGLQ_OK;
}

siglq_status slq_find_optimal_cost(siglq_context *context, const siglq_problem *problem,
                                   siglq_result *result)
{
    siglq_riccati *riccati = NULL;
    SLQ_TRY(siglq_riccati_create(context, problem, &riccati));
    slq_result_set(result, SIGLQ_FIGURE_OPTIMAL_COST, siglq_riccati_get_cost(riccati));
    siglq_riccati_free(riccati);
    return SIGLQ_OK;
}

void slq_find_gap(siglq_result *result)
{
    if (!result->known[SIGLQ_FIGURE_COST] || !result->known[SIGLQ_FIGURE_OPTIMAL_COST]) {
        return;
    }
    const double optimum = result->figures[SIGLQ_FIGURE_OPTIMAL_COST];
    const double excess = result->figures[SIGLQ_FIGURE_COST] - optimum;
    slq_result_set(result, SIGLQ_FIGURE_GAP, excess == 0 ? 0 : excess / fabs(optimum));
    if (!result->known[SIGLQ_FIGURE_GAP]) {
        slq_result_warn(result, SIGLQ_WARNING_MISSING_FIGURE,
                        "the gap is not defined, because the optimal cost is 0");
    }
}

siglq_status siglq_control_certify(siglq_context *context, const siglq_control *control,
                                   const siglq_problem *problem, siglq_result **result)
{
    SLQ_ENTER();
    SLQ_CLEAR_OUTPUT(result);
    SLQ_NOT_NULL(context, control, problem);
    SLQ_TRY(slq_control_check(context, control, problem));
    SLQ_TRY(siglq_problem_check(context, problem));
    SLQ_TRY(slq_check_needs(context, problem, control, SLQ_PAPER_NEEDS,
                            "the certificate for Brownian noise",
                            "certify it on fractional paths of Hurst index 0.5, or backtest it"));
    SLQ_ARENA(arena);
    siglq_result *made = NULL;
    SLQ_TRY(slq_result_create(context, &arena, &made));
    slq_result_set(made, SIGLQ_FIGURE_CONTROL_LEVEL, (double)control->features.level);
    SLQ_TRY(slq_check_memory(context, "the certificate",
                             slq_distance_bytes(problem, control->features.level)));
    SLQ_TRY(slq_find_brownian_cost(context, control, problem, made));
    slq_result_warn_of_rounding(made);
    if (problem->constraint_count == 0) {
        double distance = 0;
        SLQ_TRY(slq_find_optimal_cost(context, problem, made));
        SLQ_TRY(slq_distance(context, problem, control->features.level, control->theta, &distance));
        slq_result_set(made, SIGLQ_FIGURE_DISTANCE, distance);
        slq_find_gap(made);
    }
    return slq_result_hand_over(&arena, made, result);
}
