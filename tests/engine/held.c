/* The exact state on sampled paths: the quadratic, its partial sums, and backtests. */
#include "oracle.h"

static double evaluate(const siglq_quadratic *quadratic, const siglq_control *control)
{
    double value = NAN;
    OK(siglq_quadratic_evaluate(context, quadratic, siglq_control_get_coefficients(control),
                                siglq_control_get_length(control), &value));
    return value;
}

static void check_constraints(const recipe *plan, const siglq_control *control, const path_set *set)
{
    const double times[] = {0, set->times[1], 0.37 * plan->horizon, plan->horizon};
    const size_t n = siglq_control_get_length(control);
    const double *weights = random_values(plan->n + plan->k, 1);
    siglq_problem *problem = cook(*plan);
    double expected[COUNT(times)] = {0};
    for (size_t c = 0; c < COUNT(times); c++) {
        OK(siglq_problem_add_constraint(context, problem, times[c], weights, plan->n,
                                        weights + plan->n, plan->k, 0, 0));
        for (size_t p = 0; p < set->count; p++) {
            double z[8];
            oracle_held(plan, control, set, p, times[c], z);
            for (size_t i = 0; i < plan->n + plan->k; i++) {
                expected[c] += weights[i] * z[i] / (double)set->count;
            }
        }
    }
    FOR_EACH_KERNEL {
        const double *rows =
            read_part(exact_quadratic(problem, set->driver, siglq_control_get_level(control)),
                      SIGLQ_QUADRATIC_CONSTRAINTS, COUNT(times) * (n + 1));
        double actual[COUNT(times)] = {0};
        for (size_t i = 0; i < COUNT(times) * (n + 1); i++) {
            actual[i / (n + 1)] +=
                rows[i] *
                (i % (n + 1) < n ? siglq_control_get_coefficients(control)[i % (n + 1)] : 1);
        }
        ALL_CLOSE(actual, expected, COUNT(times), 1e-11);
    }
}

static void check_against_oracle(const recipe *plan, const path_set *set, size_t level)
{
    const siglq_problem *problem = cook(*plan);
    const siglq_control *control = random_control(plan, level);
    double *expected = doubles(set->count);
    double *costs = doubles(set->count);
    double mean = 0;
    double z[8];
    for (size_t p = 0; p < set->count; p++) {
        expected[p] = oracle_held(plan, control, set, p, plan->horizon, z);
        mean += expected[p] / (double)set->count;
    }
    FOR_EACH_KERNEL {
        siglq_result *result = NULL;
        OK(siglq_control_backtest(context, control, problem, set->driver, costs, set->count,
                                  &result));
        ALL_CLOSE(costs, expected, set->count, 1e-11);
        CLOSE(cost_of(keep_result(result)), mean, 1e-11);
        CLOSE(evaluate(exact_quadratic(problem, set->driver, level), control), mean, 1e-11);

        double states[64];
        double controls[64];
        size_t points = 0;
        OK(siglq_control_simulate(context, control, problem, set->driver, set->count - 1, states,
                                  controls, 16, &points));
        ck_assert_uint_eq(points, set->points[set->count - 1]);
        ALL_CLOSE(states + (points - 1) * plan->n, z, plan->n, 1e-11);
        ALL_CLOSE(controls + (points - 1) * plan->k, z + plan->n, plan->k, 1e-13);
    }
    check_constraints(plan, control, set);
}

START_TEST(costs_states_and_constraints_match_an_ode_solver)
{
    for (size_t i = 0; i < 12; i++) {
        recipe plan = random_recipe(1 + i % 3, 1 + i / 2 % 2, 1 + i / 3 % 2, 1 + i / 4, i % 2);
        if (i % 4 == 1) { /* the running cost ignores the state */
            memset(plan.terms[SIGLQ_COST_A], 0, sizeof plan.terms[0]);
            memset(plan.terms[SIGLQ_COST_C], 0, sizeof plan.terms[0]);
            memset(plan.terms[SIGLQ_COST_F], 0, sizeof plan.terms[0]);
        }
        const path_set set = random_paths(plan.d, plan.horizon, 11, 2, 9);
        check_against_oracle(&plan, &set, i % 4);
    }
}
END_TEST

START_TEST(stiff_dynamics_on_coarse_steps_match_an_ode_solver)
{
    for (size_t i = 0; i < 4; i++) {
        recipe plan = random_recipe(2, 1, 1, 1 + i / 2, i % 2);
        SET(&plan, SIGLQ_DYNAMICS_B2, -300, 40, -70, -2);
        const path_set set = random_paths(1, plan.horizon, 3, 2, 4);
        check_against_oracle(&plan, &set, 2);
    }
}
END_TEST

/* dq = u dt and dX = q dW, with B = 0.01 + 0.01 t and a call on the noise to pay. Whatever the
 * price's unit, X and the call count in it, and a control of time alone does not. */
