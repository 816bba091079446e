/* The guards against overfitting: the ridge, its choice, and the holdout. */
#include "fixtures.h"

static siglq_result *fit(const siglq_problem *problem, const siglq_driver *driver, size_t level,
                         double ridge, double holdout)
{
    siglq_solver *solver = new_solver(level);
    OK(isnan(ridge) ? siglq_solver_set_auto_ridge(context, solver)
                    : siglq_solver_set_ridge(context, solver, ridge));
    OK(siglq_solver_set_holdout(context, solver, holdout));
    return run_solver(solver, problem, driver);
}

#define AUTO NAN

/* A history whose steps have the autocorrelation `memory`. */
static double *history(size_t rows, double memory)
{
    double *values = doubles(rows);
    double step = 0;
    for (size_t i = 1; i < rows; i++) {
        step = memory * step + random_value();
        values[i] = values[i - 1] + step;
    }
    return values;
}

static siglq_driver *windows(size_t rows, const double *values, size_t window, size_t stride)
{
    siglq_driver *driver = NULL;
    OK(siglq_driver_create_series(context, 1, 1, rows, values, window, stride,
                                  SIGLQ_TRANSFORM_DIFFERENCE, &driver));
    return keep_driver(driver);
}

START_TEST(the_ridge_solves_its_normal_equations)
{
    const siglq_problem *problem = cook(random_recipe(2, 2, 1, 1, false));
    const siglq_driver *paths =
        random_paths(1, siglq_problem_get_horizon(problem), 30, 5, 9).driver;
    const siglq_quadratic *quadratic = exact_quadratic(problem, paths, 2);
    const double *matrix = read_part(quadratic, SIGLQ_QUADRATIC_MATRIX, 196);
    const double *vector = read_part(quadratic, SIGLQ_QUADRATIC_VECTOR, 14);
    const siglq_result *result = fit(problem, paths, 2, 0.3, 0);
    const double *theta = theta_of(result);
    const bool has_noise[] = {0, 0, 1, 0, 1, 1, 1};
    double pulls[14];
    double penalty = 0;
    for (size_t i = 0; i < 14; i++) {
        pulls[i] = has_noise[i % 7] ? -0.3 * matrix[15 * i] * theta[i] : 0;
        penalty -= pulls[i] * theta[i];
        for (size_t j = 0; j < 14; j++) {
            pulls[i] -= matrix[14 * i + j] * theta[j];
        }
    }
    ALL_CLOSE(pulls, vector, 14, 1e-12);
    CLOSE(cost_of(result), cost_of(backtest(siglq_result_get_control(result), problem, paths)),
          1e-12);
    CLOSE(figure(result, SIGLQ_FIGURE_OBJECTIVE), cost_of(result) + penalty, 1e-12);
}
END_TEST

START_TEST(the_holdout_is_the_last_paths_and_the_baseline_is_an_endless_ridge)
{
    const siglq_problem *problem = cook(execution());
    const siglq_driver *paths = fractional(0.1, 20, 1000, 1);
    const siglq_driver *last = slice(paths, 700, 300);
    const siglq_result *result = fit(problem, paths, 3, 0, 0.3);
    const siglq_result *holdout = siglq_result_get_holdout(result);
    SAME_BITS(theta_of(result), theta_of(solve(problem, slice(paths, 0, 700), 3)), 15);
    CLOSE(figure(result, SIGLQ_FIGURE_PATHS), 700, 0);
    CLOSE(figure(holdout, SIGLQ_FIGURE_PATHS), 300, 0);
    CLOSE(cost_of(holdout), cost_of(backtest(siglq_result_get_control(result), problem, last)), 0);
    const siglq_control *blind = siglq_result_get_control(fit(problem, paths, 3, 1e15, 0.3));
    CLOSE(figure(holdout, SIGLQ_FIGURE_BASELINE_COST), cost_of(backtest(blind, problem, last)),
          1e-12);
    CLOSE(figure(fit(problem, slice(paths, 0, 100), 1, 0, 0.07), SIGLQ_FIGURE_PATHS), 93, 0);
    CLOSE(figure(fit(problem, slice(paths, 0, 511), 1, 0, 0.3), SIGLQ_FIGURE_PATHS), 357, 0);
    ck_assert(!warns(result, SIGLQ_WARNING_NO_GAIN));
    ck_assert(warns(fit(problem, fractional(0.5, 20, 100, 1), 3, 0, 0.3), SIGLQ_WARNING_NO_GAIN));
    ck_assert(warns(fit(problem, paths, 3, 0, 1e-9),
                    SIGLQ_WARNING_NO_GAIN)); /* one path proves nothing */
}
END_TEST

