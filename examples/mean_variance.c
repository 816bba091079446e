/* A mean-variance strategy. Each aversion gives a point of the efficient frontier. */
#include "example.h"

static const char portfolio[] = "horizon 1\n"
                                "const aversion = 1\n"
                                "noise w\n"
                                "state wealth = 1\n"
                                "control invested\n"
                                "d(wealth) = invested * (0.2 * dt + 0.25 * d(w))\n"
                                "cost utility = aversion * variance(wealth) - wealth\n";

int main(void)
{
    siglq_context *context = new_context();
    siglq_driver *paths = NULL;
    must(context, siglq_driver_create_fractional(context, 1, 1.0, 0.5, 20, 100000, 1, &paths));

    puts("Aversion  mean wealth  deviation");
    for (int aversion = 1; aversion <= 8; aversion *= 2) {
        const char *const names[] = {"aversion"};
        const double values[] = {aversion};
        siglq_problem *problem = NULL;
        must(context, siglq_problem_parse(context, portfolio, sizeof portfolio - 1, 1, names,
                                          values, &problem));
        siglq_result *result = solve_with_feedback(context, problem, paths, 0, 0.5);
        const siglq_result *holdout = siglq_result_get_holdout(result);
        printf("%8d %12.3f %10.3f\n", aversion,
               only_entry(context, holdout, SIGLQ_ARRAY_TERMINAL_MEAN),
               only_entry(context, holdout, SIGLQ_ARRAY_TERMINAL_DEVIATION));
        siglq_result_free(result);
        siglq_problem_free(problem);
    }
    siglq_driver_free(paths);
    siglq_context_free(context);
    return 0;
}
