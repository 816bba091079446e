/* A mean-variance strategy. Wealth moves by dX = u (0.2 dt + 0.25 dW) for an amount u invested, and
 * the cost is V Var X(1) - E X(1). Each aversion V gives a point of the efficient frontier. */
#include "example.h"

int main(void)
{
    siglq_context *context = new_context();
    siglq_problem *problem = NULL;
    siglq_driver *paths = NULL;
    must(context, siglq_problem_create(context, 1, 1, 1, 1.0, &problem));
    SET(context, problem, SIGLQ_INITIAL_STATE, 0, 1);
    SET(context, problem, SIGLQ_DYNAMICS_B1, 0, 0.2);
    SET(context, problem, SIGLQ_DYNAMICS_SIGMA1, 0, 0.25);
    SET(context, problem, SIGLQ_COST_G, 0, -0.5);
    must(context, siglq_driver_create_fractional(context, 1, 1.0, 0.5, 20, 100000, 1, &paths));

    puts("Aversion  mean wealth  deviation");
    for (int aversion = 1; aversion <= 8; aversion *= 2) {
        SET(context, problem, SIGLQ_COST_V, 0, aversion);
        siglq_result *result = solve_with_feedback(context, problem, paths, 0, 0.5);
        const siglq_result *holdout = siglq_result_get_holdout(result);
        printf("%8d %12.3f %10.3f\n", aversion,
               only_entry(context, holdout, SIGLQ_ARRAY_TERMINAL_MEAN),
               only_entry(context, holdout, SIGLQ_ARRAY_TERMINAL_DEVIATION));
        siglq_result_free(result);
    }
    siglq_driver_free(paths);
    siglq_problem_free(problem);
    siglq_context_free(context);
    return 0;
}
