// The C++ wrapper: ownership, exceptions, and the shapes of its arrays.
#include <algorithm>
#include <check.h>
#include <cmath>
#include <cstdio>
#include <cstring>
#include <numeric>
#include <thread>

#include <siglq/siglq.hpp>

// From support.c, whose header is for C alone.
extern "C" int run_tests(const char *name, const TTest *const *tests, size_t count);

namespace
{

template <class Action>
void expect_error(siglq_status status, const char *text, Action action)
{
    try {
        action();
    } catch (const siglq::Error &error) {
        ck_assert_msg(error.status() == status && std::strstr(error.what(), text) != nullptr, "%s",
                      error.what());
        return;
    }
    ck_abort_msg("nothing was thrown in place of \"%s\"", text);
}

// dX = u dt + dW at a cost of X^2 + u^2, whose optimum is log cosh T.
siglq::Problem regulator(siglq::Context &context)
{
    siglq::Problem problem(context, 1, 1, 1, 1.0);
    problem.set_calculus(context, SIGLQ_CALCULUS_ITO);
    for (const auto coefficient :
         {SIGLQ_DYNAMICS_B1, SIGLQ_DYNAMICS_SIGMA0, SIGLQ_COST_A, SIGLQ_COST_B}) {
        problem.set_coefficient(context, coefficient, 0, {1});
    }
    return problem;
}

START_TEST(a_solve_is_certified_saved_and_run)
{
    siglq::Context context;
    const siglq::Problem problem = regulator(context);
    siglq::Solver solver(context);
    solver.set_tolerance(context, 1e-6);
    const siglq::Control control = solver.run(context, problem).control(context);
    ck_assert_double_eq_tol(control.certify(context, problem).figure(context, SIGLQ_FIGURE_COST),
                            std::log(std::cosh(1)), 1e-6);
    const auto riccati = context.make<siglq::Riccati>(siglq_riccati_create, problem.get());
    ck_assert_double_eq_tol(siglq_riccati_get_cost(riccati.get()), std::log(std::cosh(1)), 1e-14);

    control.save_file(context, "wrapper.siglq");
    const auto loaded = siglq::Control::load_file(context, "wrapper.siglq");
    ck_assert_int_eq(std::remove("wrapper.siglq"), 0);
    ck_assert(siglq::Control::load_buffer(context, loaded.save_buffer(context)).coefficients() ==
              control.coefficients());

    siglq::Live live(context, loaded);
    double u[1];
    live.push(context, 0, {5}, u);
    siglq::Live copy = live.copy(context);
    live.reset();
    copy.push(context, 1e-9, {6}, {u, 1});
    ck_assert_double_eq_tol(u[0], -std::tanh(1), 1e-2);
    ck_assert_int_eq(copy.try_push(context, 0, {5}, u), SIGLQ_INVALID_ARGUMENT);
    ck_assert_int_eq(live.try_push(context, 0, {5}, u), SIGLQ_OK);
}
END_TEST

START_TEST(a_holdout_outlives_its_result)
{
    siglq::Context context;
    context.set_threads(2);
    siglq::Problem problem = regulator(context);
    problem.add_constraint(context, 1, {1}, {}, 0, 0);
    const auto paths = siglq::Driver::fractional(context, 1, 1.0, 0.3, 10, 100, 1);
    siglq::Solver solver(context);
    solver.set_control_level(context, 2);
    solver.set_ridge(context, 1);
    ck_assert(!solver.run(context, problem, paths).holdout() &&
              solver.run(context, problem).has_figure(SIGLQ_FIGURE_RIDGE));
    solver.set_auto_ridge(context);
    solver.set_holdout(context, 0.02);
    solver.set_state_level(context, 1);
    const siglq::Result holdout = solver.run(context, problem, paths).holdout().value();
    const siglq::Result result = solver.run(context, problem, paths);
    ck_assert_int_eq(result.warnings().at(0).first, SIGLQ_WARNING_LOW_STATE_LEVEL);

    const siglq::Control control = result.control(context);
    std::vector<double> costs(2);
    control.backtest(context, problem, paths.slice(context, 98, 2), costs);
    ck_assert_double_eq_tol(holdout.figure(context, SIGLQ_FIGURE_COST), (costs[0] + costs[1]) / 2,
                            1e-14);
    ck_assert_double_eq(control.compare(context, control, problem, paths)
                            .figure(context, SIGLQ_FIGURE_PAIRED_ERROR),
                        0);
}
END_TEST

START_TEST(failures_are_thrown_with_their_cause)
{
    siglq::Context context;
    siglq::Problem problem = regulator(context);
    siglq::Solver solver(context);
    solver.set_tolerance(context, 1e-12);
    const auto invalid = SIGLQ_INVALID_ARGUMENT;
    const auto as_is = SIGLQ_TRANSFORM_DIFFERENCE;
    expect_error(invalid, "A has length 2", [&] {
        problem.set_coefficient(context, SIGLQ_COST_A, 0, {0, 1});
    });
    expect_error(invalid, "whole rows", [&] {
        siglq::Driver::series(context, 2, 1, {1, 2, 3}, 1, 1, as_is);
    });
    expect_error(invalid, "a row for each", [&] {
        siglq::Driver::paths(context, 1, 1, {3}, {0, 1}, {0, 1});
    });
    expect_error(invalid, "a row for each", [&] {
        siglq::Driver::paths(context, 1, 1, {2}, {0, 1}, {0});
    });
    expect_error(invalid, "driver is NULL",
                 [&] { solver.run(context, problem, siglq::Driver(nullptr)); });
    ck_assert_uint_eq(
        siglq_driver_get_paths(siglq::Driver::paths(context, 1, 1, {2}, {0, 1}, {0, 1}).get()), 1);
    ck_assert_uint_eq(
        siglq_driver_get_paths(siglq::Driver::series(context, 1, 1, {1, 2, 3}, 1, 1, as_is).get()),
        2);

    context.set_progress([](const char *, double) { return false; });
    expect_error(SIGLQ_CANCELLED, "cancelled", [&] { solver.run(context, problem); });
    context.set_progress(
        [](const char *, double) -> bool { throw siglq::Error(SIGLQ_IO_ERROR, "the host's own"); });
    siglq::Context moved = std::move(context);
    expect_error(SIGLQ_IO_ERROR, "the host's own", [&] { solver.run(moved, problem); });
    moved.set_progress(nullptr);

    moved.set_memory_limit(100000);
    const auto noise = siglq::Driver::brownian(moved, 1, 1);
    expect_error(SIGLQ_TOLERANCE_NOT_MET, "out of reach", [&] {
        moved.make<siglq::Result>(siglq_solver_run, solver.get(), problem.get(), noise.get());
    });
    try {
        solver.run(moved, problem);
        ck_abort();
    } catch (const siglq::ToleranceNotMet &error) {
        ck_assert_double_lt(error.best().figure(moved, SIGLQ_FIGURE_GAP), 1e-2);
    }
}
END_TEST

using Values = std::vector<double>;
const auto STATE = SIGLQ_VARIABLE_STATE;
const auto CONTROL = SIGLQ_VARIABLE_CONTROL;

double mean(const Values &values)
{
    return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

// Sells one unit by time 1 at a rate u, for a price that is the noise.
siglq::Problem order(siglq::Context &context)
{
    siglq::Problem problem(context, 2, 1, 1, 1.0);
    problem.set_coefficient(context, SIGLQ_INITIAL_STATE, 0, {1, 0});
    problem.set_coefficient(context, SIGLQ_DYNAMICS_B1, 0, {-1, 0});
    problem.set_coefficient(context, SIGLQ_DYNAMICS_SIGMA0, 0, {0, 1});
    problem.set_coefficient(context, SIGLQ_COST_F, 0, {0, -0.5});
    problem.set_table(context, SIGLQ_COST_B, {0, 0.5}, {0.1, 0.2});
    problem.add_limit(context, STATE, 0, 0, 1);
    problem.add_limit_at(context, STATE, 0, 1, 0, 0);
    problem.add_limit_table(context, CONTROL, 0, {0, 0.5}, {0, 0}, {2, 3});
    problem.set_name(context, STATE, 0, "inventory");
    return problem;
}

// Four windows of four steps, each with two rows before it.
const double PRICES[] = {5, 6, 4, 7, 5, 3, 6, 8, 7, 4, 5, 9, 6, 2, 5, 6, 4, 8, 3};

siglq::Result fit_order(siglq::Context &context, const siglq::Problem &problem)
{
    siglq::Solver solver(context);
    solver.set_control_level(context, 2);
    solver.set_feedback(context, true);
    solver.set_noise_degree(context, 1);
    solver.set_memory(context, {3});
    solver.set_ridge(context, 1);
    solver.set_holdout(context, 0.25);
    return solver.run(
        context, problem,
        siglq::Driver::windows(context, 1, 1, PRICES, {SIGLQ_TRANSFORM_LOG}, 2, 4, {2, 6, 10, 14}));
}

START_TEST(a_closed_loop_shows_its_parts_and_keeps_its_limits)
{
    siglq::Context context;
    const siglq::Problem problem = order(context);
    const siglq::Control control = fit_order(context, problem).control(context);
    ck_assert(control.controls() == 1 && control.noises() == 1 && control.states() == 2 &&
              control.horizon() == 1 && control.steps() == 4 && control.lookback() == 2);
    ck_assert(control.level() == 2 && control.noise_degree() == 1 && control.spans() == Values{3} &&
              control.transforms() == std::vector{SIGLQ_TRANSFORM_LOG});
    ck_assert(control.word(context, 0).empty() &&
              control.word(context, 8) == std::vector<size_t>({2, 0}));
    ck_assert_uint_eq(control.gains().size(), 12);
    ck_assert(control.limits(STATE, 0) == Values({0, 1, 0, 1, 0, 1, 0, 1, 0, 0}) &&
              control.limits(CONTROL, 0) == Values({0, 2, 0, 2, 0, 3, 0, 3, 0, 3}) &&
              control.limits(STATE, 1).empty());
    ck_assert(control.name(STATE, 0) == "inventory" && problem.name(STATE, 0) == "inventory" &&
              control.name(STATE, 1).empty() && problem.name(CONTROL, 0).empty());

    siglq::Live live(context, control);
    double u[1] = {0};
    unsigned flags = 0;
    ck_assert_int_eq(live.try_push_state(context, 0, {4}, {1, 0}, u, flags), SIGLQ_UNAVAILABLE);
    live.push_history(context, -0.5, {5});
    ck_assert_int_eq(live.try_push_history(context, -0.25, {6}), SIGLQ_OK);
    double inventory = 1;
    for (const double time : {0.0, 0.25, 0.5, 0.75}) {
        flags = live.push_state(context, time, {4 + time}, {inventory, std::log1p(time / 4)}, u);
        inventory -= u[0] / 4;
    }
    ck_assert_double_eq_tol(inventory, 0, 1e-14);
    ck_assert_uint_eq(flags, SIGLQ_TICK_SATURATED);
    expect_error(SIGLQ_INVALID_ARGUMENT, "state has length 1",
                 [&] { live.push_state(context, 1, {4}, {0}, u); });
    expect_error(SIGLQ_INVALID_ARGUMENT, "under way", [&] { live.push_history(context, 1, {4}); });
}
END_TEST

START_TEST(the_holdout_is_repeated_on_an_observed_path)
{
    siglq::Context context;
    const siglq::Problem problem = order(context);
    const siglq::Result result = fit_order(context, problem);
    const auto last =
        siglq::Driver::observed(context, 1, 1, {7}, {-0.5, -0.25, 0, 0.25, 0.5, 0.75, 1},
                                {&PRICES[12], 7}, {SIGLQ_TRANSFORM_LOG}, 2);
    const siglq::Control control = result.control(context);
    Values costs(1);
    Values baseline_costs(1);
    const siglq::Result again = control.compare_paths(context, result.baseline(context).value(),
                                                      problem, last, costs, baseline_costs);
    const siglq::Result holdout = result.holdout().value();
    ck_assert_double_eq_tol(costs[0], holdout.figure(context, SIGLQ_FIGURE_COST), 1e-13);
    ck_assert_double_eq_tol(baseline_costs[0], holdout.figure(context, SIGLQ_FIGURE_BASELINE_COST),
                            1e-13);
    ck_assert_double_eq_tol(again.array(context, SIGLQ_ARRAY_TERMINAL_MEAN).at(1),
                            std::log(3.0 / 5), 1e-14);
    ck_assert(again.has_array(SIGLQ_ARRAY_TERMINAL_MEAN) &&
              !again.has_array(SIGLQ_ARRAY_PAYOFF_MEAN) && !again.baseline(context));
    expect_error(SIGLQ_UNAVAILABLE, "array",
                 [&] { again.array(context, SIGLQ_ARRAY_PAYOFF_MEAN); });
    expect_error(SIGLQ_INVALID_ARGUMENT, "the same length", [&] {
        control.compare_paths(context, control, problem, last, costs, {costs.data(), 2});
    });
    control.compare_paths(context, control, problem, last, {}, baseline_costs);
    ck_assert(baseline_costs == costs);
}
END_TEST

START_TEST(the_regulator_is_optimal_for_brownian_paths_and_beaten_on_rough_ones)
{
    siglq::Context context;
    const siglq::Problem problem = regulator(context);
    siglq::Solver solver(context);
    solver.set_feedback(context, true);
    solver.set_steps(context, 8);
    const siglq::Control plain = solver.run(context, problem).control(context);
    const auto gap = [&](const siglq::Control &control, double hurst) {
        const auto fresh = siglq::Driver::fractional(context, 1, 1, hurst, 8, 200, 2);
        return control.certify_fractional(context, problem, fresh)
            .figure(context, SIGLQ_FIGURE_GAP);
    };
    ck_assert_double_eq_tol(gap(plain, 0.5), 0, 1e-12);

    solver.set_steps(context, 0);
    solver.set_auto_level(context);
    const auto rough = siglq::Driver::fractional(context, 1, 1, 0.1, 8, 2000, 1);
    ck_assert_double_lt(gap(solver.run(context, problem, rough).control(context), 0.1),
                        gap(plain, 0.1) / 4);
}
END_TEST

// dX = u dW, at a cost of the variance of X(T) - payoff.
siglq::Problem hedge(siglq::Context &context)
{
    siglq::Problem problem(context, 1, 1, 1, 1.0);
    problem.set_coefficient(context, SIGLQ_DYNAMICS_SIGMA1, 0, {1});
    problem.set_coefficient(context, SIGLQ_COST_V, 0, {1});
    return problem;
}

START_TEST(a_payoff_function_equals_its_leg_and_its_sums_merge)
{
    siglq::Context context;
    context.set_threads(2);
    siglq::Problem by_leg = hedge(context);
    by_leg.add_leg(context, 0, 0, SIGLQ_LEG_CALL, SIGLQ_FIXING_MAX, 0.25, 2);
    siglq::Problem first_owner = hedge(context);
    first_owner.set_payoff(
        context, [](siglq::Input times, siglq::Input values, siglq::Output payoff) {
            const double highest = *std::max_element(values.begin(), values.end());
            payoff[0] = 2 * times[times.length() - 1] * std::max(highest - 0.25, 0.0);
        });
    siglq::Problem problem = std::move(first_owner);
    const auto paths = siglq::Driver::fractional(context, 1, 1, 0.5, 6, 100, 1);
    siglq::Solver solver(context);
    solver.set_control_level(context, 2);
    solver.set_feedback(context, true);
    solver.set_covariance(context, 1, {1});
    const double cost = solver.run(context, by_leg, paths).figure(context, SIGLQ_FIGURE_COST);

    siglq::Quadratic whole = solver.assemble(context, problem, paths.slice(context, 0, 30));
    siglq::Quadratic other = solver.assemble(context, problem, paths.slice(context, 30, 70));
    whole.merge(context, other);
    other.import_sums(context, whole.export_sums(context));
    const siglq::Control control = solver.run_quadratic(context, problem, other).control(context);
    Values costs(100);
    control.backtest(context, problem, paths, costs);
    ck_assert_double_eq_tol(mean(costs), cost, 1e-12);

    problem.set_payoff(context, nullptr);
    ck_assert(by_leg.has_payoff() && !problem.has_payoff() && control.format() == 2);
    ck_assert(!control.backtest(context, problem, paths).has_array(SIGLQ_ARRAY_PAYOFF_MEAN));
}
END_TEST

struct NoQuote {
};

template <class Action>
bool throws_no_quote(Action action)
{
    try {
        action();
    } catch (const NoQuote &) {
        return true;
    }
    return false;
}

START_TEST(the_exception_of_a_payoff_reaches_every_caller)
{
    siglq::Context context;
    context.set_threads(2);
    siglq::Problem problem = hedge(context);
    const auto paths = siglq::Driver::fractional(context, 1, 1, 0.5, 2, 4200, 1);
    siglq::Solver solver(context);
    solver.set_control_level(context, 1);
    const siglq::Control control = solver.run(context, problem, paths).control(context);
    problem.set_payoff(context, [](siglq::Input, siglq::Input values, siglq::Output) {
        if (values[2] > 2) {
            throw NoQuote();
        }
    });
    Values costs(4200);
    Values baseline_costs(4200);
    ck_assert(throws_no_quote([&] { solver.run(context, problem, paths); }));
    ck_assert(throws_no_quote([&] { solver.assemble(context, problem, paths); }));
    ck_assert(throws_no_quote([&] { control.compare(context, control, problem, paths); }));
    ck_assert(throws_no_quote(
        [&] { control.compare_paths(context, control, problem, paths, costs, baseline_costs); }));

    const auto count_throws = [&](int *count) {
        siglq::Context own;
        for (int i = 0; i < 20; i++) {
            *count += throws_no_quote([&] { control.backtest(own, problem, paths); }) ? 1 : 0;
        }
    };
    int counts[2] = {0, 0};
    std::thread other(count_throws, &counts[1]);
    count_throws(&counts[0]);
    other.join();
    ck_assert(counts[0] == 20 && counts[1] == 20);

    // A later failure of another kind keeps its own cause.
    const siglq_path_fn no_path = [](void *, size_t, double *, double *, size_t, size_t *) {
        return 9;
    };
    const auto broken =
        context.make<siglq::Driver>(siglq_driver_create_callback, 1, 1, 5, 3, no_path, nullptr);
    expect_error(SIGLQ_IO_ERROR, "9", [&] { solver.run(context, problem, broken); });
}
END_TEST

START_TEST(lengths_that_c_takes_on_trust_are_checked)
{
    siglq::Context context;
    siglq::Problem problem = regulator(context);
    const auto invalid = SIGLQ_INVALID_ARGUMENT;
    const auto sum = SIGLQ_TRANSFORM_SUM;
    expect_error(invalid, "each of the times", [&] {
        problem.add_limit_table(context, CONTROL, 0, {0, 0.5}, {1}, {2, 3});
    });
    expect_error(invalid, "each of the times", [&] {
        problem.add_limit_table(context, CONTROL, 0, {0, 0.5}, {0, 1}, {2});
    });
    expect_error(invalid, "NUL",
                 [&] { problem.set_name(context, STATE, 0, std::string("a\0b", 3)); });
    expect_error(invalid, "transforms must", [&] {
        siglq::Driver::windows(context, 2, 1, {1, 2, 3, 4}, {sum}, 0, 1, {0});
    });
    expect_error(invalid, "transforms must", [&] {
        siglq::Driver::observed(context, 1, 1, {2}, {0, 1}, {0, 1}, {sum, sum}, 0);
    });
    expect_error(invalid, "a row for each", [&] {
        siglq::Driver::observed(context, 1, 1, {3}, {0, 1}, {0, 1}, {sum}, 0);
    });
}
END_TEST

START_TEST(a_battery_in_words_is_fitted_reported_and_restarted)
{
    siglq::Context context;
    const auto problem = siglq::Problem::load_file(context, CASES "/storage.lq", {{"wear", 0}});
    const std::string words = problem.print(context);
    ck_assert(siglq::Problem::parse(context, words).print(context) == words);
    expect_error(SIGLQ_INVALID_ARGUMENT, "tear", [&] {
        siglq::Problem::parse(context, words, {{"tear", 1}});
    });

    std::vector<double> prices(24 * 21 + 1);
    for (size_t row = 0; row < prices.size(); row++) {
        prices[row] = 50 + 30 * std::sin(double(row % 24) / 4) + 9 * std::sin(double(row * row));
    }
    std::vector<size_t> starts;
    for (size_t row = 24; row + 24 < prices.size(); row += 24) {
        starts.push_back(row);
    }
    const auto days =
        siglq::Driver::windows(context, 1, 24, prices, {SIGLQ_TRANSFORM_LEVEL}, 24, 24, starts);
    siglq::Solver solver(context);
    solver.set_control_level(context, 1);
    solver.set_feedback(context, true);
    solver.set_squash(context, true);
    solver.set_season(context, 12, 2);
    solver.set_lookback(context, 3);
    const siglq::Result fit = solver.run(context, problem, days);
    const siglq::Control control = fit.control(context);
    ck_assert(control.lookback() == 3 && control.history() == 24);
    ck_assert_uint_eq(control.widths().size(), 3 + 12);
    ck_assert_uint_eq(control.gains().size(), 72); // on the charge, the price and 1
    ck_assert(fit.report(context, problem, solver).find("\nSquash ") != std::string::npos);

    const siglq::Result test = control.backtest(context, problem, days);
    const auto terms = test.terms(context, problem);
    ck_assert(terms.at("cycling") == 0 && terms.at("sales") < 0);
    ck_assert_double_eq_tol(terms.at("purchases") + terms.at("sales"),
                            test.figure(context, SIGLQ_FIGURE_COST), 1e-9);
    ck_assert(test.report(context, problem, control).find("\n  sales ") != std::string::npos);
    expect_error(SIGLQ_INVALID_ARGUMENT, "another problem",
                 [&] { test.terms(context, regulator(context)); });

    siglq::Live live(context, control);
    for (size_t row = 0; row < 24; row++) {
        live.push_history(context, double(row), {prices[row]});
    }
    std::vector<double> output(1);
    std::vector<double> resumed(1);
    for (size_t row = 24; row < 60; row++) {
        auto restarted = siglq::Live::load_snapshot(context, control, live.save_snapshot(context));
        live.push_state(context, double(row), {prices[row]}, {2}, output);
        restarted.push_state(context, double(row), {prices[row]}, {2}, resumed);
        ck_assert(resumed == output);
    }
}
END_TEST

} // namespace

int main()
{
    const TTest *const tests[] = {
        a_solve_is_certified_saved_and_run,
        a_holdout_outlives_its_result,
        failures_are_thrown_with_their_cause,
        a_closed_loop_shows_its_parts_and_keeps_its_limits,
        the_holdout_is_repeated_on_an_observed_path,
        the_regulator_is_optimal_for_brownian_paths_and_beaten_on_rough_ones,
        a_payoff_function_equals_its_leg_and_its_sums_merge,
        the_exception_of_a_payoff_reaches_every_caller,
        lengths_that_c_takes_on_trust_are_checked,
        a_battery_in_words_is_fitted_reported_and_restarted};
    return run_tests("wrapper", tests, std::size(tests));
}
