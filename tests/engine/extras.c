/* What only a problem in words can ask of the exact engines: constant costs, and extra features. */
#include <stdio.h>

#include "closed_loop.h"

static siglq_problem *parse(const char *text, const char *more)
{
    char whole[1024];
    snprintf(whole, sizeof whole, "%s%s", text, more);
    siglq_problem *problem = NULL;
    OK(siglq_problem_parse(context, whole, strlen(whole), 0, NULL, NULL, &problem));
    return keep_problem(problem);
}

static const char TRACKING[] = "horizon 2\n"
                               "noise w\n"
                               "state x = 1\n"
                               "control u\n"
                               "d(x) = u * dt + d(w)\n"
                               "cost effort = (x^2 + u^2) * dt\n";

enum {
    METHODS = 13
};

static void find_costs(const siglq_problem *problem, double costs[METHODS])
{
    const siglq_driver *paths = fractional_for(problem, 0.3, 6, 21, 1);
    const siglq_result *brownian = solve(problem, NULL, 2);
    const siglq_result *plain = run_solver(regulator(6), problem, NULL);
    const siglq_result *fitted = run_solver(feedback_solver(1), problem, paths);
    const siglq_result *fractional = certify_on(siglq_result_get_control(fitted), problem, paths);
    siglq_result *certificate = NULL;
    OK(siglq_control_certify(context, siglq_result_get_control(brownian), problem, &certificate));
    keep_result(certificate);
    const double found[METHODS] = {
        cost_of(brownian),
        figure(brownian, SIGLQ_FIGURE_OPTIMAL_COST),
        figure(solve_truncated(problem, NULL, 1, 3), SIGLQ_FIGURE_OBJECTIVE),
        figure(solve_truncated(problem, paths, 1, 2), SIGLQ_FIGURE_OBJECTIVE),
        cost_of(solve(problem, paths, 1)),
        cost_of(plain),
        figure(plain, SIGLQ_FIGURE_OPTIMAL_COST),
        cost_of(fitted),
        cost_of(backtest(siglq_result_get_control(fitted), problem, paths)),
        cost_of(fractional),
        figure(fractional, SIGLQ_FIGURE_OPTIMAL_COST),
        cost_of(certificate),
        figure(certificate, SIGLQ_FIGURE_OPTIMAL_COST)};
    memcpy(costs, found, sizeof found);
}

/* The rent is 3 * 2 + 2^3 over the horizon, and the fee is 5. */
START_TEST(a_constant_cost_adds_itself_under_every_method)
{
    double expected[METHODS];
    double actual[METHODS];
    find_costs(parse(TRACKING, ""), expected);
    find_costs(parse(TRACKING, "cost rent = (3 + 3 * t^2) * dt\ncost fee = 5\n"), actual);
    for (size_t i = 0; i < METHODS; i++) {
        expected[i] += 19;
    }
    ALL_CLOSE(actual, expected, METHODS, 1e-12);
}
END_TEST

/* Each control is to be the price that it trades at, times 1 or -2. */
static const char GUESSING[] = "horizon 3\n"
                               "noise price: level\n"
                               "input hint\n"
                               "state x\n"
                               "control u\n"
                               "control v\n"
                               "d(x) = u * dt\n"
                               "cost miss = ((u - price)^2 + (v + 2 * price)^2) * dt\n"
                               "settle end\n";

enum {
    ROWS = 100,
    PERIOD = 4,
    HISTORY = 2 * PERIOD
};

static siglq_driver *windows(const double *values)
{
    const siglq_transform transforms[] = {SIGLQ_TRANSFORM_LEVEL, SIGLQ_TRANSFORM_INPUT};
    size_t starts[(ROWS - HISTORY - 1) / 3];
    for (size_t i = 0; i < COUNT(starts); i++) {
        starts[i] = HISTORY + 3 * i;
    }
    siglq_driver *driver = NULL;
    OK(siglq_driver_create_windows(context, 2, 3, ROWS, values, transforms, HISTORY, 3,
                                   COUNT(starts), starts, &driver));
    return keep_driver(driver);
}

