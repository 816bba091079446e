/* sigma1, V and payoffs. */
#include <stdio.h>

#include "closed_loop.h"
#include "oracle.h"

static siglq_problem *call(void)
{
    siglq_problem *problem = cook(position());
    OK(siglq_problem_add_leg(context, problem, 0, 0, SIGLQ_LEG_CALL, SIGLQ_FIXING_LAST, 0, 1));
    return problem;
}

START_TEST(sigma1_moves_the_state_as_an_ode_solver_does)
{
    FOR_EACH_KERNEL {
        const recipe plan = random_leveraged_recipe(2, 2, 2, 2, false);
        const path_set paths = random_paths(2, plan.horizon, 11, 3, 7);
        const siglq_control *control = random_control(&plan, 2);
        double expected = 0;
        for (size_t i = 0; i < 11; i++) {
            expected += oracle_held(&plan, control, &paths, i, plan.horizon, doubles(4)) / 11;
        }
        double value = 0;
        OK(siglq_quadratic_evaluate(context, exact_quadratic(cook(plan), paths.driver, 2),
                                    siglq_control_get_coefficients(control), 26, &value));
        CLOSE(value, expected, 1e-11);
        CLOSE(cost_of(backtest(control, cook(plan), paths.driver)), expected, 1e-11);
    }
}
END_TEST

START_TEST(ito_input_is_corrected_for_sigma1_too)
{
    recipe plan = random_leveraged_recipe(1, 1, 1, 1, false);
    siglq_problem *ito = cook(plan);
    OK(siglq_problem_set_calculus(context, ito, SIGLQ_CALCULUS_ITO));
    const double half = plan.terms[SIGLQ_DYNAMICS_SIGMA2][0][0] / 2;
    plan.terms[SIGLQ_DYNAMICS_B0][0][0] -= half * plan.terms[SIGLQ_DYNAMICS_SIGMA0][0][0];
    plan.terms[SIGLQ_DYNAMICS_B1][0][0] -= half * plan.terms[SIGLQ_DYNAMICS_SIGMA1][0][0];
    plan.terms[SIGLQ_DYNAMICS_B2][0][0] -= 2 * half * half;
    const siglq_driver *paths = fractional_for(ito, 0.5, 5, 40, 1);
    CLOSE(cost_of(run_solver(feedback_solver(1), ito, paths)),
          cost_of(run_solver(feedback_solver(1), cook(plan), paths)), 1e-12);
}
END_TEST

START_TEST(a_call_is_hedged_as_well_as_by_its_delta)
{
    if (skip_if_instrumented("this many paths")) {
        return;
    }
    enum {
        FRESH = 20000
    };
    siglq_problem *problem = call();
    OK(siglq_problem_add_limit(context, problem, SIGLQ_VARIABLE_CONTROL, 0, 0, 1));
    OK(siglq_context_set_threads(context, 2));
    const siglq_driver *fresh = fractional(0.5, 50, FRESH, 2);
    const siglq_result *trial = backtest(
        fit_control(feedback_solver(5), problem, fractional(0.5, 50, 20000, 1)), problem, fresh);
    double sum = 0, squares = 0;
    for (size_t i = 0; i < FRESH; i++) {
        double times[51], w[51];
        OK(siglq_driver_read_path(context, fresh, i, times, w, 51, &(size_t){0}));
        double error = -fmax(w[50], 0);
        for (size_t j = 0; j < 50; j++) {
            error += erfc(-w[j] / sqrt(2 * (1 - times[j]))) / 2 * (w[j + 1] - w[j]);
        }
        sum += error / FRESH;
        squares += error * error / FRESH;
    }
    const double delta = sqrt(squares - sum * sum);
    const double hedged = array_of(trial, SIGLQ_ARRAY_TERMINAL_DEVIATION)[0];
    const double premium = -array_of(trial, SIGLQ_ARRAY_TERMINAL_MEAN)[0];
    printf("deviation %.4f, of the delta hedge %.4f; premium %.4f\n", hedged, delta, premium);
    fflush(stdout);
    ck_assert_double_le(hedged, 1.06 * delta);
    CLOSE(delta, 0.049, 0.02);
    ck_assert_double_eq_tol(premium, 1 / sqrt(2 * M_PI), 3 * hedged / sqrt(FRESH));
    CLOSE(array_of(trial, SIGLQ_ARRAY_PAYOFF_DEVIATION)[0], sqrt(0.5 - 0.5 / M_PI), 0.02);
    CLOSE(cost_of(trial), hedged * hedged, 1e-12);
}
END_TEST

