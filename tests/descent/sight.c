/* What a control sees: inputs, squashed values and a season, and the transforms behind them. */
#include "ledgers.h"

enum {
    PERIOD = 3,
    CYCLES = 2,
    HISTORY = PERIOD * CYCLES,
    ROWS = HISTORY + 30 * WINDOW + 1
};

#define TRACKER                                                                                    \
    "horizon 3\nnoise price: level\ninput hint\nstate x\ncontrol u\nd(x) = u * dt\n"               \
    "cost miss = (u - price)^2 * dt\nsettle end\n"

/* A price, and an input that gives away the next one. */
static double *hinted_market(void)
{
    double *rows = spiky_market(31);
    for (size_t i = 0; i + 1 < ROWS; i++) {
        rows[2 * i + 1] = rows[2 * i + 2];
    }
    return rows;
}

static siglq_driver *hinted_windows(const siglq_problem *problem, const double *rows)
{
    size_t starts[30];
    for (size_t i = 0; i < COUNT(starts); i++) {
        starts[i] = HISTORY + i * WINDOW;
    }
    const siglq_transform transforms[] = {SIGLQ_TRANSFORM_LEVEL, SIGLQ_TRANSFORM_INPUT};
    siglq_driver *driver = NULL;
    OK(siglq_driver_create_windows(context, 2, siglq_problem_get_horizon(problem), ROWS, rows,
                                   transforms, HISTORY, WINDOW, COUNT(starts), starts, &driver));
    return keep_driver(driver);
}

START_TEST(an_input_that_tells_the_next_price_is_used_and_is_hidden_from_the_baseline)
{
    const char *texts[] = {TRACKER, TRACKER "limit u >= -100"};
    for (size_t i = 0; i < COUNT(texts); i++) {
        const siglq_problem *problem = parse(texts[i]);
        siglq_solver *solver = feedback_solver(1);
        OK(siglq_solver_set_holdout(context, solver, 0.3));
        OK(siglq_solver_set_lookback(context, solver, 0));
        const siglq_result *result =
            run_solver(solver, problem, hinted_windows(problem, hinted_market()));
        const siglq_result *holdout = siglq_result_get_holdout(result);
        const double blind = figure(holdout, SIGLQ_FIGURE_BASELINE_COST);
        ck_assert_double_gt(blind, 1);
        ck_assert_double_lt(fabs(cost_of(holdout)), (i == 0 ? 1e-12 : 0.01) * blind);
        ck_assert_uint_eq(siglq_control_get_length(siglq_result_get_control(result)), 4);
        ck_assert_uint_eq(siglq_control_get_length(siglq_result_get_baseline(result)), 2);
    }
}
END_TEST

