/* The paper's fractional experiment: Hurst index 1/4, and 10,000 paths of 1,000 steps. The mean
 * signature is computed once and serves every truncation; each control then meets fresh paths. */
#include "example.h"

int main(void)
{
    siglq_context *context = new_context();
    siglq_problem *problem = new_regulator(context, 1, 1, 1);
    siglq_driver *training = NULL;
    siglq_driver *fresh = NULL;
    must(context, siglq_context_set_threads(context, 2));
    must(context, siglq_driver_create_fractional(context, 1, 1.0, 0.25, 1000, 10000, 1, &training));
    must(context, siglq_driver_create_fractional(context, 1, 1.0, 0.25, 1000, 10000, 2, &fresh));

    siglq_tensor *mean = NULL;
    siglq_driver *summary = NULL;
    must(context, siglq_tensor_create(context, 2, 2 * 5 + 1, &mean));
    must(context, siglq_driver_compute_expected(context, training, mean));
    must(context, siglq_driver_create_expected(context, 1, 1.0, mean, &summary));

    double error = 0;
    printf("Cost on fresh paths\n%16s%10s%10s%10s", "M=0", "M=1", "M=2", "M=3");
    for (size_t row = 1; row <= 6; row++) {
        print_state_level(row % 6);
        for (size_t level = 0; level <= 3; level++) {
            siglq_result *result =
                solve(context, problem, row < 6 ? summary : training, level, row % 6);
            siglq_result *trial = NULL;
            must(context, siglq_control_backtest(context, siglq_result_get_control(result), problem,
                                                 fresh, NULL, 0, &trial));
            printf("%10.4f", figure(context, trial, SIGLQ_FIGURE_COST));
            error = figure(context, trial, SIGLQ_FIGURE_STANDARD_ERROR);
            siglq_result_free(trial);
            siglq_result_free(result);
        }
    }
    printf("\n\nThe last has a standard error of %.4f. The best causal control costs 1.0518.\n",
           error);

    siglq_driver_free(summary);
    siglq_tensor_free(mean);
    siglq_driver_free(fresh);
    siglq_driver_free(training);
    siglq_problem_free(problem);
    siglq_context_free(context);
    return 0;
}