/* Open loop is the held engine's, and feedback the regression's. */
static siglq_solver *blind_solver(bool feedback)
{
    siglq_solver *solver = feedback ? feedback_solver(0) : new_solver(0);
    OK(siglq_solver_set_lookback(context, solver, 0));
    return solver;
}

START_TEST(an_input_that_is_the_next_price_leaves_no_cost)
{
    double *values = random_values(2UL * ROWS, 1);
    for (size_t row = 0; row + 1 < ROWS; row++) {
        values[2 * row + 1] = values[2 * row + 2];
    }
    FOR_EACH_KERNEL {
        const siglq_result *result =
            run_solver(blind_solver(false), parse(GUESSING, ""), windows(values));
        ALL_CLOSE(theta_of(result), ((double[]){0, 1, 0, -2}), 4, 1e-12);
    }
    /* The gain is the last price, so theta must add the next move. */
    for (size_t row = 0; row + 1 < ROWS; row++) {
        values[2 * row + 1] -= values[2 * row];
    }
    FOR_EACH_KERNEL {
        const siglq_result *result =
            run_solver(blind_solver(true), parse(GUESSING, ""), windows(values));
        ALL_CLOSE(theta_of(result), ((double[]){0, 1, 0, -2}), 4, 1e-12);
        ck_assert_double_eq_tol(cost_of(result), 0, 1e-12);
    }
}
END_TEST

START_TEST(a_season_foretells_prices_that_repeat)
{
    double *values = random_values(2UL * ROWS, 1);
    for (size_t row = PERIOD; row < ROWS; row++) {
        values[2 * row] = values[2 * (row - PERIOD)];
    }
    for (int feedback = 0; feedback < 2; feedback++) {
        siglq_solver *solver = blind_solver(feedback);
        const siglq_problem *problem = parse(GUESSING, "");
        ck_assert_double_gt(cost_of(run_solver(solver, problem, windows(values))), 0.1);
        OK(siglq_solver_set_season(context, solver, PERIOD, 2));
        ck_assert_double_eq_tol(cost_of(run_solver(solver, problem, windows(values))), 0, 1e-10);
    }
}
END_TEST

/* A constraint that never binds takes feedback from the regression to the held engine. */
START_TEST(both_engines_and_the_backtest_see_the_same_squashed_features)
{
    const siglq_driver *driver = windows(random_values(2UL * ROWS, 10));
    const siglq_problem *problem = parse(GUESSING, "");
    siglq_solver *solver = feedback_solver(2);
    OK(siglq_solver_set_lookback(context, solver, 2));
    OK(siglq_solver_set_season(context, solver, PERIOD, 2));
    OK(siglq_solver_set_squash(context, solver, 1));
    FOR_EACH_KERNEL {
        const siglq_result *regressed = run_solver(solver, problem, driver);
        const siglq_result *held =
            run_solver(solver, parse(GUESSING, "constraint x <= 1e6 at 3\n"), driver);
        const siglq_control *control = siglq_result_get_control(regressed);
        ALL_CLOSE(theta_of(held), theta_of(regressed), siglq_control_get_length(control), 1e-8);
        CLOSE(cost_of(backtest(control, problem, driver)), cost_of(regressed), 1e-11);
    }
}
END_TEST

/* Both have four seasonal features. */
START_TEST(sums_for_another_season_are_strangers)
{
    const siglq_driver *driver = windows(random_values(2UL * ROWS, 1));
    siglq_quadratic *parts[2];
    for (size_t i = 0; i < 2; i++) {
        siglq_solver *solver = blind_solver(true);
        OK(siglq_solver_set_season(context, solver, PERIOD, 1 + i));
        parts[i] = assemble(solver, parse(GUESSING, ""), driver);
    }
    INVALID(siglq_quadratic_merge(context, parts[0], parts[1]), "other features");
}
END_TEST

MAIN("extras", a_constant_cost_adds_itself_under_every_method,
     an_input_that_is_the_next_price_leaves_no_cost, a_season_foretells_prices_that_repeat,
     both_engines_and_the_backtest_see_the_same_squashed_features,
     sums_for_another_season_are_strangers)
