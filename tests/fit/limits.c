/* Limits on controls and states, and the fit under them. */
#include "closed_loop.h"

#define STATE SIGLQ_VARIABLE_STATE
#define CONTROL SIGLQ_VARIABLE_CONTROL

static siglq_problem *limit(siglq_problem *problem, siglq_variable variable, size_t index,
                            double lower, double upper)
{
    OK(siglq_problem_add_limit(context, problem, variable, index, lower, upper));
    return problem;
}

static siglq_problem *limit_at(siglq_problem *problem, siglq_variable variable, size_t index,
                               double time, double value)
{
    OK(siglq_problem_add_limit_at(context, problem, variable, index, time, value, value));
    return problem;
}

static siglq_driver *wild_paths(const siglq_problem *problem, size_t steps, size_t paths,
                                double size)
{
    return windows_of(problem, steps * paths + 1,
                      random_values((steps * paths + 1) * siglq_problem_get_noises(problem), size),
                      NULL, 0, steps, steps);
}

START_TEST(an_order_never_buys_never_oversells_and_always_finishes)
{
    const siglq_problem *problem = limited_order();
    const siglq_driver *training = fractional(0.25, 20, 300, 1);
    FOR_EACH_KERNEL {
        const siglq_result *result = run_solver(feedback_solver(3), problem, training);
        const siglq_control *control = siglq_result_get_control(result);
        const siglq_result *again = backtest(control, problem, training);
        CLOSE(cost_of(again), cost_of(result), 1e-13);
        CLOSE(figure(result, SIGLQ_FIGURE_OBJECTIVE), cost_of(result), 1e-11);
        CLOSE(figure(again, SIGLQ_FIGURE_SATURATED), figure(result, SIGLQ_FIGURE_SATURATED), 0);
        for (int decades = 0; decades <= 6; decades += 2) {
            const siglq_driver *paths = wild_paths(problem, 20, 25, pow(10, decades));
            ck_assert_int_eq(siglq_result_get_warning(backtest(control, problem, paths), 0),
                             SIGLQ_WARNING_NONE);
            for (size_t i = 0; i < 25; i++) {
                const trajectory path = follow(control, problem, paths, i);
                for (size_t j = 0; j <= 20; j++) {
                    ck_assert(path.controls[j] >= 0 && path.controls[j] <= 2 &&
                              path.states[2 * j] >= -1e-12);
                }
                ck_assert_double_eq_tol(path.states[40], 0, 1e-12);
            }
        }
    }
}
END_TEST

/* A leaky store with an inflow, two controls, and limits that change within steps. */
START_TEST(random_stores_keep_every_row_of_their_tables)
{
    for (size_t round = 0; round < 6; round++) {
        const double direction = round % 2 ? 1 : -1;
        recipe plan = random_recipe(2, 2, 1, 1, round < 3);
        plan.horizon = 1;
        SET(&plan, SIGLQ_INITIAL_STATE, 0.1, 0);
        SET(&plan, SIGLQ_DYNAMICS_B0, 0.3, 0);
        SET(&plan, SIGLQ_DYNAMICS_B1, 0, direction, 1, 0.5);
        SET(&plan, SIGLQ_DYNAMICS_B2, random_value(), 0, 1, -1);
        SET(&plan, SIGLQ_DYNAMICS_SIGMA0, 0, 2);
        SET(&plan, SIGLQ_DYNAMICS_SIGMA2, 0, 0, 0, round < 3 ? 0 : 0.1);
        set_term(&plan, SIGLQ_DYNAMICS_B1, 1, (double[]){0, direction, 0, 0}, 4);
        siglq_problem *problem = limit(cook(plan), CONTROL, 0, -INFINITY, 0.2);
        OK(siglq_problem_add_limit_table(context, problem, CONTROL, 1, 3, (double[]){0, 0.25, 0.5},
                                         (double[]){-3, -1, -2}, (double[]){3, 1, 2}));
        OK(siglq_problem_add_limit_table(context, problem, STATE, 0, 2, (double[]){0, 0.6},
                                         (double[]){-0.5, 0.4}, (double[]){0.5, 0.6}));
        const siglq_control *control =
            fit_control(feedback_solver(1), problem, fractional(0.4, 10, 60, round));
        const siglq_driver *paths = wild_paths(problem, 10, 20, 10);
        const double most[] = {3, 3, 1, 1, 1, 2, 2, 2, 2, 2, 2};
        for (size_t i = 0; i < 20; i++) {
            const trajectory path = follow(control, problem, paths, i);
            for (size_t j = 0; j <= 10; j++) {
                ck_assert_double_eq(siglq_control_get_limits(control, CONTROL, 1)[2 * j + 1],
                                    most[j]);
                ck_assert(path.controls[2 * j] <= 0.2 && fabs(path.controls[2 * j + 1]) <= most[j]);
                ck_assert_double_le(fabs(path.states[2 * j] - (j < 6 ? 0 : 0.5)),
                                    (j < 6 ? 0.5 : 0.1) + 1e-12);
            }
        }
        ck_assert_ptr_null(siglq_control_get_limits(control, STATE, 1));
    }
}
END_TEST

