/* A battery of 1 MW and 4 MWh that trades on hourly prices. It looks back a day to learn that day's
 * shape, and then runs live from one day into the next. */
#include <math.h>

#include "example.h"

enum {
    HOURS = 24,
    DAYS = 1000,
    ROWS = DAYS * HOURS + 1
};

/* Stands in for a market: a daily cycle whose size drifts, and noise that fades. */
static void make_prices(double *prices)
{
    unsigned short seed[3] = {1, 2, 3};
    double swing = 0;
    double noise = 0;
    for (size_t i = 0; i < ROWS; i++) {
        swing = 0.995 * swing + 5 * (erand48(seed) - 0.5);
        noise = 0.8 * noise + 20 * (erand48(seed) - 0.5);
        prices[i] = 40 - (10 + swing) * sin(2 * M_PI * (double)i / HOURS) + noise;
    }
}

/* The states are the charge q, from half full, and the price's move P since midnight. The output u
 * earns P u less 2 u^2 of wear, and what is left at midnight is worth P q less 5 q^2. */
static siglq_problem *new_battery(siglq_context *context)
{
    siglq_problem *problem = NULL;
    must(context, siglq_problem_create(context, 2, 1, 1, HOURS, &problem));
    SET(context, problem, SIGLQ_DYNAMICS_B1, 0, -1, 0);
    SET(context, problem, SIGLQ_DYNAMICS_SIGMA0, 0, 0, 1);
    SET(context, problem, SIGLQ_COST_A, 0, 0.2, 0, 0, 0);
    SET(context, problem, SIGLQ_COST_B, 0, 2);
    SET(context, problem, SIGLQ_COST_F, 0, 0, -0.5);
    SET(context, problem, SIGLQ_COST_E, 0, 5, -0.5, -0.5, 0);
    must(context, siglq_problem_add_limit(context, problem, SIGLQ_VARIABLE_CONTROL, 0, -1, 1));
    must(context, siglq_problem_add_limit(context, problem, SIGLQ_VARIABLE_STATE, 0, -2, 2));
    return problem;
}

/* `prices` starts a day before the first that is traded. */
static void run(siglq_context *context, const siglq_control *control, const double *prices,
                size_t days)
{
    siglq_live *live = NULL;
    must(context, siglq_live_create(context, control, &live));
    for (size_t hour = 0; hour < HOURS; hour++) {
        must(context, siglq_live_push_history(context, live, (double)hour, &prices[hour], 1));
    }
    double charge = 0;
    double least = 0;
    double most = 0;
    double revenue = 0;
    for (size_t hour = HOURS; hour < (days + 1) * HOURS; hour++) {
        if (hour % HOURS == 0) {
            siglq_live_reset(live);
        }
        const double state[] = {charge, prices[hour] - prices[hour - hour % HOURS]};
        double output = 0;
        must(context, siglq_live_push_state(context, live, (double)hour, &prices[hour], 1, state, 2,
                                            &output, 1, NULL));
        revenue += output * (prices[hour] + prices[hour + 1]) / 2;
        charge -= output;
        least = fmin(least, charge);
        most = fmax(most, charge);
    }
    printf("Live for %zu days it takes in %.0f a day, and holds from %.1f to %.1f MWh\n", days,
           revenue / (double)days, fabs(least + 2), most + 2);
    siglq_live_free(live);
}

int main(void)
{
    static double prices[ROWS];
    size_t midnights[DAYS - 1];
    make_prices(prices);
    for (size_t day = 1; day < DAYS; day++) {
        midnights[day - 1] = day * HOURS;
    }
    siglq_context *context = new_context();
    siglq_problem *problem = new_battery(context);
    siglq_driver *days = NULL;
    must(context, siglq_driver_create_windows(context, 1, HOURS, ROWS, prices,
                                              (siglq_transform[]){SIGLQ_TRANSFORM_DIFFERENCE},
                                              HOURS, HOURS, COUNT(midnights), midnights, &days));
    siglq_result *result = solve_with_feedback(context, problem, days, AUTO_LEVEL, 0.3);
    print_holdout(context, result);
    run(context, siglq_result_get_control(result), &prices[midnights[DAYS - 202]], 200);
    siglq_result_free(result);
    siglq_driver_free(days);
    siglq_problem_free(problem);
    siglq_context_free(context);
    return 0;
}
