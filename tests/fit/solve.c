/* The options of a solve, the search for a tolerance, and what a result holds. */
#include <errno.h>

#include "fixtures.h"

static siglq_solver *tolerant_solver(double gap)
{
    siglq_solver *solver = new_solver(0);
    OK(siglq_solver_set_tolerance(context, solver, gap));
    return solver;
}

static siglq_result *fall_short(const siglq_problem *problem, double gap, const char *reason)
{
    siglq_result *result = NULL;
    FAILS(siglq_solver_run(context, tolerant_solver(gap), problem, brownian_for(problem), &result),
          SIGLQ_TOLERANCE_NOT_MET, reason);
    return keep_result(result);
}

START_TEST(a_tolerance_stops_at_the_first_level_that_meets_it)
{
    const siglq_problem *problem = cook(paper_brownian());
    const siglq_result *result = run_solver(tolerant_solver(1e-8), problem, NULL);
    CLOSE(figure(result, SIGLQ_FIGURE_CONTROL_LEVEL), 9, 0);
    ck_assert_double_le(figure(result, SIGLQ_FIGURE_GAP), 1e-8);
    ck_assert_double_gt(figure(solve(problem, NULL, 8), SIGLQ_FIGURE_GAP), 1e-8);
    SAME_BITS(theta_of(result), theta_of(solve(problem, NULL, 9)), count_words(2, 9));
    CLOSE(figure(run_solver(tolerant_solver(10), problem, NULL), SIGLQ_FIGURE_CONTROL_LEVEL), 0, 0);
}
END_TEST

START_TEST(memory_or_rounding_ends_the_search_with_the_best_control)
{
    recipe plan = paper_brownian();
    const size_t limit = siglq_context_get_memory_limit(context);
    OK(siglq_context_set_memory_limit(context, 1000000));
    const siglq_result *best = fall_short(cook(plan), 1e-8, "bytes of memory");
    const size_t level = siglq_control_get_level(siglq_result_get_control(best));
    CLOSE(cost_of(best), cost_of(solve(cook(plan), NULL, level)), 0);
    FAILS(siglq_solver_run(context, new_solver(level + 1), cook(plan), brownian_for(cook(plan)),
                           &(siglq_result *){NULL}),
          SIGLQ_OVER_LIMIT, "would fit");
    OK(siglq_context_set_memory_limit(context, limit));

    best = fall_short(cook(plan), 1e-30, "rounding");
    ck_assert_double_lt(figure(best, SIGLQ_FIGURE_GAP), 1e-8);
    plan.horizon = 0.01;
    best = fall_short(cook(plan), 1e-30, "rounding");
    ck_assert_double_lt(fabs(figure(best, SIGLQ_FIGURE_GAP)), 1e-13);
}
END_TEST

START_TEST(an_optimum_of_zero_has_a_gap_only_if_it_is_reached)
{
    recipe plan = paper_fractional();
    SET(&plan, SIGLQ_DYNAMICS_SIGMA0, 0);
    CLOSE(figure(run_solver(tolerant_solver(1e-9), cook(plan), NULL), SIGLQ_FIGURE_GAP), 0, 0);
    siglq_result *result = NULL;
    OK(siglq_control_certify(context, random_control(&plan, 1), cook(plan), &result));
    ck_assert(warns(keep_result(result), SIGLQ_WARNING_MISSING_FIGURE));
    FAILS(siglq_result_read_figure(context, result, SIGLQ_FIGURE_GAP, &(double){0}),
          SIGLQ_UNAVAILABLE, "");
}
END_TEST

/* No line in time meets these constraints, so the baseline is infeasible. */
START_TEST(a_failure_that_a_solve_gets_over_leaves_the_last_message_and_its_errno)
{
    const char *text = "horizon 1\n noise w\n state x\n control u\n d(x) = u * dt + d(w)\n"
                       "cost c = u^2 * dt\n constraint u == 0 at 0.2\n constraint u == 1 at 0.5\n"
                       "constraint u == 0 at 0.8\n";
    siglq_problem *problem = NULL;
    OK(siglq_problem_parse(context, text, strlen(text), 0, NULL, NULL, &problem));
    siglq_solver *solver = new_solver(1);
    OK(siglq_solver_set_holdout(context, solver, 0.2));
    const siglq_driver *paths = fractional(0.5, 10, 20, 1);
    siglq_control *control = NULL;
    FAILS(siglq_control_load_file(context, "no-such-control", &control), SIGLQ_IO_ERROR, "");
    ck_assert(
        warns(run_solver(solver, keep_problem(problem), paths), SIGLQ_WARNING_MISSING_FIGURE));
    ck_assert_ptr_nonnull(strstr(siglq_context_get_message(context), "no-such-control"));
    ck_assert_int_eq(siglq_context_get_errno(context), ENOENT);
}
END_TEST