START_TEST(a_closed_market_is_planned_for)
{
    siglq_problem *problem = limit_at(limited_order(), CONTROL, 0, 0.1, 0.25);
    OK(siglq_problem_set_table(context, problem, SIGLQ_DYNAMICS_B1, 2, (double[]){0, 0.7},
                               (double[]){-1, 0, 0, 0}, 4));
    const siglq_control *control =
        fit_control(feedback_solver(1), problem, fractional(0.3, 10, 50, 1));
    const siglq_driver *paths = wild_paths(problem, 10, 10, 100);
    for (size_t i = 0; i < 10; i++) {
        const trajectory path = follow(control, problem, paths, i);
        ck_assert_double_eq(path.controls[1], 0.25);
        ck_assert_double_eq_tol(path.states[14], 0, 1e-12);
    }
}
END_TEST

/* The descent shrinks the coefficients by about 1 / paths, which costs about the square of that. */
START_TEST(limits_that_never_bind_change_little)
{
    const siglq_driver *paths = fractional(0.3, 10, 200, 1);
    const siglq_solver *solver = feedback_solver(2);
    const siglq_result *plain = run_solver(solver, cook(sale()), paths);
    const siglq_result *limited = run_solver(
        solver, limit(limit(cook(sale()), CONTROL, 0, -1e3, 1e3), STATE, 0, -1e3, 1e3), paths);
    ALL_CLOSE(theta_of(limited), theta_of(plain), 7, 2.0 / 200);
    CLOSE(cost_of(limited), cost_of(plain), 4.0 / (200 * 200));
    ck_assert_double_eq(figure(limited, SIGLQ_FIGURE_SATURATED), 0);
    ck_assert(!siglq_result_has_figure(plain, SIGLQ_FIGURE_SATURATED));
}
END_TEST

START_TEST(the_fit_finds_the_optimum_that_clipping_misses)
{
    /* Two steps and no noise: X = u0 / 2 + u1 / 2 should reach 1, but u1 may be at most 0.1. Then
     * u0 minimises u0^2 / 2 + 10 (u0 / 2 - 0.95)^2. */
    recipe plan = {1, 1, 1, 1, {{NULL}}};
    SET(&plan, SIGLQ_INITIAL_STATE, -1);
    SET(&plan, SIGLQ_DYNAMICS_B1, 1);
    SET(&plan, SIGLQ_COST_B, 1);
    SET(&plan, SIGLQ_COST_E, 10);
    siglq_problem *problem = cook(plan);
    OK(siglq_problem_add_limit_at(context, problem, CONTROL, 0, 1, -INFINITY, 0.1));
    const siglq_driver *paths = fractional(0.5, 2, 4, 1);
    const siglq_result *result = run_solver(feedback_solver(0), problem, paths);
    const double best = 9.5 / 6;
    CLOSE(follow(siglq_result_get_control(result), problem, paths, 0).controls[0], best, 1e-4);
    CLOSE(cost_of(result), best * best / 2 + 0.005 + 10 * pow(best / 2 - 0.95, 2), 1e-8);
    ck_assert_double_eq(figure(result, SIGLQ_FIGURE_SATURATED), 0.5);
}
END_TEST

