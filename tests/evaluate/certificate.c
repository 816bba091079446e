/* The certificate for fractional noise, and how close fitted controls come by it. */
#include <stdio.h>

#include "closed_loop.h"

static double optimum_of(recipe plan, double hurst, size_t steps)
{
    const siglq_problem *problem = cook(plan);
    return figure(
        certify_on(random_control(&plan, 0), problem, fractional_for(problem, hurst, steps, 1, 1)),
        SIGLQ_FIGURE_OPTIMAL_COST);
}

/* The optima come from a separate implementation, to six decimals. */
START_TEST(the_optimum_matches_the_known_table)
{
    const double hursts[] = {0.0625, 0.25, 0.5, 0.75};
    const double optima[][4] = {{1.222878, 1.051796, 0.789414, 0.583373},
                                {0.262536, 0.204129, 0.123634, 0.071336},
                                {-1.008960, -1.002305, -0.999010, -1.001174}};
    const recipe plans[] = {paper_fractional(), tracking(), execution()};
    for (size_t i = 0; i < 12; i++) {
        ck_assert_double_eq_tol(optimum_of(plans[i / 4], hursts[i % 4], i < 8 ? 1000 : 100),
                                optima[i / 4][i % 4], 5.1e-7);
    }
}
END_TEST

/* With 3 steps, the linear words of level 4 can express any causal linear control. */
START_TEST(the_gap_is_the_difference_of_costs_for_any_control)
{
    FOR_EACH_KERNEL {
        const recipe plan = random_recipe(3, 2, 2, 2, true);
        const siglq_problem *problem = cook(plan);
        const siglq_driver *fresh = fractional_for(problem, 0.2, 3, 20001, 2);
        siglq_solver *solver = feedback_solver(4);
        OK(siglq_solver_set_noise_degree(context, solver, 1));
        const siglq_control *best =
            fit_control(solver, problem, fractional_for(problem, 0.2, 3, 20000, 1));
        const siglq_control *controls[] = {random_control(&plan, 2),
                                           fit_control(regulator(3), problem, NULL)};
        const siglq_result *near = certify_on(best, problem, fresh);
        const double optimum = figure(near, SIGLQ_FIGURE_OPTIMAL_COST);
        for (size_t i = 0; i < COUNT(controls); i++) {
            const siglq_result *far = certify_on(controls[i], problem, fresh);
            siglq_result *match = NULL;
            OK(siglq_control_compare(context, controls[i], best, problem, fresh, &match));
            keep_result(match);
            ck_assert_double_eq_tol(cost_of(far) - cost_of(near),
                                    cost_of(match) - figure(match, SIGLQ_FIGURE_BASELINE_COST),
                                    3 * figure(match, SIGLQ_FIGURE_PAIRED_ERROR));
            ck_assert_double_lt(cost_of(near) - optimum, 0.02 * (cost_of(far) - optimum));
            CLOSE(figure(far, SIGLQ_FIGURE_GAP), (cost_of(far) - optimum) / fabs(optimum), 1e-12);

            /* The fitted control stands in for the optimal one. */
            const siglq_driver *few = slice(fresh, 0, 100);
            double square = 0;
            for (size_t path = 0; path < 100; path++) {
                const double *u = follow(controls[i], problem, few, path).controls;
                const double *v = follow(best, problem, few, path).controls;
                for (size_t j = 0; j < 6; j++) {
                    square += (u[j] - v[j]) * (u[j] - v[j]) * plan.horizon / 3 / 100;
                }
            }
            CLOSE(figure(certify_on(controls[i], problem, few), SIGLQ_FIGURE_DISTANCE),
                  sqrt(square), 0.05);
        }
    }
}
END_TEST

START_TEST(under_brownian_noise_the_regulator_is_optimal)
{
    const siglq_problem *problem = cook(random_recipe(2, 2, 2, 2, true));
    const siglq_result *result = certify_on(fit_control(regulator(9), problem, NULL), problem,
                                            fractional_for(problem, 0.5, 9, 20, 1));
    ck_assert_double_lt(figure(result, SIGLQ_FIGURE_GAP), 1e-14);
    ck_assert_double_lt(figure(result, SIGLQ_FIGURE_DISTANCE), 1e-13);
}
END_TEST