static int ascending(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double median(double *values, size_t count)
{
    qsort(values, count, sizeof *values, ascending);
    return (values[(count - 1) / 2] + values[count / 2]) / 2;
}

/* The centre and the scale of one column, over the samples of all the windows. */
static void measure(const double *column, double *squash)
{
    const size_t count = (size_t)30 * (WINDOW + 1);
    double *values = doubles(count);
    for (size_t i = 0; i < count; i++) {
        values[i] = column[2 * (HISTORY + i / (WINDOW + 1) * WINDOW + i % (WINDOW + 1))];
    }
    squash[0] = median(values, count);
    for (size_t i = 0; i < count; i++) {
        values[i] = fabs(values[i] - squash[0]);
    }
    squash[1] = 1.4826 * median(values, count);
}

START_TEST(the_control_is_its_coefficients_times_the_features_of_the_manual)
{
    const siglq_problem *problem = parse(TRACKER "cost fee = 0.5 * abs(u) * dt");
    double *rows = hinted_market();
    for (size_t i = 0; i < ROWS; i++) {
        rows[2 * i] -= 3; /* so that the medians sort both signs */
    }
    const siglq_driver *driver = hinted_windows(problem, rows);
    siglq_solver *solver = feedback_solver(1);
    OK(siglq_solver_set_squash(context, solver, 1));
    OK(siglq_solver_set_season(context, solver, PERIOD, CYCLES));
    OK(siglq_solver_set_lookback(context, solver, 1));
    const siglq_control *control = fit_control(solver, problem, driver);
    double squash[4];
    measure(rows, squash);
    measure(rows + 1, squash + 2);
    ALL_CLOSE(siglq_control_get_squash(control), squash, 4, 1e-15);

    double *seen = doubles((size_t)2 * ROWS);
    for (size_t i = 0; i < (size_t)2 * ROWS; i++) {
        seen[i] = asinh((rows[i] - squash[i % 2 * 2]) / squash[i % 2 * 2 + 1]);
    }
    size_t idle = 0;
    for (size_t i = 0; i < (size_t)30 * WINDOW; i++) {
        const size_t step = i % WINDOW;
        const size_t row = HISTORY + i;
        double features[4 + PERIOD] = {1, 0.5 * (double)(step + 1), seen[2 * row],
                                       seen[2 * row + 1]};
        for (size_t h = 1; h <= PERIOD; h++) {
            for (size_t k = 1; k <= CYCLES; k++) {
                features[3 + h] += seen[2 * (row + h - k * PERIOD)] / CYCLES;
            }
        }
        const trajectory path = follow(control, problem, driver, i / WINDOW);
        const double *gain = siglq_control_get_gains(control) + 3 * step;
        double v = gain[0] * path.states[step] + gain[1] * rows[2 * row] + gain[2];
        double width = 0;
        for (size_t f = 0; f < COUNT(features); f++) {
            v += siglq_control_get_coefficients(control)[f] * features[f];
            width += siglq_control_get_widths(control)[f] * features[f];
        }
        const double expected = copysign(fmax(fabs(v) - fmax(width, 0), 0), v);
        ck_assert_double_eq_tol(path.controls[step], expected, 1e-10);
        idle += path.controls[step] == 0;
    }
    ck_assert_uint_gt(idle, 0);
}
END_TEST

START_TEST(a_column_that_seldom_or_never_moves_still_has_a_scale)
{
    const siglq_problem *problem = parse(TRACKER);
    double *rows = doubles((size_t)2 * ROWS);
    rows[(size_t)2 * (HISTORY + 1)] = 210;
    siglq_solver *solver = feedback_solver(1);
    OK(siglq_solver_set_squash(context, solver, 1));
    const double *squash =
        siglq_control_get_squash(fit_control(solver, problem, hinted_windows(problem, rows)));
    ALL_CLOSE(squash, ((double[]){0, sqrt(210 - 1), 0, 1}), 4, 1e-14);
}
END_TEST

START_TEST(what_does_not_go_together_is_named)
{
    const siglq_problem *problem = parse(TRACKER);
    const double *rows = hinted_market();
    const siglq_driver *driver = hinted_windows(problem, rows);
    siglq_solver *solver = feedback_solver(1);
    INVALID(siglq_solver_set_season(context, solver, 3, 0), "cycles is 0");
    INVALID(siglq_solver_set_season(context, solver, SIZE_MAX, 2), "period is");
    OK(siglq_solver_set_season(context, solver, PERIOD, CYCLES + 1));
    REFUSED(solver, problem, driver, "the season needs 9 steps of history, but the paths have 6");
    OK(siglq_solver_set_season(context, solver, 0, 0));
    OK(siglq_solver_set_lookback(context, solver, HISTORY + 1));
    REFUSED(solver, problem, driver, "the look-back needs 7 steps");
    REFUSED(feedback_solver(1), problem, fractional_for(problem, 0.5, 4, 4, 1), "has 1 inputs");
    siglq_driver *swapped = NULL;
    OK(siglq_driver_create_windows(
        context, 2, 3, ROWS, rows,
        (siglq_transform[]){SIGLQ_TRANSFORM_INPUT, SIGLQ_TRANSFORM_LEVEL}, 0, WINDOW, 1,
        &(size_t){0}, &swapped));
    REFUSED(feedback_solver(1), problem, keep_driver(swapped), "follows an input");
    solver = new_solver(1);
    OK(siglq_solver_set_squash(context, solver, 1));
    REFUSED(solver, cook(tracking()), NULL, "squashing or a season needs sampled paths");

#define PLAIN "horizon 3\nnoise price: level\nstate x\ncontrol u\nd(x) = u * dt\n"
    const siglq_control *control = fit_control(feedback_solver(1), problem, driver);
    const siglq_problem *other = parse(PLAIN "cost c = (u - price)^2 * dt");
    siglq_result *result = NULL;
    INVALID(siglq_control_backtest(context, control, other, driver, NULL, 0, &result),
            "the control takes 1 inputs");
    other = parse(PLAIN "input hint\ncost c = u^2 * dt");
    INVALID(siglq_control_backtest(context, control, other, driver, NULL, 0, &result),
            "the values of other noises");
}
END_TEST

static siglq_driver *one_path(double start)
{
    siglq_driver *driver = NULL;
    OK(siglq_driver_create_paths(context, 1, 1, 1, &(size_t){3}, (double[]){0, 0.5, 1},
                                 (double[]){start, start + 0.1, start - 0.1}, &driver));
    return keep_driver(driver);
}

START_TEST(raw_prices_are_not_taken_for_the_noise_of_another_transform)
{
    const siglq_problem *problem = parse("horizon 1\nnoise move: log\nstate x\ncontrol u\n"
                                         "d(x) = u * dt + d(move)\ncost c = (u^2 + x^2) * dt");
    REFUSED(new_solver(1), problem, one_path(100), "gives move the log transform");
    const siglq_control *control = fit_control(new_solver(1), problem, one_path(0));
    ck_assert_int_eq(siglq_control_get_transform(control), SIGLQ_TRANSFORM_LOG);
    ck_assert(warns(backtest(control, problem, one_path(100)), SIGLQ_WARNING_OTHER_TRANSFORM));
    ck_assert(!warns(backtest(control, problem, one_path(0)), SIGLQ_WARNING_OTHER_TRANSFORM));
    control = fit_control(new_solver(1), problem, NULL);
    ck_assert_int_eq(siglq_control_get_transform(control), SIGLQ_TRANSFORM_LOG);
}
END_TEST

MAIN("sight", an_input_that_tells_the_next_price_is_used_and_is_hidden_from_the_baseline,
     the_control_is_its_coefficients_times_the_features_of_the_manual,
     a_column_that_seldom_or_never_moves_still_has_a_scale, what_does_not_go_together_is_named,
     raw_prices_are_not_taken_for_the_noise_of_another_transform)