/* The optimum depends only on the mean and the variance of each step, so the paths that go up or
 * down by one deviation, all 2^8 of them, give it exactly. */
START_TEST(mean_variance_reaches_its_closed_form_at_level_zero)
{
    enum {
        STEPS = 8,
        PATHS = 1 << STEPS
    };
    recipe plan = position();
    SET(&plan, SIGLQ_INITIAL_STATE, 1);
    SET(&plan, SIGLQ_DYNAMICS_B1, 0.2);
    SET(&plan, SIGLQ_DYNAMICS_SIGMA1, 0.25);
    SET(&plan, SIGLQ_COST_G, -0.5);
    SET(&plan, SIGLQ_COST_V, 2);
    double *values = doubles(STEPS * PATHS + 1);
    for (size_t i = 0; i < (size_t)STEPS * PATHS; i++) {
        values[i + 1] = values[i] + (i / STEPS >> i % STEPS & 1 ? 1 : -1) / sqrt(STEPS);
    }
    const siglq_problem *problem = cook(plan);
    const siglq_result *result =
        run_solver(feedback_solver(0), problem,
                   windows_of(problem, STEPS * PATHS + 1, values, NULL, 0, STEPS, STEPS));
    const double optimum = -1 - (pow(1 + 0.64 / STEPS, STEPS) - 1) / 8;
    CLOSE(cost_of(result), optimum, 1e-12);
    ck_assert_double_eq_tol(theta_of(result)[0], 0, 1e-12);

    const siglq_control *fitted =
        fit_control(feedback_solver(0), problem, fractional(0.5, STEPS, 20000, 1));
    const siglq_result *trial = backtest(fitted, problem, fractional(0.5, STEPS, 20000, 2));
    ck_assert_double_eq_tol(cost_of(trial), optimum,
                            3 * figure(trial, SIGLQ_FIGURE_STANDARD_ERROR));
}
END_TEST

START_TEST(a_variance_does_not_care_where_the_state_starts)
{
    recipe plan = tracking();
    SET(&plan, SIGLQ_COST_A, 0);
    SET(&plan, SIGLQ_COST_B, 1);
    SET(&plan, SIGLQ_COST_V, 10);
    const siglq_driver *paths = fractional(0.4, 20, 500, 1);
    const double from_zero = cost_of(run_solver(feedback_solver(2), cook(plan), paths));
    for (int decades = 2; decades <= 6; decades += 4) {
        SET(&plan, SIGLQ_INITIAL_STATE, pow(10, decades));
        CLOSE(cost_of(run_solver(feedback_solver(2), cook(plan), paths)), from_zero,
              1e-14 * pow(10, decades));
    }
}
END_TEST

static int scaled_end(void *data, size_t points, const double *times, const double *values,
                      double *payoff)
{
    payoff[1] += times[points - 1] * values[2 * points - 1] + *(const double *)data;
    return *(const double *)data > 1 ? 7 : 0;
}

static int by_cost(const void *a, const void *b)
{
    return (*(const double *)a < *(const double *)b) - (*(const double *)a > *(const double *)b);
}

