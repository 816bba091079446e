/* The paper's fractional experiment: Hurst index 1/4, and 10,000 paths of 1,000 steps. The mean
 * signature is computed once and serves every truncation. Each control is then certified against
 * the best one that cannot see the future. */
#include "example.h"

enum {
    STATE_LEVELS = 5,
    ROWS = STATE_LEVELS + 2, /* then the exact state, and then feedback */
    LEVELS = 4
};

static void print_table(siglq_context *context, const char *title, siglq_figure which,
                        double factor, siglq_result *certificates[ROWS][LEVELS])
{
    printf("%s\n%19s%10s%10s%10s", title, "M=0", "M=1", "M=2", "M=3");
    for (size_t row = 0; row < ROWS; row++) {
        if (row < STATE_LEVELS) {
            printf("\n     L=%zu ", row + 1);
        } else {
            printf("\n%8s ", row == STATE_LEVELS ? "exact" : "feedback");
        }
        for (size_t level = 0; level < LEVELS; level++) {
            printf("%10.4f", factor * figure(context, certificates[row][level], which));
        }
    }
    puts("\n");
}

int main(void)
{
    siglq_context *context = new_context();
    siglq_problem *problem = new_regulator(context, 1, 1, 1);
    siglq_driver *training = NULL;
    siglq_driver *fresh = NULL;
    must(context, siglq_context_set_threads(context, 2));
    must(context, siglq_driver_create_fractional(context, 1, 1.0, 0.25, 1000, 10000, 1, &training));
    must(context, siglq_driver_create_fractional(context, 1, 1.0, 0.25, 1000, 400, 2, &fresh));

    siglq_tensor *mean = NULL;
    siglq_driver *summary = NULL;
    must(context, siglq_tensor_create(context, 2, 2 * STATE_LEVELS + 1, &mean));
    must(context, siglq_driver_compute_expected(context, training, mean));
    must(context, siglq_driver_create_expected(context, 1, 1.0, mean, &summary));

    siglq_result *certificates[ROWS][LEVELS];
    for (size_t row = 0; row < ROWS; row++) {
        for (size_t level = 0; level < LEVELS; level++) {
            siglq_result *result =
                row < STATE_LEVELS    ? solve(context, problem, summary, level, row + 1)
                : row == STATE_LEVELS ? solve(context, problem, training, level, 0)
                                      : solve_with_feedback(context, problem, training, level, 0);
            must(context,
                 siglq_control_certify_fractional(context, siglq_result_get_control(result),
                                                  problem, fresh, &certificates[row][level]));
            siglq_result_free(result);
        }
    }
    print_table(context, "Cost", SIGLQ_FIGURE_COST, 1, certificates);
    print_table(context, "Gap to the optimum, in percent", SIGLQ_FIGURE_GAP, 100, certificates);
    print_table(context, "Distance from the optimal control", SIGLQ_FIGURE_DISTANCE, 1,
                certificates);
    printf("The optimum is %.6f.\n",
           figure(context, certificates[0][0], SIGLQ_FIGURE_OPTIMAL_COST));

    for (size_t i = 0; i < (size_t)ROWS * LEVELS; i++) {
        siglq_result_free(certificates[i / LEVELS][i % LEVELS]);
    }
    siglq_driver_free(summary);
    siglq_tensor_free(mean);
    siglq_driver_free(fresh);
    siglq_driver_free(training);
    siglq_problem_free(problem);
    siglq_context_free(context);
    return 0;
}
