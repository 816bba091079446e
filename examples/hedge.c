/* Hedges a call that is at the money. The fit is told no pricing formula. */
#include "example.h"

static const char hedge[] = "horizon 1\n"
                            "noise move\n"
                            "state gain\n"
                            "control delta\n"
                            "d(gain) = delta * d(move)\n"
                            "payoff gain = call(move, 0)\n"
                            "cost risk = variance(gain)\n"
                            "limit 0 <= delta <= 1\n";

int main(void)
{
    siglq_context *context = new_context();
    siglq_problem *problem = NULL;
    must(context, siglq_problem_parse(context, hedge, sizeof hedge - 1, 0, NULL, NULL, &problem));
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