START_TEST(the_figures_of_a_backtest_are_those_of_its_paths)
{
    enum {
        PATHS = 61
    };
    recipe plan = random_leveraged_recipe(2, 1, 2, 1, false);
    SET(&plan, SIGLQ_COST_V, 1, -2, -2, 4);
    siglq_problem *problem = cook(plan);
    OK(siglq_problem_add_leg(context, problem, 0, 0, SIGLQ_LEG_CALL, SIGLQ_FIXING_MAX, 0.1, 2));
    OK(siglq_problem_add_leg(context, problem, 0, 1, SIGLQ_LEG_PUT, SIGLQ_FIXING_MIN, 0.2, -1));
    OK(siglq_problem_add_leg(context, problem, 1, 0, SIGLQ_LEG_DIGITAL, SIGLQ_FIXING_LAST, -0.1,
                             3));
    OK(siglq_problem_add_leg(context, problem, 1, 1, SIGLQ_LEG_FORWARD, SIGLQ_FIXING_MEAN, 1, 1));
    OK(siglq_problem_set_payoff(context, problem, scaled_end, &(double){0.5}));
    const path_set paths = random_paths(2, plan.horizon, PATHS, 3, 7);
    const siglq_result *result = solve(problem, paths.driver, 1);
    const siglq_control *control = siglq_result_get_control(result);

    const double *e = plan.terms[SIGLQ_COST_E][0], *g = plan.terms[SIGLQ_COST_G][0];
    double y[PATHS][2], expected[PATHS], mean[2] = {0}, paid[2] = {0}, deviation[2] = {0};
    recipe running = plan;
    running.terms[SIGLQ_COST_E][0] = running.terms[SIGLQ_COST_G][0] = NULL;
    for (size_t i = 0; i < PATHS; i++) {
        const double *w = paths.values + 2 * paths.starts[i];
        const size_t last = paths.points[i] - 1;
        double most = 0, least = 0, average = 0, z[3];
        for (size_t j = 1; j <= last; j++) {
            most = fmax(most, w[2 * j]);
            least = fmin(least, w[2 * j + 1]);
            average += w[2 * j + 1] / (double)last;
        }
        const double payoff[] = {2 * fmax(most - 0.1, 0) - fmax(0.2 - least, 0),
                                 3 * (w[2 * last] > -0.1) + average - 1 +
                                     plan.horizon * w[2 * last + 1] + 0.5};
        expected[i] = oracle_held(&running, control, &paths, i, plan.horizon, z);
        for (size_t j = 0; j < 2; j++) {
            y[i][j] = z[j] - payoff[j];
            mean[j] += y[i][j] / PATHS;
            paid[j] += payoff[j] / PATHS;
        }
    }
    for (size_t i = 0; i < PATHS; i++) {
        expected[i] += pow(y[i][0] - mean[0] - 2 * (y[i][1] - mean[1]), 2);
        for (size_t j = 0; j < 2; j++) {
            expected[i] += y[i][j] * (e[2 * j] * y[i][0] + e[2 * j + 1] * y[i][1] + 2 * g[j]);
            deviation[j] = hypot(deviation[j], (y[i][j] - mean[j]) / sqrt(PATHS));
        }
    }
    double costs[PATHS], other_costs[PATHS];
    siglq_result *trial = NULL;
    const siglq_control *other = random_control(&plan, 2);
    OK(siglq_control_compare_paths(context, other, control, problem, paths.driver, other_costs,
                                   costs, PATHS, &trial));
    ALL_CLOSE(costs, expected, PATHS, 1e-11);
    CLOSE(figure(keep_result(trial), SIGLQ_FIGURE_BASELINE_COST), cost_of(result), 1e-11);
    OK(siglq_control_backtest(context, other, problem, paths.driver, costs, PATHS, &trial));
    SAME_BITS(costs, other_costs, PATHS);
    keep_result(trial);

    trial = backtest(control, problem, paths.driver);
    ALL_CLOSE(array_of(trial, SIGLQ_ARRAY_TERMINAL_MEAN), mean, 2, 1e-11);
    ALL_CLOSE(array_of(trial, SIGLQ_ARRAY_TERMINAL_DEVIATION), deviation, 2, 1e-11);
    ALL_CLOSE(array_of(trial, SIGLQ_ARRAY_PAYOFF_MEAN), paid, 2, 1e-13);
    qsort(expected, PATHS, sizeof *expected, by_cost);
    CLOSE(figure(trial, SIGLQ_FIGURE_TAIL),
          (expected[0] + expected[1] + expected[2] + expected[3]) / 4, 1e-11);
    FAILS(siglq_result_read_array(context, backtest(control, cook(plan), paths.driver),
                                  SIGLQ_ARRAY_PAYOFF_MEAN, mean, 2),
          SIGLQ_UNAVAILABLE, "with a payoff");
    FAILS(siglq_result_read_figure(context, trial, SIGLQ_FIGURE_ROUNDING, mean), SIGLQ_UNAVAILABLE,
          "has no rounding");

    OK(siglq_problem_set_payoff(context, problem, scaled_end, &(double){2}));
    SOLVE_FAILS(new_solver(1), problem, paths.driver, SIGLQ_IO_ERROR,
                "path 0: the payoff function returned 7");
    OK(siglq_problem_set_payoff(context, problem, scaled_end, &(double){NAN}));
    REFUSED(new_solver(1), problem, slice(paths.driver, 5, 9),
            "path 5: from the payoff function, payoff[1] is nan");
}
END_TEST

