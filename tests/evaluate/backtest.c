/* The statistics of a backtest, and how close fitted controls come to the causal optimum. */
#include <gsl/gsl_statistics_double.h>
#include <stdio.h>

#include "fixtures.h"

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

/* The optima are the least expected cost of any causal control held between samples, at a Hurst
 * index of 1/4, computed exactly from the noise's innovations. */
START_TEST(fitted_controls_come_within_a_percent_of_the_causal_optimum)
{
    if (skip_if_instrumented("this many paths")) {
        return;
    }
    const recipe plans[] = {paper_fractional(), tracking()};
    const double optima[] = {1.051796, 0.204129};
    const siglq_driver *training = fractional(0.25, 1000, 20000, 1);
    const siglq_driver *fresh = fractional(0.25, 1000, 200000, 2);
    OK(siglq_context_set_threads(context, 2));
    for (size_t i = 0; i < 2; i++) {
        siglq_solver *solver = new_solver(5);
        const siglq_control *plain =
            siglq_result_get_control(run_solver(solver, cook(plans[i]), training));
        OK(siglq_solver_set_auto_ridge(context, solver));
        const siglq_control *guarded =
            siglq_result_get_control(run_solver(solver, cook(plans[i]), training));
        const siglq_result *result = compare(plain, guarded, cook(plans[i]), fresh);
        const double error = figure(result, SIGLQ_FIGURE_STANDARD_ERROR);
        const double with_ridge = figure(result, SIGLQ_FIGURE_BASELINE_COST);
        printf("optimum %.6f, cost %.6f +- %.6f, with a chosen ridge %.6f\n", optima[i],
               cost_of(result), error, with_ridge);
        fflush(stdout);
        CLOSE(cost_of(result), optima[i], 0.01);
        ck_assert_double_gt(cost_of(result), optima[i] - 3 * error);
        ck_assert_double_lt(with_ridge, 1.01 * cost_of(result));
    }
}
END_TEST

START_TEST(execution_earns_most_of_the_possible_gain)
{
    const double optimum = -1.002305;
    const double constant_rate = -0.999010;
    const siglq_problem *problem = cook(execution());
    const siglq_control *control =
        siglq_result_get_control(solve(problem, fractional(0.25, 100, 20000, 1), 4));
    siglq_control *steady = NULL;
    OK(siglq_control_create(context, 1, 1, 1, 0, SIGLQ_TRANSFORM_DIFFERENCE,
                            (double[]){0.1 / 0.101}, 1, &steady));
    const siglq_result *result =
        compare(control, keep_control(steady), problem, fractional(0.25, 100, 100000, 2));
    const double share =
        (cost_of(result) - figure(result, SIGLQ_FIGURE_BASELINE_COST)) / (optimum - constant_rate);
    const double error = figure(result, SIGLQ_FIGURE_PAIRED_ERROR) / (constant_rate - optimum);
    printf("share of the possible gain %.3f +- %.3f\n", share, error);
    fflush(stdout);
    ck_assert(share >= 0.85 && share < 1 + 3 * error);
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
     overlapping_windows_claim_no_more_precision_than_their_data_has,
     a_brownian_control_costs_what_was_certified,
     fitted_controls_come_within_a_percent_of_the_causal_optimum,
     execution_earns_most_of_the_possible_gain, a_control_of_another_shape_is_refused)