START_TEST(options_that_do_not_go_together_are_named)
{
    siglq_problem *problem = cook(tracking());
    const siglq_driver *paths = fractional(0.3, 4, 10, 1);
    siglq_result *result = NULL;
    siglq_solver *solver = NULL;
    OK(siglq_solver_create(context, &solver));
    INVALID(siglq_solver_run(context, keep_solver(solver), problem, brownian_for(problem), &result),
            "neither");
    INVALID(siglq_solver_set_tolerance(context, solver, 0), "tolerance");
    INVALID(siglq_solver_set_ridge(context, solver, -1), "ridge is -1");
    INVALID(siglq_solver_set_ridge(context, solver, INFINITY), "ridge is inf");
    INVALID(siglq_solver_set_holdout(context, solver, 1), "holdout is 1");
    INVALID(siglq_solver_set_holdout(context, solver, NAN), "holdout is nan");

    INVALID(siglq_solver_run(context, tolerant_solver(0.1), problem, paths, &result),
            "only for Brownian");
    OK(siglq_solver_set_ridge(context, solver = tolerant_solver(0.1), 1));
    INVALID(siglq_solver_run(context, solver, problem, brownian_for(problem), &result),
            "a ridge keeps");
    OK(siglq_solver_set_state_level(context, solver, 3));
    INVALID(siglq_solver_run(context, solver, problem, brownian_for(problem), &result),
            "a state level keeps");
    OK(siglq_solver_set_auto_ridge(context, solver = new_solver(1)));
    INVALID(siglq_solver_run(context, solver, problem, brownian_for(problem), &result),
            "choosing the ridge");
    OK(siglq_solver_set_holdout(context, solver = new_solver(1), 0.5));
    INVALID(siglq_solver_run(context, solver, problem, brownian_for(problem), &result),
            "a holdout");

    const siglq_quadratic *quadratic = exact_quadratic(problem, paths, 1);
    INVALID(siglq_solver_run_quadratic(context, solver, problem, quadratic, &result),
            "needs a driver");
    INVALID(siglq_solver_run_quadratic(context, new_solver(2), problem, quadratic, &result),
            "levels");
    OK(siglq_solver_set_state_level(context, solver = new_solver(1), 2));
    INVALID(siglq_solver_run_quadratic(context, solver, problem, quadratic, &result), "levels");
    INVALID(siglq_solver_run_quadratic(context, solver, problem,
                                       truncated_quadratic(problem, paths, 1, 3), &result),
            "levels");
    OK(siglq_problem_add_constraint(context, problem, 1, (double[]){1}, 1, NULL, 0, 0, 0));
    INVALID(siglq_solver_run_quadratic(context, new_solver(1), problem, quadratic, &result),
            "another problem");
    INVALID(
        siglq_solver_run(context, tolerant_solver(0.1), problem, brownian_for(problem), &result),
        "under constraints");
    ck_assert_ptr_null(result);
}
END_TEST

START_TEST(a_quadratic_solves_as_its_driver_does)
{
    const siglq_problem *problem = cook(random_recipe(2, 2, 1, 2, false));
    const double horizon = siglq_problem_get_horizon(problem);
    const siglq_driver *drivers[] = {brownian(1, horizon),
                                     random_paths(1, horizon, 30, 5, 9).driver};
    for (size_t i = 0; i < 4; i++) {
        const siglq_driver *driver = drivers[i % 2];
        siglq_solver *solver = new_solver(2);
        OK(siglq_solver_set_ridge(context, solver, 0.01));
        if (i >= 2) {
            OK(siglq_solver_set_state_level(context, solver, 3));
        }
        const siglq_quadratic *quadratic = i < 2 ? exact_quadratic(problem, driver, 2)
                                                 : truncated_quadratic(problem, driver, 2, 3);
        siglq_result *result = NULL;
        OK(siglq_solver_run_quadratic(context, solver, problem, quadratic, &result));
        SAME_BITS(theta_of(keep_result(result)), theta_of(run_solver(solver, problem, driver)), 14);
        ck_assert_int_eq(siglq_result_has_figure(result, SIGLQ_FIGURE_COST), i != 3);
        ck_assert_int_eq(siglq_result_has_figure(result, SIGLQ_FIGURE_GAP), i % 2 == 0);
    }
}
END_TEST

