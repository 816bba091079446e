/* The statistics of a backtest, and how close fitted controls come to the causal optimum. */
#include "fixtures.h"
#include <gsl/gsl_statistics_double.h>

static double *path_costs(const siglq_control *control, const siglq_problem *problem,
                          const siglq_driver *driver)
{
    double *costs = doubles(siglq_driver_get_paths(driver));
    siglq_result *result = NULL;
    OK(siglq_control_backtest(context, control, problem, driver, costs,
                              siglq_driver_get_paths(driver), &result));
    siglq_result_free(result);
    return costs;
}

static siglq_result *compare(const siglq_control *control, const siglq_control *baseline,
                             const siglq_problem *problem, const siglq_driver *driver)
{
    siglq_result *result = NULL;
    OK(siglq_control_compare(context, control, baseline, problem, driver, &result));
    return keep_result(result);
}

START_TEST(means_and_errors_are_those_of_the_path_costs)
{
    const size_t paths = 9001;
    const recipe plan = tracking();
    const siglq_problem *problem = cook(plan);
    const siglq_driver *driver = fractional(0.3, 7, paths, 1);
    const siglq_control *control = random_control(&plan, 1);
    const siglq_control *baseline = random_control(&plan, 3);
    double *costs = path_costs(control, problem, driver);
    OK(siglq_context_set_threads(context, 3));
    SAME_BITS(path_costs(control, problem, driver), costs, paths);
    const double *others = path_costs(baseline, problem, driver);
    const siglq_result *result = compare(control, baseline, problem, driver);
    CLOSE(cost_of(result), gsl_stats_mean(costs, 1, paths), 1e-13);
    CLOSE(figure(result, SIGLQ_FIGURE_BASELINE_COST), gsl_stats_mean(others, 1, paths), 1e-13);
    CLOSE(figure(result, SIGLQ_FIGURE_STANDARD_ERROR),
          gsl_stats_sd(costs, 1, paths) / sqrt((double)paths), 1e-12);
    for (size_t i = 0; i < paths; i++) {
        costs[i] -= others[i];
    }
    CLOSE(figure(result, SIGLQ_FIGURE_PAIRED_ERROR),
          gsl_stats_sd(costs, 1, paths) / sqrt((double)paths), 1e-12);
}
END_TEST

/* The first and the last step differ in length by a rounding. A thread may start at any group. */
START_TEST(the_cost_of_a_path_does_not_depend_on_those_that_ran_before_it)
{
    enum {
        PATHS = 256,
        POINTS = 6,
        GROUP = 8
    };
    const double grid[POINTS] = {0, 0.1, 0.3, 0.6, 0.9, 1};
    size_t points[PATHS];
    const size_t length = (size_t)PATHS * POINTS;
    double *times = doubles(length);
    for (size_t i = 0; i < length; i++) {
        points[i / POINTS] = POINTS;
        times[i] = grid[i % POINTS];
    }
    siglq_driver *driver = NULL;
    OK(siglq_driver_create_paths(context, 1, 1, PATHS, points, times, random_values(length, 1),
                                 &driver));
    keep_driver(driver);
    const recipe plan = tracking();
    const siglq_problem *problem = cook(plan);
    const siglq_control *control = random_control(&plan, 1);
    const double *costs = path_costs(control, problem, driver);
    for (size_t first = 0; first < PATHS; first += GROUP) {
        SAME_BITS(path_costs(control, problem, slice(driver, first, GROUP)), costs + first, GROUP);
    }
}
END_TEST

START_TEST(overlapping_windows_claim_no_more_precision_than_their_data_has)
{
    const recipe plan = tracking();
    const siglq_control *control = random_control(&plan, 1);
    const double *values = random_values(20001, 1);
    double errors[2];
    for (size_t i = 0; i < 2; i++) {
        siglq_driver *driver = NULL;
        OK(siglq_driver_create_series(context, 1, 1, 20001, values, 10, i ? 1 : 10,
                                      SIGLQ_TRANSFORM_DIFFERENCE, &driver));
        errors[i] =
            figure(backtest(control, cook(plan), keep_driver(driver)), SIGLQ_FIGURE_STANDARD_ERROR);
    }
    CLOSE(errors[1], errors[0], 0.1);
}
END_TEST

START_TEST(a_brownian_control_costs_what_was_certified)
{
    const siglq_problem *problem = cook(tracking());
    const siglq_result *exact = solve(problem, NULL, 3);
    const siglq_result *sampled =
        backtest(siglq_result_get_control(exact), problem, fractional(0.5, 1000, 10000, 1));
    ck_assert_double_eq_tol(cost_of(sampled), cost_of(exact),
                            3 * figure(sampled, SIGLQ_FIGURE_STANDARD_ERROR));
}
END_TEST

START_TEST(a_control_of_another_shape_is_refused)
{
    const recipe plan = tracking();
    const siglq_problem *problem = cook(plan);
    const siglq_driver *driver = fractional(0.3, 4, 3, 1);
    const siglq_control *control = random_control(&plan, 1);
    const recipe others[] = {
        {1, 2, 1, 1, {{NULL}}}, {1, 1, 2, 1, {{NULL}}}, {1, 1, 1, 2, {{NULL}}}};
    siglq_result *result = NULL;
    double room[8];
    for (size_t i = 0; i < COUNT(others); i++) {
        const siglq_control *other = random_control(&others[i], 1);
        INVALID(siglq_control_backtest(context, other, problem, driver, NULL, 0, &result),
                "the control");
        INVALID(siglq_control_compare(context, control, other, problem, driver, &result),
                "the control");
        INVALID(siglq_control_certify(context, other, problem, &result), "the control");
    }
    INVALID(siglq_control_backtest(context, control, problem, brownian(1, 1), NULL, 0, &result),
            "a backtest");
    INVALID(siglq_control_backtest(context, control, problem, driver, room, 2, &result),
            "path_costs has length 2");
    INVALID(siglq_control_backtest(context, control, problem, driver, NULL, 3, &result),
            "path_costs is NULL");
    INVALID(
        siglq_control_simulate(context, control, problem, driver, 0, room, room, 4, &(size_t){0}),
        "capacity is 4");
    INVALID(
        siglq_control_simulate(context, control, problem, driver, 3, room, room, 5, &(size_t){0}),
        "index is 3");
}
END_TEST

MAIN("backtest", means_and_errors_are_those_of_the_path_costs,
     the_cost_of_a_path_does_not_depend_on_those_that_ran_before_it,
     overlapping_windows_claim_no_more_precision_than_their_data_has,
     a_brownian_control_costs_what_was_certified, a_control_of_another_shape_is_refused)
