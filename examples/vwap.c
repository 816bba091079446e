/* Sells along the day's volume curve, which is uncertain. Trading costs less where it is high. */
#include "example.h"

static const char vwap[] =
    "horizon 1\n"
    "table volume = 1.8, 0.9 from 0.1, 0.55 from 0.33, 1.01 from 0.75, 3.6 from 0.95\n"
    "noise surprise\n"
    "state lag\n"
    "control rate\n"
    "d(lag) = (volume - rate) * dt + 0.02 * d(surprise)\n"
    "cost impact = 0.05 * rate^2 / volume * dt\n"
    "cost tracking = 20 * lag^2 * dt\n"
    "cost leftover = 5 * lag^2\n";

enum {
    STEPS = 100
};

int main(void)
{
    siglq_context *context = new_context();
    siglq_problem *problem = NULL;
    must(context, siglq_problem_parse(context, vwap, sizeof vwap - 1, 0, NULL, NULL, &problem));
    siglq_driver *paths = NULL;
    must(context, siglq_driver_create_fractional(context, 1, 1.0, 0.7, STEPS, 1000, 1, &paths));
    siglq_result *result = solve_with_feedback(context, problem, paths, 2, 0);
    double lags[STEPS + 1];
    double rates[STEPS + 1];
    must(context, siglq_control_simulate(context, siglq_result_get_control(result), problem, paths,
                                         0, lags, rates, STEPS + 1, &(size_t){0}));
    const double times[] = {0, 0.1, 0.33, 0.75, 0.95, 1};
    const double volumes[] = {1.8, 0.9, 0.55, 1.01, 3.6};
    puts("From  volume    sold");
    for (size_t row = 0, step = 0; row < COUNT(volumes); row++) {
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
