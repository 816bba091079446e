/* What the descent promises, on random problems whose prices spike. */
#include <stdio.h>

#include "ledgers.h"

#include "control/handle.h"

static siglq_solver *linear_solver(size_t level)
{
    siglq_solver *solver = feedback_solver(level);
    OK(siglq_solver_set_noise_degree(context, solver, 1));
    return solver;
}

static const siglq_control *feedback_alone(const siglq_control *control)
{
    siglq_control *alone = NULL;
    OK(siglq_control_copy(context, control, &alone));
    memset(alone->theta, 0, siglq_control_get_length(alone) * sizeof(double));
    alone->widths = NULL;
    return keep_control(alone);
}

START_TEST(in_sample_a_control_beats_its_baseline_and_that_beats_feedback_alone)
{
    size_t gains = 0; /* a limit or a heavy charge can leave nothing to gain, but most do not */
    for (size_t m = 0; m < MIXTURE_COUNT; m++) {
        const siglq_problem *problem = parse(random_ledger(MIXTURES[m]));
        const siglq_driver *driver = spiky_windows(problem, 26);
        siglq_solver *solver = linear_solver(2);
        OK(siglq_solver_set_holdout(context, solver, 0.01));
        const siglq_result *result = run_solver(solver, problem, driver);
        const siglq_driver *fitted = slice(driver, 0, (size_t)figure(result, SIGLQ_FIGURE_PATHS));
        const siglq_control *baseline = siglq_result_get_baseline(result);
        const double own = objective_of(siglq_result_get_control(result), problem, fitted);
        const double blind = objective_of(baseline, problem, fitted);
        const double rounding = 1e-12 * fabs(blind);
        CLOSE(figure(result, SIGLQ_FIGURE_OBJECTIVE), own, 1e-10);
        ck_assert_double_le(own, blind + rounding);
        ck_assert_double_le(blind,
                            objective_of(feedback_alone(baseline), problem, fitted) + rounding);
        gains += own < blind - 1e-3 * fabs(blind);
    }
    ck_assert_uint_gt(gains, MIXTURE_COUNT / 2);
}
END_TEST

static void assert_same_control(const siglq_control *one, const siglq_control *other)
{
    const size_t size = siglq_control_get_saved_size(one);
    char *bytes = scratch(2, size);
    OK(siglq_control_save_buffer(context, one, bytes, size));
    OK(siglq_control_save_buffer(context, other, bytes + size, size));
    ck_assert_mem_eq(bytes, bytes + size, size);
}

/* The least memory limit, to 2%, under which the solve starts. It has room for few tapes. */
static const siglq_control *fit_in_least_memory(const siglq_solver *solver,
                                                const siglq_problem *problem,
                                                const siglq_driver *driver)
{
    siglq_result *result = NULL;
    siglq_status status = SIGLQ_OVER_LIMIT;
    for (size_t limit = 100000; status == SIGLQ_OVER_LIMIT; limit += limit / 50) {
        OK(siglq_context_set_memory_limit(context, limit));
        status = siglq_solver_run(context, solver, problem, driver, &result);
    }
    OK(status);
    OK(siglq_context_set_memory_limit(context, SIZE_MAX));
    return siglq_result_get_control(keep_result(result));
}

START_TEST(neither_the_threads_nor_the_memory_limit_changes_a_bit)
{
    const unsigned traits[] = {LIMITS | FEE, LIMITS | LOSSES | CARRY | SHORTFALL};
    OK(siglq_context_set_kernel(context, SIGLQ_KERNEL_PORTABLE)); /* its groups are the smallest */
    for (size_t i = 0; i < COUNT(traits); i++) {
        const siglq_problem *problem = parse(random_ledger(traits[i]));
        const siglq_driver *driver = spiky_windows(problem, 400);
        const siglq_solver *solver = linear_solver(1);
        OK(siglq_context_set_threads(context, 1));
        const siglq_control *expected = fit_control(solver, problem, driver);
        OK(siglq_context_set_threads(context, 3));
        assert_same_control(fit_control(solver, problem, driver), expected);
        assert_same_control(fit_in_least_memory(solver, problem, driver), expected);
    }
}
END_TEST