START_TEST(the_unit_of_the_price_changes_only_the_unit_of_the_wealth)
{
    recipe plan = {2, 1, 1, 1, {{NULL}}};
    SET(&plan, SIGLQ_DYNAMICS_B1, 1, 0);
    SET(&plan, SIGLQ_DYNAMICS_SIGMA2, 0, 0, 1, 0);
    SET(&plan, SIGLQ_COST_B, 0.01);
    set_term(&plan, SIGLQ_COST_B, 1, (double[]){0.01}, 1);
    const siglq_control *control = random_control(&plan, 0);
    const double u = siglq_control_get_coefficients(control)[0];
    const path_set set = random_paths(1, 1, 9, 6, 6);
    for (int digits = 0; digits <= 8; digits++) {
        const double scale = pow(10, digits);
        SET(&plan, SIGLQ_COST_E, 0, 0, 0, 1 / (scale * scale));
        siglq_problem *problem = cook(plan);
        OK(siglq_problem_add_leg(context, problem, 1, 0, SIGLQ_LEG_CALL, SIGLQ_FIXING_LAST, 0, 1));
        double *prices = doubles(6 * set.count);
        double expected = 0.015 * u * u;
        for (size_t p = 0; p < set.count; p++) {
            const double *t = set.times + 6 * p;
            const double *w = set.values + 6 * p;
            double wealth = -fmax(w[5] - w[0], 0);
            for (size_t i = 1; i < 6; i++) {
                wealth += u * (t[i - 1] + t[i]) / 2 * (w[i] - w[i - 1]);
                prices[6 * p + i] = scale * (w[i] - w[0]);
            }
            expected += wealth * wealth / (double)set.count;
        }
        siglq_driver *driver = NULL;
        OK(siglq_driver_create_paths(context, 1, 1, set.count, set.points, set.times, prices,
                                     &driver));
        keep_driver(driver);
        FOR_EACH_KERNEL {
            CLOSE(cost_of(backtest(control, problem, driver)), expected, 1e-13);
            CLOSE(evaluate(exact_quadratic(problem, driver, 0), control), expected, 1e-13);
        }
    }
}
END_TEST

START_TEST(a_shared_grid_reuses_its_steps_and_gives_the_same)
{
    for (size_t terms = 1; terms <= 2; terms++) {
        const recipe plan = random_recipe(2, 2, 2, terms, true);
        path_set set = random_paths(2, plan.horizon, 35, 12, 12);
        /* An even grid, and from path 20 on, one whose second half is uneven. */
        for (size_t i = 0; i < set.count * 12; i++) {
            const double share = (double)(i % 12) / 11;
            set.times[i] = plan.horizon * (i / 12 >= 20 && share > 0.5 ? sqrt(share) : share);
        }
        OK(siglq_driver_create_paths(context, 2, plan.horizon, set.count, set.points, set.times,
                                     set.values, &set.driver));
        keep_driver(set.driver);
        check_against_oracle(&plan, &set, terms == 1 ? 4 : 1); /* 4: several bands of the product */
    }
}
END_TEST

START_TEST(the_control_never_looks_ahead)
{
    const recipe plan = random_recipe(2, 1, 1, 1, false);
    const siglq_control *control = random_control(&plan, 3);
    const path_set set = random_paths(1, plan.horizon, 1, 10, 10);
    double states[2][20];
    double controls[2][10];
    for (size_t run = 0; run < 2; run++) {
        siglq_driver *driver = NULL;
        set.values[6] += (double)run;
        OK(siglq_driver_create_paths(context, 1, plan.horizon, 1, set.points, set.times, set.values,
                                     &driver));
        OK(siglq_control_simulate(context, control, cook(plan), keep_driver(driver), 0, states[run],
                                  controls[run], 10, &(size_t){0}));
    }
    SAME_BITS(controls[1], controls[0], 6);
    SAME_BITS(states[1], states[0], 12UL);
    ck_assert_double_ne(controls[1][6], controls[0][6]);
}
END_TEST

START_TEST(partial_sums_merge_and_travel)
{
    siglq_problem *problem = cook(paper_brownian());
    OK(siglq_problem_add_constraint(context, problem, 0.5, (double[]){1}, 1, NULL, 0, 3, 3));
    const siglq_driver *driver = fractional(0.4, 12, 100, 1);
    for (int truncated = 0; truncated < 2; truncated++) {
        const siglq_result *whole =
            truncated ? solve_truncated(problem, driver, 2, 3) : solve(problem, driver, 2);
        siglq_quadratic *parts[2];
        double *sums[2];
        const size_t length = 8 * 9 / 2 + 8 + 2;
        for (size_t i = 0; i < 2; i++) {
            const siglq_driver *part = i == 0 ? slice(driver, 0, 31) : slice(driver, 31, 69);
            parts[i] = truncated ? truncated_quadratic(problem, part, 2, 3)
                                 : exact_quadratic(problem, part, 2);
            sums[i] = doubles(length);
            ck_assert_uint_eq(siglq_quadratic_get_sums_length(parts[i]), length);
            OK(siglq_quadratic_export_sums(context, parts[i], sums[i], length));
        }
        for (size_t i = 0; i < length; i++) {
            sums[0][i] += sums[1][i];
        }
        OK(siglq_quadratic_merge(context, parts[0], parts[1]));
        OK(siglq_quadratic_import_sums(context, parts[1], sums[0], length));
        for (size_t i = 0; i < 2; i++) {
            siglq_result *result = NULL;
            ck_assert_uint_eq(siglq_quadratic_get_paths(parts[i]), 100);
            OK(siglq_solver_run_quadratic(context, new_solver(2), problem, parts[i], &result));
            CLOSE(figure(keep_result(result), SIGLQ_FIGURE_OBJECTIVE),
                  figure(whole, SIGLQ_FIGURE_OBJECTIVE), 1e-12);
            ck_assert_int_eq(siglq_result_has_figure(result, SIGLQ_FIGURE_COST), !truncated);
        }
    }
}
END_TEST