START_TEST(no_row_of_the_holdout_reaches_the_fit)
{
    const siglq_problem *problem = cook(execution());
    const size_t strides[] = {1, 3, 10, 14};
    for (size_t i = 0; i < COUNT(strides); i++) {
        double *values = history(2001, -0.4);
        const siglq_driver *driver = windows(2001, values, 10, strides[i]);
        const siglq_result *before = fit(problem, driver, 2, AUTO, 0.25);
        const size_t held = (size_t)figure(siglq_result_get_holdout(before), SIGLQ_FIGURE_PATHS);
        const size_t first_row = (siglq_driver_get_paths(driver) - held) * strides[i];
        for (size_t row = first_row + 1; row < 2001; row++) {
            values[row] += 5 * random_value();
        }
        SAME_BITS(theta_of(fit(problem, windows(2001, values, 10, strides[i]), 2, AUTO, 0.25)),
                  theta_of(before), 7);
        CLOSE(figure(before, SIGLQ_FIGURE_PATHS),
              floor((double)(first_row - 10) / (double)strides[i]) + 1, 0);
    }
}
END_TEST

/* No control gains on a random walk. Folds that shared steps would reward one that memorised it. */
START_TEST(the_choice_ignores_a_random_walk_and_keeps_a_real_signal)
{
    const siglq_problem *problem = cook(execution());
    double losses[2] = {0, 0};
    for (size_t i = 0; i < 100; i++) {
        const siglq_driver *driver = windows(400, history(400, 0), 20, 1);
        const siglq_driver *fresh = windows(10001, history(10001, 0), 20, 20);
        const double blind = cost_of(
            backtest(siglq_result_get_control(fit(problem, driver, 3, 1e15, 0)), problem, fresh));
        for (size_t automatic = 0; automatic < 2; automatic++) {
            const siglq_result *result = fit(problem, driver, 3, automatic ? AUTO : 0, 0);
            losses[automatic] +=
                cost_of(backtest(siglq_result_get_control(result), problem, fresh)) - blind;
        }
    }
    ck_assert_double_lt(losses[1], losses[0] / 10);

    const siglq_driver *driver = windows(80000, history(80000, -0.6), 20, 5);
    const siglq_result *chosen = fit(problem, driver, 3, AUTO, 0.3);
    ck_assert(!warns(chosen, SIGLQ_WARNING_NO_GAIN));
    ALL_CLOSE(theta_of(chosen),
              theta_of(fit(problem, driver, 3, figure(chosen, SIGLQ_FIGURE_RIDGE), 0.3)), 15, 1e-7);
}
END_TEST

START_TEST(the_choice_and_the_baseline_respect_constraints_and_a_state_level)
{
    siglq_problem *problem = cook(execution());
    OK(siglq_problem_add_constraint(context, problem, 1, (double[]){1, 0}, 2, NULL, 0, 0.2, 0.2));
    for (size_t truncated = 0; truncated < 2; truncated++) {
        siglq_solver *solver = new_solver(2);
        OK(siglq_solver_set_auto_ridge(context, solver));
        OK(siglq_solver_set_holdout(context, solver, 0.5));
        if (truncated) {
            OK(siglq_solver_set_state_level(context, solver, 3));
        }
        const siglq_result *result = run_solver(solver, problem, fractional(0.2, 50, 4000, 1));
        const siglq_result *holdout = siglq_result_get_holdout(result);
        double value = 0;
        OK(siglq_result_read_array(context, result, SIGLQ_ARRAY_CONSTRAINT_VALUES, &value, 1));
        CLOSE(value, 0.2, 1e-12);
        ck_assert_double_lt(figure(result, SIGLQ_FIGURE_RIDGE), 1);
        ck_assert_double_eq_tol(figure(holdout, SIGLQ_FIGURE_BASELINE_COST),
                                -1 + 0.001 * 0.64 + 0.1 * 0.04, 0.001);
    }
}
END_TEST

START_TEST(too_few_paths_to_validate_are_refused)
{
    const siglq_problem *problem = cook(execution());
    const siglq_driver *driver = windows(30, history(30, 0), 20, 1);
    siglq_solver *solver = new_solver(1);
    OK(siglq_solver_set_auto_ridge(context, solver));
    INVALID(siglq_solver_run(context, solver, problem, driver, &(siglq_result *){NULL}),
            "at least 21 paths");
    OK(siglq_solver_set_holdout(context, solver, 0.2));
    INVALID(siglq_solver_run(context, solver, problem, driver, &(siglq_result *){NULL}),
            "leaves none to fit");
}
END_TEST

MAIN("validation", the_ridge_solves_its_normal_equations,
     the_holdout_is_the_last_paths_and_the_baseline_is_an_endless_ridge,
     no_row_of_the_holdout_reaches_the_fit,
     the_choice_ignores_a_random_walk_and_keeps_a_real_signal,
     the_choice_and_the_baseline_respect_constraints_and_a_state_level,
     too_few_paths_to_validate_are_refused)