/* Gives the objective, and the first step's gain of the flow on the charge, both without units. */
static double objective_in(const char *text, const double *market, size_t windows, units scale,
                           double *gain)
{
    const siglq_problem *problem = in_units(text, scale);
    const siglq_result *result =
        run_solver(linear_solver(2), problem, market_in_units(problem, market, windows, scale));
    *gain = siglq_control_get_gains(siglq_result_get_control(result))[0];
    return figure(result, SIGLQ_FIGURE_OBJECTIVE) / (scale.quantity * scale.price);
}

/* Where the cost has kinks, rounding can send a search another way, though not far. */
START_TEST(units_change_only_what_rounding_does)
{
    for (size_t m = 0; m < MIXTURE_COUNT; m++) {
        const bool kinks = (MIXTURES[m] & (FEE | LOSSES | SPREAD | SHORTFALL)) != 0;
        const size_t windows = kinks && !INSTRUMENTED ? 400 : 24;
        const char *text = random_ledger(MIXTURES[m]);
        const double *market = spiky_market(windows);
        double gains[2];
        const double scaled = objective_in(text, market, windows, (units){1e6, 1e-3}, &gains[0]);
        const double plain = objective_in(text, market, windows, (units){1, 1}, &gains[1]);
        if (!kinks || !INSTRUMENTED) {
            CLOSE(scaled, plain, kinks ? 0.01 : 1e-6);
        }
        CLOSE(gains[0], gains[1], 1e-6);
    }
}
END_TEST

START_TEST(the_weight_of_the_mean_scales_the_objective_alone)
{
#define STORE                                                                                      \
    "horizon 3\nnoise price: level\nnoise volume: level\nstate x\ncontrol u\nd(x) = -u * dt\n"     \
    "cost c = (u^2 + x^2 - price * u) * dt\n"
    const char *texts[][2] = {
        {STORE, STORE "minimise 4 * mean"},
        {STORE "limit -1 <= u <= 1", STORE "limit -1 <= u <= 1\nminimise 4 * mean"}};
    const siglq_driver *driver = spiky_windows(parse(STORE), 16);
    for (size_t i = 0; i < COUNT(texts); i++) {
        const siglq_result *plain = run_solver(linear_solver(1), parse(texts[i][0]), driver);
        const siglq_result *scaled = run_solver(linear_solver(1), parse(texts[i][1]), driver);
        CLOSE(cost_of(scaled), cost_of(plain), 1e-12);
        CLOSE(figure(scaled, SIGLQ_FIGURE_OBJECTIVE), 4 * cost_of(plain), 1e-10);
    }
}
END_TEST

/* What a pass hands on is its slope, and only the first of a fit has a matrix. */
/* NOLINTNEXTLINE(readability-non-const-parameter): it is a siglq_sum_fn */
static int keep_lengths(void *data, double *values, size_t length)
{
    size_t *counts = data;
    (void)values;
    counts[length > counts[2]]++;
    return 0;
}

START_TEST(a_pass_sums_a_slope_and_no_matrix)
{
    const siglq_problem *problem = parse(random_ledger(LIMITS | LOSSES));
    siglq_solver *solver = feedback_solver(3);
    const size_t features = 40;
    size_t counts[] = {0, 0, 5 * features};
    OK(siglq_solver_set_sum(context, solver, keep_lengths, counts));
    const siglq_control *control = fit_control(solver, problem, spiky_windows(problem, 16));
    ck_assert_uint_eq(siglq_control_get_length(control), 2 * features);
    ck_assert_uint_gt(counts[0], 100);
    ck_assert_uint_eq(counts[1], 1);
}
END_TEST

/* The best u is the target, clipped, on each step. No constant added to a gain that leans toward
 * the middle of each range gives that. */