START_TEST(the_baseline_has_the_same_limits_and_is_fitted_alike)
{
    const siglq_problem *problem = limited_order();
    const siglq_driver *paths = fractional(0.1, 10, 1000, 1);
    siglq_solver *solver = feedback_solver(2);
    OK(siglq_solver_set_holdout(context, solver, 0.5));
    const siglq_result *result = run_solver(solver, problem, paths);
    const siglq_result *holdout = siglq_result_get_holdout(result);
    OK(siglq_solver_set_noise_degree(context, solver, 0));
    const siglq_result *blind = siglq_result_get_holdout(run_solver(solver, problem, paths));
    CLOSE(figure(holdout, SIGLQ_FIGURE_BASELINE_COST), cost_of(blind), 1e-9);
    CLOSE(cost_of(backtest(siglq_result_get_baseline(result), problem, slice(paths, 500, 500))),
          cost_of(blind), 1e-9);
    ck_assert(!warns(result, SIGLQ_WARNING_NO_GAIN));
    ck_assert_double_lt(array_of(holdout, SIGLQ_ARRAY_TERMINAL_DEVIATION)[0], 1e-12);
    ck_assert_ptr_null(siglq_result_get_baseline(holdout));
}
END_TEST

START_TEST(a_backtest_applies_the_limits_of_the_control_and_says_so)
{
    const siglq_driver *paths = fractional(0.3, 10, 30, 1);
    const siglq_control *control = fit_control(feedback_solver(1), limited_order(), paths);
    const siglq_problem *others[] = {cook(sale()), limit(limited_order(), CONTROL, 0, 0, 1.5),
                                     limit_at(limited_order(), STATE, 0, 0.55, 0.5)};
    for (size_t i = 0; i < COUNT(others); i++) {
        const siglq_result *trial = backtest(control, others[i], paths);
        ck_assert(warns(trial, SIGLQ_WARNING_OTHER_LIMITS));
        CLOSE(cost_of(trial), cost_of(backtest(control, limited_order(), paths)), 0);
    }
    ck_assert(
        warns(backtest(fit_control(new_solver(1), cook(sale()), paths), limited_order(), paths),
              SIGLQ_WARNING_OTHER_LIMITS));
    ck_assert_str_eq(siglq_context_get_message(context), "");

    /* Three lots cannot be sold at a rate of 2, so the control sells as fast as it may. */
    siglq_problem *large = limited_order();
    OK(siglq_problem_set_coefficient(context, large, SIGLQ_INITIAL_STATE, 0, (double[]){3, 0}, 2));
    const siglq_result *trial = backtest(control, large, paths);
    ck_assert(warns(trial, SIGLQ_WARNING_LIMIT_UNMET) && !warns(trial, SIGLQ_WARNING_OTHER_LIMITS));
    CLOSE(array_of(trial, SIGLQ_ARRAY_TERMINAL_MEAN)[0], 1, 1e-14);
    ck_assert_double_eq(figure(trial, SIGLQ_FIGURE_SATURATED), 1);

    /* An overflow is not passed off as a limit that binds. */
    siglq_result *failed = NULL;
    FAILS(siglq_control_backtest(context, fit_control(feedback_solver(3), limited_order(), paths),
                                 large, wild_paths(large, 10, 2, 1e120), NULL, 0, &failed),
          SIGLQ_NUMERICAL_ERROR, "overflows");
}
END_TEST