/* The gaps are those of docs/accuracy.md, in percent. */
START_TEST(fitted_controls_have_the_documented_gaps)
{
    if (skip_if_instrumented("this many paths")) {
        return;
    }
    const recipe plans[] = {paper_fractional(), tracking()};
    const double documented[][5] = {{4.7, 0.24, 0.23, 0.043, 0.043},
                                    {8.7, 0.50, 0.44, 0.035, 0.035}};
    siglq_solver *solvers[] = {feedback_solver(0), new_solver(5), feedback_solver(5),
                               feedback_solver(4), feedback_solver(0)};
    OK(siglq_solver_set_noise_degree(context, solvers[3], 1));
    OK(siglq_solver_set_memory(context, solvers[3], 3, (double[]){2, 8, 32}));
    OK(siglq_solver_set_auto_level(context, solvers[4]));
    OK(siglq_context_set_threads(context, 2));
    const siglq_driver *training = fractional(0.25, 250, 20000, 1);
    const siglq_driver *fresh = fractional(0.25, 250, 2000, 2);
    for (size_t i = 0; i < 10; i++) {
        const siglq_problem *problem = cook(plans[i / 5]);
        const siglq_result *result =
            certify_on(fit_control(solvers[i % 5], problem, training), problem, fresh);
        const double gap = figure(result, SIGLQ_FIGURE_GAP);
        printf("problem %zu, solver %zu: gap %.3f%% +- %.4f%%\n", i / 5, i % 5, 100 * gap,
               100 * figure(result, SIGLQ_FIGURE_GAP_ERROR));
        fflush(stdout);
        CLOSE(100 * gap, documented[i / 5][i % 5], 0.1);
        ck_assert_double_lt(figure(result, SIGLQ_FIGURE_GAP_ERROR), 0.03 * gap);
    }
}
END_TEST

START_TEST(an_open_loop_order_earns_most_of_the_possible_gain)
{
    const double constant_rate = -0.999010;
    const siglq_problem *problem = cook(execution());
    const siglq_result *result =
        certify_on(fit_control(new_solver(4), problem, fractional(0.25, 100, 20000, 1)), problem,
                   fractional(0.25, 100, 2000, 2));
    CLOSE((constant_rate - cost_of(result)) /
              (constant_rate - figure(result, SIGLQ_FIGURE_OPTIMAL_COST)),
          0.958, 0.01);
}
END_TEST

START_TEST(what_has_no_known_optimum_is_refused)
{
    const recipe plan = tracking();
    const siglq_control *control = random_control(&plan, 1);
    const siglq_driver *paths = fractional(0.25, 1000, 2, 1);
    siglq_result *result = NULL;
    INVALID(siglq_control_certify_fractional(context, control, cook(plan), brownian(1, 1), &result),
            "needs fractional paths");
    INVALID(
        siglq_control_certify_fractional(context, control, cook(paper_brownian()), paths, &result),
        "cannot serve sigma2");
    INVALID(siglq_control_certify_fractional(context, control, limited_order(), paths, &result),
            "cannot serve limits");
    INVALID(siglq_control_certify_fractional(context, control, cook(position()), paths, &result),
            "cannot serve sigma1");
    OK(siglq_context_set_memory_limit(context, 5000000));
    FAILS(siglq_control_certify_fractional(context, control, cook(plan), paths, &result),
          SIGLQ_OVER_LIMIT, "steps would fit");
    const size_t fits = strtoul(strchr(siglq_context_get_message(context), ';') + 1, NULL, 10);
    ck_assert_uint_gt(fits, 400);
    certify_on(control, cook(plan), fractional(0.25, fits, 2, 1));
}
END_TEST

MAIN("certificate", the_optimum_matches_the_known_table,
     the_gap_is_the_difference_of_costs_for_any_control,
     under_brownian_noise_the_regulator_is_optimal, fitted_controls_have_the_documented_gaps,
     an_open_loop_order_earns_most_of_the_possible_gain, what_has_no_known_optimum_is_refused)
