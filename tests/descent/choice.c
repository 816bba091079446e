/* Cross-validation of a descent. */
#include "ledgers.h"

/* A store that must pay back what it has borrowed from its start, at the last price. */
#define STORE                                                                                      \
    "horizon 6\nnoise price\nstate charge\ncontrol output\nd(charge) = -output * dt\n"             \
    "cost cash = -price * output * dt\ncost rest = -price * charge\n"                              \
    "cost wear = 0.05 * output^2 * dt\nlimit -1 <= output <= 1\nlimit -2 <= charge <= 2"

static siglq_solver *choosing_solver(void)
{
    siglq_solver *solver = feedback_solver(0);
    OK(siglq_solver_set_auto_level(context, solver));
    OK(siglq_solver_set_holdout(context, solver, 0.3));
    return solver;
}

static siglq_driver *windows_of_prices(const siglq_problem *problem, size_t windows, bool walk)
{
    const size_t rows = windows * WINDOW + 1;
    double *prices = spiky_market(windows);
    for (size_t i = 1; i < rows; i++) {
        const double step = random_value() * (random_value() > 0.9 ? 8 : 1);
        prices[i] = walk ? prices[i - 1] + step : prices[2 * i];
    }
    return windows_of(problem, rows, prices, NULL, 0, WINDOW, WINDOW);
}

START_TEST(random_walks_seldom_seem_to_hold_a_gain)
{
    if (skip_if_instrumented("a hundred searches")) {
        return;
    }
    const siglq_problem *problem = parse(STORE);
    const siglq_solver *solver = choosing_solver();
    size_t claims = 0;
    for (size_t walk = 0; walk < 100; walk++) {
        const siglq_driver *driver = windows_of_prices(problem, 80, true);
        claims += !warns(run_solver(solver, problem, driver), SIGLQ_WARNING_NO_GAIN);
    }
    ck_assert_uint_le(claims, 5);
}
END_TEST

/* Candidates that were clipped, and not fitted, would score far worse than they can be. */
START_TEST(on_prices_with_spikes_the_choice_keeps_up_with_a_fixed_level)
{
    const siglq_problem *problem = parse(STORE);
    siglq_solver *fixed = feedback_solver(3);
    OK(siglq_solver_set_holdout(context, fixed, 0.3));
    siglq_solver *chooser = choosing_solver();
    if (INSTRUMENTED) {
        OK(siglq_solver_set_noise_degree(context, chooser, 1));
        OK(siglq_solver_set_memory(context, chooser, 0, NULL));
    }
    for (size_t market = 0; market < (INSTRUMENTED ? 1 : 8); market++) {
        const siglq_driver *driver = windows_of_prices(problem, 160, false);
        const siglq_result *chosen = siglq_result_get_holdout(run_solver(chooser, problem, driver));
        const siglq_result *other = siglq_result_get_holdout(run_solver(fixed, problem, driver));
        ck_assert_double_lt(cost_of(other), 0);
        ck_assert_double_lt(cost_of(chosen),
                            cost_of(other) + 2 * figure(other, SIGLQ_FIGURE_PAIRED_ERROR));
    }
}
END_TEST

START_TEST(the_choice_is_the_fit_that_it_names)
{
    const siglq_problem *problem = parse(random_ledger(LIMITS | LOSSES | CARRY));
    const siglq_driver *driver = spiky_windows(problem, 60);
    siglq_solver *solver = feedback_solver(1);
    OK(siglq_solver_set_auto_ridge(context, solver));
    const siglq_result *chosen = run_solver(solver, problem, driver);
    const double ridge = figure(chosen, SIGLQ_FIGURE_RIDGE);
    ck_assert(ridge == 0 || ridge == 10.0 / 60 || ridge == 100.0 / 60);
    OK(siglq_solver_set_ridge(context, solver, ridge));
    SAME_BITS(theta_of(run_solver(solver, problem, driver)), theta_of(chosen), 8);
}
END_TEST

/* The noise is in no cost here, so no feature of it can help. */
START_TEST(where_there_is_nothing_to_see_the_baseline_wins)
{
    const siglq_problem *problem = parse("horizon 1\nnoise w\nstate x\ncontrol u\nd(x) = u * dt\n"
                                         "cost c = (u - t)^2 * dt\nlimit u <= 0.6");
    const siglq_driver *driver = fractional_for(problem, 0.5, 3, 10, 1);
    siglq_solver *solver = feedback_solver(1);
    OK(siglq_solver_set_auto_ridge(context, solver));
    const siglq_result *result = run_solver(solver, problem, driver);
    ck_assert_double_eq(figure(result, SIGLQ_FIGURE_RIDGE), 1e12);
    ck_assert_double_eq(theta_of(result)[2], 0);

    OK(siglq_solver_set_auto_level(context, solver));
    OK(siglq_solver_set_ridge(context, solver, 0.5));
    result = run_solver(solver, problem, driver);
    ck_assert_uint_eq(siglq_control_get_noise_degree(siglq_result_get_control(result)), 0);
    ck_assert_double_eq(figure(result, SIGLQ_FIGURE_RIDGE), 0.5);
    REFUSED(solver, problem, slice(driver, 0, 1), "needs two folds");
}
END_TEST

MAIN("choice", random_walks_seldom_seem_to_hold_a_gain,
     on_prices_with_spikes_the_choice_keeps_up_with_a_fixed_level,
     the_choice_is_the_fit_that_it_names, where_there_is_nothing_to_see_the_baseline_wins)
