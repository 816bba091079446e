/* Constraints on the expected state and control, with every engine. */
#include "fixtures.h"

static double *read_array(const siglq_result *result, siglq_array array, size_t length)
{
    double *values = doubles(length);
    OK(siglq_result_read_array(context, result, array, values, length));
    return values;
}

/* Sell one share at a price of 1, with impact B and risk aversion A, and expect to hold `left`. */
static siglq_problem *liquidation(double a, double b, double left)
{
    recipe plan = execution();
    SET(&plan, SIGLQ_COST_A, a, 0, 0, 0);
    SET(&plan, SIGLQ_COST_B, b);
    SET(&plan, SIGLQ_COST_E, 0, -0.5, -0.5, 0);
    siglq_problem *problem = cook(plan);
    OK(siglq_problem_add_constraint(context, problem, 1, (double[]){1, 0}, 2, NULL, 0, left, left));
    return problem;
}

START_TEST(liquidation_matches_almgren_and_chriss)
{
    const double a = 0.004;
    const double b = 0.001;
    const double urgency = sqrt(a / b);
    const siglq_result *result = solve(liquidation(a, b, 0), NULL, 8);
    CLOSE(cost_of(result) + 1, b * urgency / tanh(urgency), 1e-8);
    CLOSE(*read_array(result, SIGLQ_ARRAY_MULTIPLIERS, 1), 2 * b * urgency / sinh(urgency), 1e-8);
    ck_assert_double_eq_tol(*read_array(result, SIGLQ_ARRAY_CONSTRAINT_VALUES, 1), 0, 1e-12);
    ck_assert(!siglq_result_has_figure(result, SIGLQ_FIGURE_OPTIMAL_COST) &&
              !siglq_result_has_figure(result, SIGLQ_FIGURE_GAP));

    const double times[] = {0, 0.25, 0.5, 0.75, 1};
    double rates[5];
    OK(siglq_control_evaluate(context, siglq_result_get_control(result), 5, times,
                              (double[]){0, 1, -1, 0.5, 0}, rates, 5));
    for (size_t i = 0; i < 5; i++) {
        CLOSE(rates[i], urgency * cosh(urgency * (1 - times[i])) / sinh(urgency), 1e-6);
    }
    siglq_result *certificate = NULL;
    OK(siglq_control_certify(context, siglq_result_get_control(result), liquidation(a, b, 0),
                             &certificate));
    CLOSE(cost_of(keep_result(certificate)), cost_of(result), 1e-13);
    ck_assert(!siglq_result_has_figure(certificate, SIGLQ_FIGURE_DISTANCE));
}
END_TEST

/* The four engines: exact or truncated, Brownian or sampled. */
static siglq_result *solve_with(size_t engine, const siglq_problem *problem,
                                const siglq_driver *paths)
{
    const siglq_driver *driver = engine % 2 ? paths : NULL;
    return engine / 2 ? solve_truncated(problem, driver, 2, 4) : solve(problem, driver, 2);
}

static siglq_problem *bounded(recipe plan, const double *bounds)
{
    siglq_problem *problem = cook(plan);
    OK(siglq_problem_add_constraint(context, problem, plan.horizon, (double[]){1, -1}, 2, NULL, 0,
                                    bounds[0], bounds[0]));
    OK(siglq_problem_add_constraint(context, problem, 0.3, NULL, 0, (double[]){1, 0}, 2, bounds[1],
                                    INFINITY));
    OK(siglq_problem_add_constraint(context, problem, 0, (double[]){0, 1}, 2, (double[]){0, 1}, 2,
                                    -INFINITY, bounds[2]));
    OK(siglq_problem_add_constraint(context, problem, 0.4, (double[]){1, 1}, 2, NULL, 0,
                                    bounds[3] - 100, bounds[3] + 100));
    return problem;
}

