/* Fits with feedback. */
#include "closed_loop.h"

/* A constraint that never binds sends an additive problem to the general engine. */
static siglq_problem *with_idle_constraint(recipe plan)
{
    siglq_problem *problem = cook(plan);
    OK(siglq_problem_add_constraint(context, problem, 0, NULL, 0, random_values(plan.k, 1), plan.k,
                                    -INFINITY, INFINITY));
    return problem;
}

START_TEST(the_regression_and_the_general_engine_agree)
{
    FOR_EACH_KERNEL {
        for (size_t i = 0; i < 12; i++) {
            const recipe plan = random_recipe(1 + i % 3, 1 + i / 3, 1 + i % 2, 1 + i % 3, true);
            siglq_problem *problems[] = {cook(plan), with_idle_constraint(plan)};
            const double *table = random_values(2 * plan.n, 1);
            for (size_t j = 0; j < 2 && i % 4 == 0; j++) {
                OK(siglq_problem_set_table(context, problems[j], SIGLQ_COST_C, 2,
                                           (double[]){0, 0.3}, table, 2 * plan.n));
            }
            const siglq_transform transforms[] = {SIGLQ_TRANSFORM_LEVEL, SIGLQ_TRANSFORM_LOG};
            const siglq_driver *paths = windows_of(problems[0], 450, random_history(450, plan.d),
                                                   i % 5 == 0 ? NULL : transforms, i % 4, 7, 3);
            siglq_solver *solver = feedback_solver(2);
            OK(siglq_solver_set_noise_degree(context, solver, 1 + i % 2));
            OK(siglq_solver_set_memory(context, solver, i % 3 == 1, (double[]){2.5}));
            const siglq_quadratic *regression = assemble(solver, problems[0], paths);
            const siglq_quadratic *general = assemble(solver, problems[1], paths);
            const size_t n = siglq_quadratic_get_unknowns(general);
            const size_t lengths[] = {n * n, n, 1};
            for (siglq_quadratic_part part = 0; part <= SIGLQ_QUADRATIC_CONSTANT; part++) {
                ALL_CLOSE(read_part(regression, part, lengths[part]),
                          read_part(general, part, lengths[part]), lengths[part], 1e-11);
            }
        }
    }
}
END_TEST

START_TEST(a_backtest_on_the_training_paths_returns_the_cost)
{
    FOR_EACH_KERNEL {
        for (size_t i = 0; i < 8; i++) {
            const recipe plan = i < 4 ? random_recipe(3, 2, 2, 1 + i % 2, i < 2)
                                      : random_leveraged_recipe(3, 2, 2, 1 + i % 2, i > 5);
            const siglq_problem *problem = cook(plan);
            const siglq_driver *paths = fractional_for(problem, 0.4, 6, 101, i);
            siglq_solver *solver = feedback_solver(2);
            OK(siglq_solver_set_ridge(context, solver, 0.01 * (double)(i % 3)));
            const siglq_result *result = run_solver(solver, problem, paths);
            ck_assert(
                siglq_result_has_figure(result, SIGLQ_FIGURE_ROUNDING)); /* from the quadratic */
            CLOSE(cost_of(backtest(siglq_result_get_control(result), problem, paths)),
                  cost_of(result), 1e-11);
        }
    }
}
END_TEST

START_TEST(the_pendulum_stays_up_from_any_start)
{
    recipe plan = pendulum();
    const siglq_problem *problem = cook(plan);
    const siglq_driver *training = fractional_for(problem, 0.25, 200, 4000, 1);
    const siglq_driver *fresh = fractional_for(problem, 0.25, 200, 400, 2);
    const siglq_result *result = run_solver(feedback_solver(5), problem, training);
    const siglq_result *near = certify_on(siglq_result_get_control(result), problem, fresh);
    CLOSE(figure(near, SIGLQ_FIGURE_OPTIMAL_COST), 0.430707436370485, 1e-10);
    ck_assert_double_eq_tol(figure(near, SIGLQ_FIGURE_GAP), 0.04, 0.005);
    ck_assert_int_eq(siglq_result_get_warning(result, 0), SIGLQ_WARNING_NONE);

    SET(&plan, SIGLQ_INITIAL_STATE, -1, 2);
    const siglq_result *far = certify_on(siglq_result_get_control(result), cook(plan), fresh);
    CLOSE(cost_of(far) - figure(far, SIGLQ_FIGURE_OPTIMAL_COST),
          cost_of(near) - figure(near, SIGLQ_FIGURE_OPTIMAL_COST), 1e-9);
    SAME_BITS(theta_of(run_solver(feedback_solver(5), cook(plan), training)), theta_of(result), 63);
}
END_TEST