START_TEST(a_state_that_cannot_be_limited_is_refused_with_the_reason)
{
    const siglq_driver *paths = fractional(0.3, 10, 30, 1);
    const siglq_solver *solver = feedback_solver(1);
    siglq_problem *problem = limit(cook(sale()), STATE, 1, -1, 1);
    OK(siglq_problem_set_name(context, problem, STATE, 1, "price"));
    REFUSED(solver, problem, paths, "state 1 (price) cannot be limited, because noise reaches it");
    recipe plan = sale();
    SET(&plan, SIGLQ_DYNAMICS_B2, 0, 1, 0, 0);
    REFUSED(solver, limit(cook(plan), STATE, 0, 0, 2), paths, "noise reaches it through state 1");
    plan = sale();
    SET(&plan, SIGLQ_DYNAMICS_SIGMA1, 0.1, 0);
    REFUSED(solver, limit(cook(plan), STATE, 0, 0, 2), paths, "noise reaches it");
    plan = sale();
    SET(&plan, SIGLQ_DYNAMICS_B1, 0, 0);
    REFUSED(solver, limit(cook(plan), STATE, 0, 0, 2), paths, "no control moves it");
    plan = (recipe){1, 2, 1, 1, {{NULL}}};
    SET(&plan, SIGLQ_DYNAMICS_B1, 0.9, -1);
    SET(&plan, SIGLQ_COST_B, 1, 0, 0, 1);
    REFUSED(solver, limit(cook(plan), STATE, 0, 0, 2), paths,
            "both control 0 and control 1 move it");
}
END_TEST

/* A position that its control reaches through a velocity is kept one step at a time. */
START_TEST(a_state_behind_another_is_limited_on_the_next_step)
{
    recipe plan = {3, 1, 1, 1, {{NULL}}};
    SET(&plan, SIGLQ_DYNAMICS_B1, 0, 1, 0);
    SET(&plan, SIGLQ_DYNAMICS_B2, 0, 1, 0, -1, 0, 0, 0, 0, 0);
    SET(&plan, SIGLQ_DYNAMICS_SIGMA0, 0, 0, 1);
    SET(&plan, SIGLQ_COST_A, 100, 0, -100, 0, 0, 0, -100, 0, 100);
    SET(&plan, SIGLQ_COST_B, 0.01);
    siglq_problem *problem = limit(cook(plan), STATE, 0, -0.1, 0.1);
    const siglq_driver *paths = fractional(0.5, 10, 30, 1);
    const siglq_result *result = run_solver(feedback_solver(1), problem, paths);
    ck_assert(warns(result, SIGLQ_WARNING_LIMIT_UNPLANNED));
    ck_assert_double_gt(figure(result, SIGLQ_FIGURE_SATURATED), 0.1);
    for (size_t i = 0; i < 30; i++) {
        const trajectory path = follow(siglq_result_get_control(result), problem, paths, i);
        for (size_t j = 0; j <= 10; j++) {
            ck_assert_double_le(fabs(path.states[3 * j]), 0.1 + 1e-12);
        }
    }
    OK(siglq_problem_set_coefficient(context, limit(problem, CONTROL, 0, -1, 1),
                                     SIGLQ_INITIAL_STATE, 0, (double[]){0, 5, 0}, 3));
    SOLVE_FAILS(feedback_solver(1), problem, paths, SIGLQ_INFEASIBLE, "no values of control 0");
}
END_TEST

/* To keep a position through its jerk, a control swings wider by 2 + sqrt(3) on each step. */
START_TEST(an_unplanned_limit_that_breaks_on_a_fitted_path_fails_the_solve)
{
    recipe plan = {3, 1, 1, 1, {{NULL}}};
    SET(&plan, SIGLQ_INITIAL_STATE, 0, 3, 0);
    SET(&plan, SIGLQ_DYNAMICS_B1, 0, 0, 1);
    SET(&plan, SIGLQ_DYNAMICS_B2, 0, 1, 0, 0, 0, 1, 0, 0, 0);
    SET(&plan, SIGLQ_COST_B, 1);
    SOLVE_FAILS(feedback_solver(0), limit(cook(plan), STATE, 0, -0.01, 0.01),
                fractional(0.5, 60, 4, 1), SIGLQ_INFEASIBLE,
                "a limit is broken on the fitted paths");
}
END_TEST