START_TEST(sums_of_strangers_are_refused)
{
    const siglq_driver *driver = fractional(0.4, 4, 10, 1);
    siglq_quadratic *ours = exact_quadratic(cook(tracking()), driver, 1);
    siglq_quadratic *theirs = exact_quadratic(cook(paper_fractional()), driver, 1);
    siglq_quadratic *closed = exact_quadratic(cook(tracking()), brownian(1, 1), 1);
    double sums[12];
    INVALID(siglq_quadratic_merge(context, ours, theirs), "another problem");
    INVALID(siglq_quadratic_merge(context, ours, exact_quadratic(cook(tracking()), driver, 2)),
            "another problem, level");
    INVALID(siglq_quadratic_merge(context, ours, closed), "other is not a mean over paths");
    INVALID(siglq_quadratic_merge(context, closed, ours), "not a mean over paths");
    INVALID(siglq_quadratic_export_sums(context, closed, sums, 12), "not a mean over paths");
    INVALID(siglq_quadratic_export_sums(context, ours, sums, 11), "length 11");
    OK(siglq_quadratic_export_sums(context, theirs, sums, 12));
    INVALID(siglq_quadratic_import_sums(context, ours, sums, 12), "another problem");
    INVALID(siglq_quadratic_import_sums(context, ours, sums, 11), "length 11");
    INVALID(siglq_quadratic_import_sums(context, closed, sums, 12), "not a mean over paths");
    sums[0] = 2.5;
    INVALID(siglq_quadratic_import_sums(context, theirs, sums, 12), "must be a count");
    INVALID(siglq_quadratic_read(context, ours, SIGLQ_QUADRATIC_MATRIX, sums, 3), "must be 3 x 3");
    INVALID(siglq_quadratic_read(context, ours, 4, sums, 3), "part is 4");
    INVALID(siglq_quadratic_evaluate(context, ours, sums, 2, sums), "theta has length 2");
    FAILS(siglq_quadratic_evaluate(context, ours, (double[]){1e200, 0, 0}, 3, sums),
          SIGLQ_NUMERICAL_ERROR, "overflows");
    ck_assert_uint_eq(siglq_quadratic_get_paths(ours), 10);
}
END_TEST

START_TEST(threads_change_no_bit)
{
    const siglq_problem *problem = cook(paper_fractional());
    const siglq_driver *driver = fractional(0.25, 200, 3001, 1);
    const siglq_result *expected = solve(problem, driver, 4);
    const double cost = cost_of(backtest(siglq_result_get_control(expected), problem, driver));
    CLOSE(cost, cost_of(expected), 1e-12);
    OK(siglq_context_set_threads(context, 3));
    SAME_BITS(theta_of(solve(problem, driver, 4)), theta_of(expected), 31);
    CLOSE(cost_of(backtest(siglq_result_get_control(expected), problem, driver)), cost, 0);
}
END_TEST

START_TEST(overflow_and_hopeless_stiffness_are_errors)
{
    recipe plan = paper_fractional();
    const siglq_driver *driver = fractional(0.5, 3, 2, 1);
    const siglq_control *control = random_control(&plan, 1);
    const double rates[] = {1000, -1e30};
    for (size_t i = 0; i < 2; i++) {
        const siglq_status status = i == 0 ? SIGLQ_NUMERICAL_ERROR : SIGLQ_OVER_LIMIT;
        const char *text = i == 0 ? "overflows" : "too stiff";
        SET(&plan, SIGLQ_DYNAMICS_B2, rates[i]);
        FAILS(siglq_quadratic_create_exact(context, cook(plan), driver, 1,
                                           &(siglq_quadratic *){NULL}),
              status, text);
        FAILS(siglq_control_backtest(context, control, cook(plan), driver, NULL, 0,
                                     &(siglq_result *){NULL}),
              status, text);
        FAILS(siglq_control_simulate(context, control, cook(plan), driver, 0, doubles(4),
                                     doubles(4), 4, &(size_t){0}),
              status, text);
    }
}
END_TEST

MAIN("held", costs_states_and_constraints_match_an_ode_solver,
     stiff_dynamics_on_coarse_steps_match_an_ode_solver,
     the_unit_of_the_price_changes_only_the_unit_of_the_wealth,
     a_shared_grid_reuses_its_steps_and_gives_the_same, the_control_never_looks_ahead,
     partial_sums_merge_and_travel, sums_of_strangers_are_refused, threads_change_no_bit,
     overflow_and_hopeless_stiffness_are_errors)