START_TEST(a_fit_is_never_worse_than_the_plain_gain_clipped)
{
    const siglq_problem *problem =
        parse("horizon 4\nnoise w\nstate x\ncontrol u\nd(x) = d(w)\n"
              "table target = 5, 0.5 from 1, -5 from 2\ntable most = 1, 2 from 1, 4 from 3\n"
              "cost miss = (u^2 - 2 * target * u) * dt\nlimit -most <= u <= most");
    const siglq_result *result =
        run_solver(feedback_solver(0), problem, fractional_for(problem, 0.5, 4, 9, 1));
    CLOSE(cost_of(result), (1 - 10) + (0.25 - 0.5) + (4 - 20) + (16 - 40), 1e-12);
}
END_TEST

/* Brownian noise holds nothing to predict, so a gain over the baseline would show that it stalled.
 * The costs are what the method of Levenberg and Marquardt reaches on the same paths. */
START_TEST(a_limit_on_a_regulator_leaves_no_false_gain)
{
    const struct {
        const char *text;
        double cost;
    } regulators[] = {
        {"state x = -1\ncontrol u\nd(x) = u * dt + d(w)\nlimit -1 <= u <= 5\n"
         "cost running = (0.3 * x^2 + 0.002 * u^2) * dt\ncost final = 3 * x^2",
         0.51766},
        {"state x = 1\nstate y = -1\ncontrol u\ncontrol v\nlimit u >= -0.7\n"
         "d(x) = (1.45 * x - 1.6 * y - 1.4 * u - 1.2 * v) * dt + (0.14 * x + 0.36 * y - 0.36) * "
         "d(w)\n"
         "d(y) = (0.94 * x + 1.26 * y - 1.3 * u - 0.62 * v) * dt + (0.65 * x + 0.27 * y - 0.7) * "
         "d(w)\n"
         "cost running = (x^2 + y^2 + 0.0045 * u^2 + 0.25 * v^2) * dt",
         8.4863},
    };
    for (size_t i = 0; i < COUNT(regulators); i++) {
        char text[512];
        snprintf(text, sizeof text, "horizon 1\nnoise w\n%s", regulators[i].text);
        const siglq_problem *problem = parse(text);
        siglq_solver *solver = feedback_solver(2);
        OK(siglq_solver_set_holdout(context, solver, 0.5));
        const siglq_result *result =
            run_solver(solver, problem, fractional_for(problem, 0.5, 16, 600, 1));
        ck_assert_double_le(cost_of(result), 1.002 * regulators[i].cost);
        ck_assert(warns(result, SIGLQ_WARNING_NO_GAIN));
    }
}
END_TEST

START_TEST(a_spread_that_no_trade_repays_is_not_paid)
{
    for (int spread = 10; spread <= 100000; spread *= 100) {
        char text[256];
        snprintf(text, sizeof text,
                 "horizon 1\nnoise p\nstate x = 1\ncontrol u\nd(x) = -u * dt\n"
                 "cost miss = ((x - p)^2 + 0.01 * u^2) * dt\ncost fees = %d * abs(u) * dt",
                 spread);
        const siglq_problem *problem = parse(text);
        siglq_solver *solver = feedback_solver(1);
        OK(siglq_solver_set_holdout(context, solver, 0.3));
        const siglq_result *holdout = siglq_result_get_holdout(
            run_solver(solver, problem, fractional_for(problem, 0.5, 8, 40, 1)));
        ck_assert_double_eq(array_of(holdout, SIGLQ_ARRAY_TERMS)[1], 0);
        ck_assert_double_eq(figure(holdout, SIGLQ_FIGURE_BASELINE_COST), cost_of(holdout));
    }
}
END_TEST

START_TEST(a_market_that_offers_nothing_leaves_the_gain_alone)
{
    const siglq_problem *problem = parse("horizon 1\nnoise w\nstate x\ncontrol u\nd(x) = u * dt\n"
                                         "cost fee = abs(u) * dt\nlimit -1 <= u <= 1");
    const siglq_result *result =
        run_solver(feedback_solver(1), problem, fractional_for(problem, 0.5, 4, 9, 1));
    ck_assert_double_eq(cost_of(result), 0);
}
END_TEST

typedef struct watcher {
    const char *stage;
    double fraction;
    size_t calls;
    size_t stop; /* the call that cancels */
} watcher;