START_TEST(constraints_hold_on_the_mean_of_the_closed_loop)
{
    siglq_problem *problem = cook(random_recipe(2, 1, 1, 2, false));
    const double horizon = siglq_problem_get_horizon(problem);
    OK(siglq_problem_add_constraint(context, problem, horizon, (double[]){1, 0}, 2, NULL, 0, 3, 3));
    OK(siglq_problem_add_constraint(context, problem, horizon / 2, NULL, 0, (double[]){1}, 1, 7,
                                    INFINITY));
    const siglq_driver *paths = fractional_for(problem, 0.3, 6, 40, 1);
    const siglq_control *control = fit_control(feedback_solver(2), problem, paths);
    double midway = 0;
    for (size_t i = 0; i < 40; i++) {
        midway += follow(control, problem, paths, i).controls[3] / 40;
    }
    const siglq_result *trial = backtest(control, problem, paths);
    CLOSE(array_of(trial, SIGLQ_ARRAY_TERMINAL_MEAN)[0], 3, 1e-11);
    ck_assert_double_ge(midway, 7 - 1e-10);
    ck_assert(warns(trial, SIGLQ_WARNING_CONSTRAINTS));
}
END_TEST

START_TEST(threads_change_no_bit)
{
    const siglq_problem *problems[] = {cook(sale()), limited_order(),
                                       cook(random_leveraged_recipe(1, 1, 1, 1, true))};
    for (size_t i = 0; i < COUNT(problems); i++) {
        const siglq_driver *paths = fractional_for(problems[i], 0.3, 5, 9000, 1);
        siglq_solver *solver = feedback_solver(2);
        OK(siglq_solver_set_holdout(context, solver, 0.5));
        const siglq_result *results[2];
        for (size_t j = 0; j < 2; j++) {
            OK(siglq_context_set_threads(context, 1 + 2 * j));
            results[j] = run_solver(solver, problems[i], paths);
        }
        SAME_BITS(theta_of(results[0]), theta_of(results[1]), 7);
        SAME_BITS(array_of(siglq_result_get_holdout(results[0]), SIGLQ_ARRAY_TERMINAL_DEVIATION),
                  array_of(siglq_result_get_holdout(results[1]), SIGLQ_ARRAY_TERMINAL_DEVIATION),
                  1);
    }
}
END_TEST

static double *sums_of(const siglq_quadratic *quadratic)
{
    double *sums = doubles(siglq_quadratic_get_sums_length(quadratic));
    OK(siglq_quadratic_export_sums(context, quadratic, sums,
                                   siglq_quadratic_get_sums_length(quadratic)));
    return sums;
}

START_TEST(merged_sums_give_the_whole_fit)
{
    for (size_t i = 0; i < 3; i++) {
        siglq_problem *problem = cook(i == 0 ? random_recipe(2, 2, 1, 1, true)
                                             : random_leveraged_recipe(2, 2, 1, 1, i == 2));
        if (i == 2) {
            OK(siglq_problem_add_leg(context, problem, 1, 0, SIGLQ_LEG_PUT, SIGLQ_FIXING_MIN, 0,
                                     2));
        }
        const siglq_driver *paths = windows_of(problem, 401, random_history(401, 1), NULL, 0, 5, 5);
        siglq_solver *solver = feedback_solver(2);
        OK(siglq_solver_set_noise_degree(context, solver, 1));
        siglq_quadratic *parts[2];
        for (size_t given = 0; given < 2; given++) {
            if (given) {
                OK(siglq_solver_set_covariance(context, solver, 1, (double[]){0.2}, 1));
            }
            parts[0] = assemble(solver, problem, slice(paths, 0, 30));
            parts[1] = assemble(solver, problem, slice(paths, 30, 50));
            if (!given && i > 0) {
                INVALID(siglq_quadratic_merge(context, parts[0], parts[1]), "same covariance");
            }
        }
        const size_t length = siglq_quadratic_get_sums_length(parts[0]);
        double *sums = sums_of(parts[0]);
        const double *more = sums_of(parts[1]);
        for (size_t j = 0; j < length; j++) {
            sums[j] += more[j];
        }
        OK(siglq_quadratic_merge(context, parts[0], parts[1]));
        OK(siglq_quadratic_import_sums(context, parts[1], sums, length));
        const siglq_result *whole = run_solver(solver, problem, paths);
        for (size_t j = 0; j < 2; j++) {
            siglq_result *merged = NULL;
            OK(siglq_solver_run_quadratic(context, solver, problem, parts[j], &merged));
            ALL_CLOSE(theta_of(keep_result(merged)), theta_of(whole), 12, 1e-9);
            CLOSE(cost_of(backtest(siglq_result_get_control(merged), problem, paths)),
                  cost_of(merged), 1e-11);
        }
    }
}
END_TEST