START_TEST(bad_input_is_named)
{
    const siglq_driver *paths = fractional(0.5, 4, 20, 1);
    siglq_problem *problem = cook(sale());
    const double indefinite[][4] = {{1, 2, 2, 1}, {0, 1, 1, 0}, {1, 0, 0, -1e-300}};
    for (size_t i = 0; i < COUNT(indefinite); i++) {
        INVALID(siglq_problem_set_coefficient(context, problem, SIGLQ_COST_V, 0, indefinite[i], 4),
                "V is not positive semidefinite");
    }
    INVALID(siglq_problem_add_leg(context, problem, 2, 0, SIGLQ_LEG_CALL, SIGLQ_FIXING_LAST, 0, 1),
            "state is 2");
    INVALID(siglq_problem_add_leg(context, problem, 0, 1, SIGLQ_LEG_CALL, SIGLQ_FIXING_LAST, 0, 1),
            "noise is 1");
    INVALID(
        siglq_problem_add_leg(context, problem, 0, 0, SIGLQ_LEG_CALL, SIGLQ_FIXING_LAST, NAN, 1),
        "strike is nan");
    INVALID(siglq_problem_add_leg(context, problem, 0, 0, SIGLQ_LEG_CALL, SIGLQ_FIXING_LAST, 0,
                                  INFINITY),
            "quantity is inf");
    REFUSED(new_solver(1), call(), NULL, "Brownian motion in closed form cannot serve sigma1");
    siglq_solver *truncated = new_solver(1);
    OK(siglq_solver_set_state_level(context, truncated, 2));
    REFUSED(truncated, call(), paths, "the truncated scheme cannot serve sigma1");
    INVALID(siglq_problem_expand_state(context, call(), 0, doubles(1), 1, 0, doubles(1), 1),
            "cannot serve sigma1");

    recipe plan = {1, 2, 1, 1, {{NULL}}};
    SET(&plan, SIGLQ_COST_V, 1);
    for (int feedback = 0; feedback < 2; feedback++) {
        const siglq_solver *solver = feedback ? feedback_solver(1) : new_solver(1);
        SET(&plan, SIGLQ_DYNAMICS_SIGMA1, 1, 0);
        REFUSED(solver, cook(plan), paths, "no curvature in control 1");
        SET(&plan, SIGLQ_DYNAMICS_SIGMA1, 1, 3);
        REFUSED(solver, cook(plan), paths,
                "no curvature in control 1, with the controls before it");
    }
    SET(&plan, SIGLQ_COST_B, 0, 0, 0, 1);
    OK(try_solver(feedback_solver(1), cook(plan), paths));
    SET(&plan, SIGLQ_COST_B, 0, 0, 0, -1e-3);
    REFUSED(new_solver(1), cook(plan), paths, "B is not positive semidefinite");

    /* The second control earns without risk or cost. */
    SET(&plan, SIGLQ_COST_B, 0, 0, 0, 0);
    SET(&plan, SIGLQ_DYNAMICS_SIGMA1, 1, 0);
    SET(&plan, SIGLQ_DYNAMICS_B1, 0, 1);
    SET(&plan, SIGLQ_COST_G, -1);
    REFUSED(new_solver(1), cook(plan), paths, "no curvature in control 1");
    ck_assert_int_ne(try_solver(feedback_solver(1), cook(plan), paths), SIGLQ_OK);
    SOLVE_FAILS(feedback_solver(0), cook(plan), fractional(0.5, 1, 20, 1), SIGLQ_UNBOUNDED,
                "with no risk, and at no cost");
}
END_TEST

MAIN("hedging", sigma1_moves_the_state_as_an_ode_solver_does, ito_input_is_corrected_for_sigma1_too,
     a_call_is_hedged_as_well_as_by_its_delta, mean_variance_reaches_its_closed_form_at_level_zero,
     a_variance_does_not_care_where_the_state_starts,
     the_figures_of_a_backtest_are_those_of_its_paths, bad_input_is_named)
