/* A battery, an order and a hedge on real series. Without the series this is skipped. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "harness.h"

#define POWER " --series ../data/ontario-hourly.csv --columns 'Price (CAD/MWh)' --window 24"

enum {
    OIL_DAYS = 8600, /* The price is positive on all of them. */
    HEDGE_STEPS = 20
};

/* A bound on the cost, and what the control and its baseline earn. */
static const struct {
    const char *flags;
    double cost, earnings, baseline;
} batteries[] = {
    {"--control-level 3", -58.5, 60, 38},
    {"--lookback 24 --control-level 6 --noise-degree 1", -64.4, 65, 38},
    {"--lookback 24 --control-level auto", -62, 67, 38},
};

START_TEST(a_battery_earns_on_unseen_days_within_its_limits)
{
    const json_t *answer = run_json(
        "solve cases/battery.json --feedback --holdout 0.3 --out c %s" POWER, batteries[_i].flags);
    const json_t *holdout = json_object_get(answer, "holdout");
    ck_assert_double_lt(number_at(holdout, "cost"), batteries[_i].cost);
    ck_assert_double_eq_tol(-number_at(holdout, "cost"), batteries[_i].earnings, 1.5);
    ck_assert_double_eq_tol(-number_at(holdout, "baseline_cost"), batteries[_i].baseline, 1);
    ck_assert_uint_eq(json_array_size(json_object_get(answer, "warnings")), 0);
    answer = run_json("backtest cases/battery.json c --trajectories all.csv" POWER);
    const double rows = 25 * number_at(answer, "paths");
    const char *within =
        run("awk -F, 'NR > 1 && $4^2 <= 4 + 1e-9 && $6^2 <= 1' all.csv | wc -l").out;
    ck_assert_double_eq(strtod(within, NULL), rows);
}
END_TEST

START_TEST(an_automatic_level_keeps_oil_near_the_baseline)
{
    const json_t *holdout = json_object_get(
        run_json("solve cases/execution.json --series ../data/wti-daily.csv --columns Price "
                 "--window 20 --control-level auto --holdout 0.3 %s",
                 _i == 0 ? "" : "--feedback"),
        "holdout");
    ck_assert_double_eq_tol(number_at(holdout, "cost"), number_at(holdout, "baseline_cost"), 0.002);
}
END_TEST

static void read_oil(double prices[OIL_DAYS])
{
    const char *line = read_text("oil.csv");
    for (size_t day = 0; day < OIL_DAYS; day++) {
        line = strchr(line, '\n') + 1;
        prices[day] = strtod(strchr(line, ',') + 1, NULL);
        ck_assert_double_gt(prices[day], 0);
    }
}

/* Of the logarithm of the price over one window, from the first `days` days. */
static double volatility(const double *prices, size_t days)
{
    double sum = 0;
    for (size_t day = 1; day < days; day++) {
        sum += pow(log(prices[day] / prices[day - 1]), 2);
    }
    return sqrt(sum / (double)(days - 1) * HEDGE_STEPS);
}

/* The error of the delta hedge of a call at the money: Black and Scholes, "The pricing of options
 * and corporate liabilities", 1973. */
static double delta_error(const double *prices, double sigma)
{
    double gain = 0;
    for (size_t step = 0; step < HEDGE_STEPS; step++) {
        const double left = sigma * sqrt(1 - (double)step / HEDGE_STEPS);
        const double d1 = log(prices[step] / prices[0]) / left + left / 2;
        gain += erfc(-d1 / sqrt(2)) / 2 * (prices[step + 1] - prices[step]) / prices[0];
    }
    return gain - fmax(prices[HEDGE_STEPS] / prices[0] - 1, 0);
}

START_TEST(an_oil_hedge_is_as_good_as_the_delta)
{
    static double prices[OIL_DAYS];
    ck_assert_int_eq(run("head -n %d ../data/wti-daily.csv > oil.csv", OIL_DAYS + 1).status, 0);
    read_oil(prices);
    const json_t *holdout = json_object_get(
        run_json("solve cases/call.json --series oil.csv --columns Price --transform relative "
                 "--window %d --stride 1 --control-level 3 --feedback --holdout 0.3",
                 HEDGE_STEPS),
        "holdout");
    const double paths = number_at(holdout, "paths");
    const size_t first = OIL_DAYS - HEDGE_STEPS - (size_t)paths;
    const double sigma = volatility(prices, first);
    double mean = 0;
    double square = 0;
    for (size_t day = first; day + HEDGE_STEPS < OIL_DAYS; day++) {
        const double error = delta_error(prices + day, sigma);
        mean += error / paths;
        square += error * error / paths;
    }
    const double delta = sqrt(square - mean * mean);
    const json_t *deviation = json_object_get(json_object_get(holdout, "terminal"), "deviation");
    ck_assert_double_le(json_number_value(json_array_get(deviation, 0)), 1.05 * delta);
    ck_assert_double_eq_tol(json_number_value(json_array_get(deviation, 0)), 0.0153, 0.05 * delta);
    ck_assert_double_eq_tol(delta, 0.0164, 0.0001);
}
END_TEST

void add_tests(TCase *tests)
{
    if (!have_data()) {
        puts("Skipped, as SIGLQ_DATA_DIR does not lead to the real series.");
        return;
    }
    /* The last chooses its level, which takes minutes under a sanitizer. */
    tcase_add_loop_test(tests, a_battery_earns_on_unseen_days_within_its_limits, 0,
                        (int)COUNT_OF(batteries) - INSTRUMENTED);
    tcase_add_loop_test(tests, an_automatic_level_keeps_oil_near_the_baseline, 0, 2);
    tcase_add_test(tests, an_oil_hedge_is_as_good_as_the_delta);
}