START_TEST(multipliers_are_the_slopes_of_the_objective_with_every_engine)
{
    const recipe plan = random_recipe(2, 2, 1, 2, false);
    const siglq_driver *paths = random_paths(1, plan.horizon, 40, 6, 12).driver;
    for (size_t engine = 0; engine < 4; engine++) {
        double bounds[] = {0.5, 5, -5, 0};
        const siglq_result *result = solve_with(engine, bounded(plan, bounds), paths);
        const double *multipliers = read_array(result, SIGLQ_ARRAY_MULTIPLIERS, 4);
        ALL_CLOSE(read_array(result, SIGLQ_ARRAY_CONSTRAINT_VALUES, 4), bounds, 3, 1e-12);
        ck_assert(multipliers[1] < 0 && multipliers[2] > 0 && multipliers[3] == 0);
        ck_assert_double_lt(figure(result, SIGLQ_FIGURE_RESIDUAL), 1e-12);
        double slopes[4];
        for (size_t c = 0; c < 4; c++) {
            bounds[c] -= 0.01;
            slopes[c] =
                figure(solve_with(engine, bounded(plan, bounds), paths), SIGLQ_FIGURE_OBJECTIVE) /
                0.02;
            bounds[c] += 0.02;
            slopes[c] -=
                figure(solve_with(engine, bounded(plan, bounds), paths), SIGLQ_FIGURE_OBJECTIVE) /
                0.02;
            bounds[c] -= 0.01;
        }
        ALL_CLOSE(multipliers, slopes, 4, 1e-8);
        INVALID(siglq_result_read_array(context, result, SIGLQ_ARRAY_MULTIPLIERS, slopes, 3),
                "length 3");
    }
}
END_TEST

START_TEST(a_held_control_meets_its_constraint_on_the_paths)
{
    const siglq_problem *problem = liquidation(0.001, 0.001, 0.25);
    const siglq_driver *paths = fractional(0.25, 10, 50, 1);
    const siglq_control *control = siglq_result_get_control(solve(problem, paths, 3));
    double mean = 0;
    for (size_t i = 0; i < 50; i++) {
        double states[11][2];
        double rates[11];
        OK(siglq_control_simulate(context, control, problem, paths, i, states[0], rates, 11,
                                  &(size_t){0}));
        mean += states[10][0] / 50;
    }
    CLOSE(mean, 0.25, 1e-12);
}
END_TEST

START_TEST(a_hundred_bounds_on_the_rate_hold_together)
{
    siglq_problem *problem = liquidation(0.1, 0.001, 0);
    for (size_t i = 0; i <= 100; i++) {
        OK(siglq_problem_add_constraint(context, problem, (double)i / 100, NULL, 0, (double[]){1},
                                        1, 0, 3));
    }
    const siglq_driver *paths = fractional(0.3, 20, 200, 1);
    for (size_t engine = 0; engine < 2; engine++) {
        const siglq_result *result = solve(problem, engine ? paths : NULL, 6);
        const double *values = read_array(result, SIGLQ_ARRAY_CONSTRAINT_VALUES, 102);
        for (size_t i = 1; i < 102; i++) {
            ck_assert(values[i] > -1e-8 && values[i] < 3 + 1e-8);
        }
        ck_assert_double_gt(values[1], 2.5); /* the free rate starts at 10 */
        ck_assert_double_lt(figure(result, SIGLQ_FIGURE_RESIDUAL), 1e-10);
    }
}
END_TEST

START_TEST(what_no_control_can_do_is_infeasible_with_every_engine)
{
    const siglq_driver *paths = fractional(0.3, 8, 30, 1);
    for (size_t i = 0; i < 12; i++) {
        siglq_problem *problem = liquidation(0.001, 0.001, 0);
        const struct {
            double time, state[2], lower;
        } demands[] = {{1, {2, 0}, 1},
                       {0, {1, 0}, 2},
                       {0.5, {0, 1}, 2}}; /* the opposite; the past; the price */
        OK(siglq_problem_add_constraint(context, problem, demands[i / 4].time, demands[i / 4].state,
                                        2, NULL, 0, demands[i / 4].lower, INFINITY));
        siglq_solver *solver = new_solver(2);
        if (i / 2 % 2) {
            OK(siglq_solver_set_state_level(context, solver, 3));
        }
        FAILS(siglq_solver_run(context, solver, problem, i % 2 ? paths : brownian_for(problem),
                               &(siglq_result *){NULL}),
              SIGLQ_INFEASIBLE, "cannot hold");
    }
}
END_TEST

MAIN("constraints", liquidation_matches_almgren_and_chriss,
     multipliers_are_the_slopes_of_the_objective_with_every_engine,
     a_held_control_meets_its_constraint_on_the_paths, a_hundred_bounds_on_the_rate_hold_together,
     what_no_control_can_do_is_infeasible_with_every_engine)