START_TEST(a_quadratic_refuses_a_solver_that_asks_for_another_control)
{
    const siglq_problem *problem = cook(sale());
    const siglq_driver *paths = fractional(0.5, 4, 20, 1);
    const siglq_quadratic *open = exact_quadratic(problem, paths, 2);
    siglq_result *result = NULL;
    siglq_quadratic *quadratic = NULL;
    siglq_solver *solver = new_solver(2);
    INVALID(siglq_solver_run_quadratic(context, feedback_solver(2), problem, open, &result),
            "assembled without");
    INVALID(siglq_solver_run_quadratic(context, solver, limited_order(), open, &result),
            "need a solve on the paths");
    INVALID(siglq_solver_assemble(context, feedback_solver(2), limited_order(), paths, &quadratic),
            "cannot serve limits");
    INVALID(siglq_quadratic_merge(context, assemble(feedback_solver(2), problem, paths), open),
            "another gain");
    for (size_t i = 0; i < 2; i++) {
        OK(siglq_solver_set_memory(context, solver, 1, (double[]){2 + (double)i}));
        INVALID(siglq_solver_run_quadratic(context, solver, problem, open, &result), "or memory");
        open = assemble(solver, problem, paths);
    }
    OK(siglq_solver_run_quadratic(context, solver, problem, open, &result));
    keep_result(result);
    OK(siglq_solver_set_noise_degree(context, solver, 1));
    INVALID(siglq_solver_run_quadratic(context, solver, problem, open, &result), "noise degree");
    OK(siglq_solver_set_auto_level(context, solver));
    INVALID(siglq_solver_assemble(context, solver, problem, paths, &quadratic), "needs a driver");
    INVALID(siglq_solver_assemble(context, regulator(4), problem, paths, &quadratic),
            "needs a driver");
}
END_TEST

START_TEST(noise_that_is_far_from_brownian_warns_if_the_gain_depends_on_it)
{
    const siglq_problem *problem = cook(paper_brownian());
    const double hursts[] = {0.25, 0.5, 0.75};
    for (size_t i = 0; i < COUNT(hursts); i++) {
        const siglq_driver *paths = fractional(hursts[i], 20, 50, 1);
        ck_assert_int_eq(
            warns(run_solver(feedback_solver(1), problem, paths), SIGLQ_WARNING_VARIANCE), i != 1);
        ck_assert(!warns(run_solver(feedback_solver(1), cook(tracking()), paths),
                         SIGLQ_WARNING_VARIANCE));
    }
    const siglq_driver *reverting =
        windows_of(problem, 2000, random_history(2000, 1), NULL, 0, 40, 40);
    ck_assert(warns(run_solver(feedback_solver(1), problem, reverting), SIGLQ_WARNING_VARIANCE));
}
END_TEST

START_TEST(feedback_needs_one_even_grid)
{
    const siglq_problem *problem = cook(tracking());
    siglq_solver *solver = feedback_solver(1);
    REFUSED(solver, problem, random_paths(1, 1, 9, 5, 5).driver, "path 0 has sample 1 at time");
    double times[] = {0, 0.3333, 0.6667, 1, 7, 7.3333, 7.6667, 8, 0, 0.5, 1};
    const double *values = random_values(11, 1);
    siglq_driver *paths = NULL;
    OK(siglq_driver_create_paths(context, 1, 1, 3, (size_t[]){4, 4, 3}, times, values, &paths));
    REFUSED(solver, problem, keep_driver(paths),
            "path 2 has 2 steps, but the control's grid has 3");

    /* Times with few digits are the grid's own. */
    const siglq_result *result = run_solver(feedback_solver(0), problem, slice(paths, 0, 2));
    const siglq_control *control = siglq_result_get_control(result);
    CLOSE(cost_of(result),
          cost_of(backtest(control, problem, windows_of(problem, 8, values, NULL, 0, 3, 4))),
          1e-13);

    siglq_result *refused = NULL;
    INVALID(siglq_control_backtest(context, control, problem, fractional(0.5, 4, 2, 1), NULL, 0,
                                   &refused),
            "made for 3 steps");
    INVALID(siglq_control_backtest(context, control, cook(sale()), paths, NULL, 0, &refused),
            "observes 1 states");
    INVALID(siglq_control_certify(context, control, problem, &refused), "cannot serve feedback");
    OK(siglq_solver_set_state_level(context, solver, 3));
    REFUSED(solver, problem, fractional(0.5, 4, 2, 1), "cannot go with a state level");
    OK(siglq_solver_set_tolerance(context, solver, 0.1));
    REFUSED(solver, problem, NULL, "a tolerance cannot be used");
}
END_TEST

MAIN("feedback", the_regression_and_the_general_engine_agree,
     a_backtest_on_the_training_paths_returns_the_cost, the_pendulum_stays_up_from_any_start,
     constraints_hold_on_the_mean_of_the_closed_loop, threads_change_no_bit,
     merged_sums_give_the_whole_fit, a_quadratic_refuses_a_solver_that_asks_for_another_control,
     noise_that_is_far_from_brownian_warns_if_the_gain_depends_on_it, feedback_needs_one_even_grid)