static int watch(void *data, const char *stage, double fraction)
{
    watcher *self = data;
    ck_assert(fraction >= 0 && fraction <= 1);
    if (strcmp(stage, "choosing the ridge") == 0) {
        ck_assert_double_ge(fraction, self->fraction);
        self->fraction = fraction;
    }
    self->stage = stage;
    return ++self->calls == self->stop;
}

START_TEST(a_fit_shows_its_progress_and_can_be_cancelled)
{
    const siglq_problem *problem = parse(random_ledger(LIMITS | LOSSES | CARRY));
    const siglq_driver *driver = spiky_windows(problem, 16);
    siglq_solver *solver = linear_solver(1);
    OK(siglq_solver_set_auto_ridge(context, solver));
    watcher seen = {NULL, 0, 0, 0};
    OK(siglq_context_set_progress(context, watch, &seen));
    (void)run_solver(solver, problem, driver);
    ck_assert_double_gt(seen.fraction, 0.9);
    const size_t calls = seen.calls;
    for (size_t stop = 1; stop <= calls; stop += calls / 7) {
        seen = (watcher){NULL, 0, 0, stop};
        SOLVE_FAILS(solver, problem, driver, SIGLQ_CANCELLED, "cancelled");
        ck_assert_uint_eq(seen.calls, stop);
    }
}
END_TEST

START_TEST(what_the_descent_cannot_serve_is_refused_by_name)
{
    siglq_problem *fee = parse(random_ledger(FEE));
    const siglq_driver *driver = spiky_windows(fee, 8);
    siglq_quadratic *quadratic = NULL;
    REFUSED(new_solver(1), fee, driver, "spreads, carry and a shortfall need feedback");
    REFUSED(regulator(4), fee, NULL, "and sampled paths");
    INVALID(siglq_solver_assemble(context, feedback_solver(1), fee, driver, &quadratic),
            "one quadratic cannot serve a spread");
    OK(siglq_problem_add_constraint(context, fee, 3, (double[]){1, 0}, 2, NULL, 0, 0, 1));
    REFUSED(feedback_solver(1), fee, driver, "cannot serve constraints");

    siglq_problem *carry = parse(random_ledger(LIMITS | CARRY));
    const siglq_transform levels[] = {SIGLQ_TRANSFORM_LEVEL, SIGLQ_TRANSFORM_LEVEL};
    for (size_t stride = WINDOW - 1; stride <= WINDOW + 1; stride += 2) {
        REFUSED(feedback_solver(1), carry,
                windows_of(carry, 40, spiky_market(8), levels, 0, WINDOW, stride),
                "the stride must be the window");
    }
    REFUSED(feedback_solver(1), carry, fractional_for(carry, 0.5, 4, 8, 1), "windows of a series");
    REFUSED(feedback_solver(1), carry, windows_of(carry, 40, spiky_market(8), NULL, 0, 6, 6),
            "price must be a level");
    INVALID(siglq_problem_add_leg(context, carry, 0, 0, SIGLQ_LEG_CALL, SIGLQ_FIXING_LAST, 0, 1),
            "is carried");

    const siglq_problem *loose = parse("horizon 1\nnoise w\nstate x\ncontrol u\nd(x) = u * dt\n"
                                       "cost c = (0.1 * abs(u) - w * u) * dt\nlimit u <= 1");
    REFUSED(feedback_solver(1), loose, fractional_for(loose, 0.5, 4, 8, 1), "no curvature");
}
END_TEST

MAIN("promises", in_sample_a_control_beats_its_baseline_and_that_beats_feedback_alone,
     neither_the_threads_nor_the_memory_limit_changes_a_bit, units_change_only_what_rounding_does,
     the_weight_of_the_mean_scales_the_objective_alone, a_pass_sums_a_slope_and_no_matrix,
     a_fit_is_never_worse_than_the_plain_gain_clipped, a_limit_on_a_regulator_leaves_no_false_gain,
     a_spread_that_no_trade_repays_is_not_paid, a_market_that_offers_nothing_leaves_the_gain_alone,
     a_fit_shows_its_progress_and_can_be_cancelled,
     what_the_descent_cannot_serve_is_refused_by_name)
