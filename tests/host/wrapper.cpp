// The C++ wrapper: ownership, exceptions, and the shapes of its arrays.
#include <check.h>
#include <cmath>
#include <cstdio>
#include <cstring>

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

} // namespace

int main()
{
    const TTest *const tests[] = {a_solve_is_certified_saved_and_run, a_holdout_outlives_its_result,
                                  failures_are_thrown_with_their_cause};
    return run_tests("wrapper", tests, std::size(tests));
}