START_TEST(limits_that_cross_or_cannot_hold_are_named)
{
    const siglq_driver *paths = fractional(0.3, 10, 30, 1);
    const siglq_solver *solver = feedback_solver(1);
    siglq_problem *problem = limited_order();
    INVALID(siglq_problem_add_limit(context, problem, CONTROL, 0, 1, 0),
            "limits of control 0 cross");
    INVALID(siglq_problem_add_limit(context, problem, CONTROL, 0, NAN, 0),
            "control 0 at t = 0: no finite value lies between the bounds lower = nan");
    INVALID(siglq_problem_add_limit(context, problem, STATE, 2, 0, 1), "state is 2");
    INVALID(siglq_problem_add_limit(context, problem, 2, 0, 0, 1), "variable is 2");
    INVALID(siglq_problem_add_limit_at(context, problem, STATE, 0, 1.5, 0, 1), "time is 1.5");
    INVALID(siglq_problem_add_limit_table(context, problem, STATE, 0, 1, (double[]){0.5},
                                          (double[]){0}, (double[]){1}),
            "table for state 0 must start at time 0");
    REFUSED(new_solver(1), problem, paths, "limits need feedback");
    REFUSED(solver, limit_at(limited_order(), STATE, 0, 0.55, 0.5), paths,
            "0.55, which is not a sample");
    SOLVE_FAILS(solver, limit(limited_order(), CONTROL, 0, 3, 4), paths, SIGLQ_INFEASIBLE,
                "limits of control 0 cross at t = 0");
    SOLVE_FAILS(solver, limit(limited_order(), CONTROL, 0, 0, 0.5), paths, SIGLQ_INFEASIBLE,
                "starts at 1, but to meet them within the limits of its control it must start from "
                "0 to 0.5");
    SOLVE_FAILS(solver, limit(limited_order(), CONTROL, 0, 1.5, 2), paths, SIGLQ_INFEASIBLE,
                "must start from 1.5 to 2");
    SOLVE_FAILS(solver, limit_at(limited_order(), STATE, 0, 0.9, 0.5), paths, SIGLQ_INFEASIBLE,
                "no value that is allowed at t = 0.9");
    /* Exactly enough is enough. */
    ck_assert(!warns(run_solver(solver, limit(limited_order(), CONTROL, 0, 0, 1), paths),
                     SIGLQ_WARNING_LIMIT_UNMET));
    OK(siglq_problem_add_constraint(context, problem, 1, (double[]){1, 0}, 2, NULL, 0, 0, 0));
    REFUSED(solver, problem, paths, "limits cannot go with constraints");
}
END_TEST

/* An order whose rate is at most `rate`, and which may hold up to `most`. */
static siglq_problem *order_within(recipe plan, double rate, double most)
{
    return limit_at(limit(limit(cook(plan), CONTROL, 0, 0, rate), STATE, 0, 0, most), STATE, 0,
                    plan.horizon, 0);
}

START_TEST(a_far_bound_hides_no_shortfall)
{
    const siglq_driver *paths = fractional(0.3, 10, 30, 1);
    SOLVE_FAILS(feedback_solver(1), order_within(sale(), 0.999, 1e20), paths, SIGLQ_INFEASIBLE,
                "must start from 0 to 0.999");
    const siglq_control *control =
        fit_control(feedback_solver(1), order_within(sale(), 1e20, 1e20), paths);
    recipe oversold = sale();
    SET(&oversold, SIGLQ_INITIAL_STATE, -1e-6, 0);
    ck_assert(warns(backtest(control, cook(oversold), paths), SIGLQ_WARNING_LIMIT_UNMET));
}
END_TEST

/* Rounding puts some of these closing times just after their sample. */
START_TEST(a_market_that_closes_on_a_sample_is_closed_on_the_next_step)
{
    const siglq_driver *paths = fractional(0.3, 30, 40, 1);
    for (int sample = 17; sample < 24; sample++) {
        double costs[2];
        for (int late = 0; late < 2; late++) {
            siglq_problem *problem = order_within(sale(), 4, HUGE_VAL);
            const double times[] = {0, nextafter(sample / 30.0, late)};
            OK(siglq_problem_set_table(context, problem, SIGLQ_DYNAMICS_B1, 2, times,
                                       (double[]){-1, 0, 0, 0}, 4));
            costs[late] = cost_of(run_solver(feedback_solver(1), problem, paths));
        }
        CLOSE(costs[1], costs[0], 1e-8);
    }
}
END_TEST

