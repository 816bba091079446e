/* Sells along the day's volume curve. The state is the lag behind the volume, dX = (v(t) - u) dt,
 * and trading costs less where the volume v is high. Both are tables. */
#include "example.h"

enum {
    STEPS = 100
};

int main(void)
{
    const double times[] = {0, 0.1, 0.33, 0.75, 0.95, 1};
    const double volumes[] = {1.8, 0.9, 0.55, 1.01, 3.6};
    const double impacts[] = {0.028, 0.056, 0.091, 0.05, 0.014};
    const size_t rows = COUNT(volumes);
    siglq_context *context = new_context();
    siglq_problem *problem = NULL;
    must(context, siglq_problem_create(context, 1, 1, 1, 1.0, &problem));
    must(context,
         siglq_problem_set_table(context, problem, SIGLQ_DYNAMICS_B0, rows, times, volumes, rows));
    must(context,
         siglq_problem_set_table(context, problem, SIGLQ_COST_B, rows, times, impacts, rows));
    SET(context, problem, SIGLQ_DYNAMICS_B1, 0, -1);
    SET(context, problem, SIGLQ_DYNAMICS_SIGMA0, 0, 0.02); /* the volume is uncertain */
    SET(context, problem, SIGLQ_COST_A, 0, 20);
    SET(context, problem, SIGLQ_COST_E, 0, 5);

    siglq_driver *paths = NULL;
    must(context, siglq_driver_create_fractional(context, 1, 1.0, 0.7, STEPS, 1000, 1, &paths));
    siglq_result *result = solve_with_feedback(context, problem, paths, 2, 0);
    double lags[STEPS + 1];
    double rates[STEPS + 1];
    must(context, siglq_control_simulate(context, siglq_result_get_control(result), problem, paths,
                                         0, lags, rates, STEPS + 1, &(size_t){0}));
    puts("From  volume    sold");
    for (size_t row = 0, step = 0; row < rows; row++) {
        double sold = 0;
        for (; (double)step + 0.5 < times[row + 1] * STEPS; step++) {
            sold += rates[step] / STEPS;
        }
        printf("%4.2f %6.1f%% %6.1f%%\n", times[row],
               100 * volumes[row] * (times[row + 1] - times[row]), 100 * sold);
    }
    siglq_result_free(result);
    siglq_driver_free(paths);
    siglq_problem_free(problem);
    siglq_context_free(context);
    return 0;
}
