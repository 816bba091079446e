/* Hedges a call that is at the money. The state is the hedge's gain, dX = u dW, and the cost is the
 * variance of that gain less the payoff. The fit is told no pricing formula. */
#include "example.h"

int main(void)
{
    siglq_context *context = new_context();
    siglq_problem *problem = NULL;
    must(context, siglq_problem_create(context, 1, 1, 1, 1.0, &problem));
    SET(context, problem, SIGLQ_DYNAMICS_SIGMA1, 0, 1);
    SET(context, problem, SIGLQ_COST_V, 0, 1);
    must(context,
         siglq_problem_add_leg(context, problem, 0, 0, SIGLQ_LEG_CALL, SIGLQ_FIXING_LAST, 0, 1));
    must(context, siglq_problem_add_limit(context, problem, SIGLQ_VARIABLE_CONTROL, 0, 0, 1));

    siglq_driver *paths = NULL;
    must(context, siglq_driver_create_fractional(context, 1, 1.0, 0.5, 50, 10000, 1, &paths));
    siglq_result *result = solve_with_feedback(context, problem, paths, 4, 0.5);
    const siglq_result *holdout = siglq_result_get_holdout(result);
    printf("Premium %.3f. The error has a deviation of %.3f, and without the hedge of %.3f\n",
           -only_entry(context, holdout, SIGLQ_ARRAY_TERMINAL_MEAN),
           only_entry(context, holdout, SIGLQ_ARRAY_TERMINAL_DEVIATION),
           only_entry(context, holdout, SIGLQ_ARRAY_PAYOFF_DEVIATION));
    siglq_result_free(result);
    siglq_driver_free(paths);
    siglq_problem_free(problem);
    siglq_context_free(context);
    return 0;
}