/* dX = (rate X - u) dt gains from a large X, but beyond 2.6 / rate no control can hold it. */
START_TEST(an_unstable_state_stays_within_reach_of_its_control)
{
    for (int rate = 2; rate < 200; rate *= 3) {
        recipe plan = {1, 1, 1, 1, {{NULL}}};
        SET(&plan, SIGLQ_INITIAL_STATE, 0.1 / rate);
        SET(&plan, SIGLQ_DYNAMICS_B1, -1);
        SET(&plan, SIGLQ_DYNAMICS_B2, rate);
        SET(&plan, SIGLQ_COST_B, 0.01);
        SET(&plan, SIGLQ_COST_C, -10 * rate);
        const siglq_problem *problem =
            limit(limit(cook(plan), CONTROL, 0, -2.6, 2.6), STATE, 0, -2, 2);
        const siglq_driver *paths = fractional(0.5, 48, 3, 1);
        const siglq_result *result = run_solver(feedback_solver(0), problem, paths);
        ck_assert(!warns(result, SIGLQ_WARNING_LIMIT_UNMET));
        const trajectory path = follow(siglq_result_get_control(result), problem, paths, 0);
        for (size_t j = 0; j <= 48; j++) {
            ck_assert_double_le(path.states[j], 2 + 1e-12);
        }
    }
}
END_TEST

START_TEST(limits_that_fail_only_together_or_late_are_infeasible)
{
    const siglq_driver *paths = fractional(0.3, 10, 30, 1);
    const siglq_solver *solver = feedback_solver(1);
    recipe plan = {2, 1, 1, 1, {{NULL}}};
    SET(&plan, SIGLQ_DYNAMICS_B1, 0, 1);
    SET(&plan, SIGLQ_DYNAMICS_B2, 0, 1, 0, 0);
    SET(&plan, SIGLQ_COST_B, 0.01);
    /* With an acceleration of at most 1, a position gets to 1/2. */
    run_solver(solver, limit_at(limit(cook(plan), CONTROL, 0, -1, 1), STATE, 0, 1, 0.5), paths);
    SOLVE_FAILS(solver, limit_at(limit(cook(plan), CONTROL, 0, -1, 1), STATE, 0, 1, 0.501), paths,
                SIGLQ_INFEASIBLE, "no values of control 0 keep them all up to t = 1");
    /* Two states that move as one. */
    SET(&plan, SIGLQ_DYNAMICS_B1, 1, 1);
    SET(&plan, SIGLQ_DYNAMICS_B2, 0, 0, 0, 0);
    SOLVE_FAILS(solver, limit_at(limit(cook(plan), STATE, 1, -1, 1), STATE, 0, 1, 1.001), paths,
                SIGLQ_INFEASIBLE, "no values of control 0");
    /* A state that forgets all within a step gets to 1/500. */
    SET(&plan, SIGLQ_DYNAMICS_B2, -500, 0, 0, 0);
    run_solver(solver, limit_at(limit(cook(plan), CONTROL, 0, -1, 1), STATE, 0, 1, 0.0019), paths);
    SOLVE_FAILS(solver, limit_at(limit(cook(plan), CONTROL, 0, -1, 1), STATE, 0, 1, 0.0021), paths,
                SIGLQ_INFEASIBLE, "cannot be met");
}
END_TEST

MAIN("limits", an_unplanned_limit_that_breaks_on_a_fitted_path_fails_the_solve,
     a_far_bound_hides_no_shortfall, a_market_that_closes_on_a_sample_is_closed_on_the_next_step,
     an_unstable_state_stays_within_reach_of_its_control,
     limits_that_fail_only_together_or_late_are_infeasible,
     an_order_never_buys_never_oversells_and_always_finishes,
     random_stores_keep_every_row_of_their_tables, a_closed_market_is_planned_for,
     limits_that_never_bind_change_little, the_fit_finds_the_optimum_that_clipping_misses,
     the_baseline_has_the_same_limits_and_is_fitted_alike,
     a_backtest_applies_the_limits_of_the_control_and_says_so,
     a_state_that_cannot_be_limited_is_refused_with_the_reason,
     a_state_behind_another_is_limited_on_the_next_step, limits_that_cross_or_cannot_hold_are_named)