START_TEST(too_few_paths_are_singular_and_a_concave_cost_is_refused)
{
    recipe plan = tracking();
    const siglq_driver *few = fractional(0.3, 2, 3, 1);
    const siglq_result *result = solve(cook(plan), few, 4);
    ck_assert(warns(result, SIGLQ_WARNING_SINGULAR));
    CLOSE(figure(result, SIGLQ_FIGURE_RANK), 4,
          0); /* one first control, and a second for each path */
    CLOSE(cost_of(result), cost_of(backtest(siglq_result_get_control(result), cook(plan), few)),
          1e-10);
    SET(&plan, SIGLQ_COST_E, -1);
    FAILS(siglq_solver_run(context, new_solver(1), cook(plan), few, &(siglq_result *){NULL}),
          SIGLQ_NON_CONVEX, "the cost is not convex");
}
END_TEST

START_TEST(a_result_holds_only_what_applies)
{
    const siglq_result *result = solve(cook(tracking()), NULL, 2);
    const siglq_figure absent[] = {SIGLQ_FIGURE_STANDARD_ERROR, SIGLQ_FIGURE_DISTANCE,
                                   SIGLQ_FIGURE_STATE_LEVEL,    SIGLQ_FIGURE_RIDGE,
                                   SIGLQ_FIGURE_PATHS,          SIGLQ_FIGURE_BASELINE_COST,
                                   SIGLQ_FIGURE_PAIRED_ERROR,   1000};
    double value = 7;
    for (size_t i = 0; i < COUNT(absent); i++) {
        ck_assert(!siglq_result_has_figure(result, absent[i]));
        ck_assert_int_ne(siglq_result_read_figure(context, result, absent[i], &value), SIGLQ_OK);
    }
    ck_assert_int_ne(siglq_result_read_array(context, result, 1000, &value, 1), SIGLQ_OK);
    CLOSE(value, 7, 0);
    ck_assert_double_lt(figure(result, SIGLQ_FIGURE_RESIDUAL), 1e-14);
    ck_assert_ptr_null(siglq_result_get_holdout(result));
    ck_assert_int_eq(siglq_result_get_warning(result, 0), SIGLQ_WARNING_NONE);

    result = backtest(siglq_result_get_control(result), cook(tracking()), fractional(0.5, 4, 1, 1));
    ck_assert_ptr_null(siglq_result_get_control(result));
    ck_assert(!siglq_result_has_figure(result, SIGLQ_FIGURE_STANDARD_ERROR));
    FAILS(siglq_result_read_array(context, result, SIGLQ_ARRAY_MULTIPLIERS, &value, 0),
          SIGLQ_UNAVAILABLE, "");
}
END_TEST

/* The figures of docs/accuracy.md. */
START_TEST(brownian_gaps_are_as_documented)
{
    recipe stiff = paper_fractional();
    SET(&stiff, SIGLQ_INITIAL_STATE, 1);
    SET(&stiff, SIGLQ_DYNAMICS_B2, -50);
    SET(&stiff, SIGLQ_COST_A, 100);
    SET(&stiff, SIGLQ_COST_E, 1);
    const siglq_problem *problems[] = {cook(paper_brownian()), cook(stiff)};
    const double gaps[][5] = {{9.2e-3, 9.8e-5, 7.4e-7, 4.3e-9, 2.0e-11},
                              {5.7e-3, 2.7e-3, 9.3e-4, 2.4e-4, 9.1e-5}};
    for (size_t i = 0; i < (INSTRUMENTED ? 6 : 10); i++) {
        /* At the last level, rounding decides which directions count. */
        CLOSE(figure(solve(problems[i % 2], NULL, 3 + i / 2 * 2), SIGLQ_FIGURE_GAP),
              gaps[i % 2][i / 2], i < 8 ? 0.03 : 0.5);
    }
    const siglq_result *truncated = solve_truncated(problems[1], NULL, 3, 5);
    CLOSE(figure(truncated, SIGLQ_FIGURE_OBJECTIVE), 299.0, 2e-4);
    CLOSE(cost_of(truncated), 299.0, 2e-4);
    CLOSE(figure(truncated, SIGLQ_FIGURE_OPTIMAL_COST), 1.98, 3e-3);
}
END_TEST

MAIN("solve", brownian_gaps_are_as_documented, a_tolerance_stops_at_the_first_level_that_meets_it,
     memory_or_rounding_ends_the_search_with_the_best_control,
     an_optimum_of_zero_has_a_gap_only_if_it_is_reached,
     a_failure_that_a_solve_gets_over_leaves_the_last_message_and_its_errno,
     options_that_do_not_go_together_are_named, a_quadratic_solves_as_its_driver_does,
     too_few_paths_are_singular_and_a_concave_cost_is_refused, a_result_holds_only_what_applies)
