/* Hedging a call with a spread: our control beside the delta of Black and Scholes, and a band about
 * it (Whalley and Wilmott 1997, "An asymptotic analysis of an optimal hedging model for option
 * pricing with transaction costs"). One ledger counts the losses of all, on unseen prices. */
#include <gsl/gsl_cdf.h>
#include <gsl/gsl_randist.h>
#include <gsl/gsl_sort.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "contest.h"

enum {
    DAYS = 20,
    SAMPLES = DAYS + 1,
    FITTED_PATHS = 20000,
    TESTED_PATHS = 50000,
    LEVEL = 4,
    AVERSIONS = 41 /* that are tried for the band, ten to a decade from 10 */
};

static const double ONE_DAY = 1.0 / 250;
static const double VOLATILITY = 0.2;
static const double TAIL = 0.05; /* the share of the losses in the shortfall */

/* Prices that start at the strike, 1. */
typedef struct sample {
    size_t paths;
    double *prices; /* paths x SAMPLES */
} sample;

static sample draw_prices(size_t paths, unsigned long seed)
{
    const sample self = {paths, allocate(paths * SAMPLES, sizeof(double))};
    const double deviation = VOLATILITY * sqrt(ONE_DAY);
    gsl_rng *generator = gsl_rng_alloc(gsl_rng_mt19937);
    gsl_rng_set(generator, seed);
    for (double *path = self.prices; path < self.prices + paths * SAMPLES; path += SAMPLES) {
        path[0] = 1;
        for (size_t day = 0; day < DAYS; day++) {
            path[day + 1] =
                path[day] * gsl_ran_lognormal(generator, -deviation * deviation / 2, deviation);
        }
    }
    gsl_rng_free(generator);
    return self;
}

/* The loss on each path, to be freed. `trades` is paths x DAYS. */
static double *count_losses(sample market, double spread, const double *trades)
{
    double *losses = allocate(market.paths, sizeof *losses);
    for (size_t p = 0; p < market.paths; p++) {
        const double *prices = market.prices + p * SAMPLES;
        double position = 0;
        losses[p] = fmax(prices[DAYS] - 1, 0);
        for (size_t day = 0; day < DAYS; day++) {
            const double trade = trades[p * DAYS + day];
            position += trade;
            losses[p] += spread * prices[day] * fabs(trade);
            losses[p] -= position * (prices[day + 1] - prices[day]);
        }
    }
    return losses;
}

/* The losses of one who trades to the nearer edge of the band, which is the delta itself for an
 * infinite aversion to risk. */
static double *follow_band(sample market, double spread, double aversion)
{
    double *trades = allocate(market.paths * DAYS, sizeof *trades);
    for (size_t p = 0; p < market.paths; p++) {
        double position = 0;
        for (size_t day = 0; day < DAYS; day++) {
            const double price = market.prices[p * SAMPLES + day];
            const double deviation = VOLATILITY * sqrt((double)(DAYS - day) * ONE_DAY);
            const double d1 = log(price) / deviation + deviation / 2;
            const double delta = gsl_cdf_ugaussian_P(d1);
            const double gamma = gsl_ran_ugaussian_pdf(d1) / (price * deviation);
            const double width = cbrt(1.5 * spread * price * gamma * gamma / aversion);
            const double next = fmin(fmax(position, delta - width), delta + width);
            trades[p * DAYS + day] = next - position;
            position = next;
        }
    }
    double *losses = count_losses(market, spread, trades);
    free(trades);
    return losses;
}

/* Returns the shortfall, and turns the losses into terms whose mean it is (Rockafellar and Uryasev
 * 2000, "Optimization of conditional value-at-risk"). Their error is its error. */
static double take_shortfall(size_t paths, double *losses)
{
    double *sorted = allocate(paths, sizeof *sorted);
    memcpy(sorted, losses, paths * sizeof *sorted);
    gsl_sort(sorted, 1, paths);
    const double edge = sorted[paths - (size_t)round(TAIL * (double)paths)];
    free(sorted);
    for (size_t p = 0; p < paths; p++) {
        losses[p] = edge + fmax(losses[p] - edge, 0) / TAIL;
    }
    return gsl_stats_mean(losses, 1, paths);
}

static double tune_aversion(sample fitted, double spread)
{
    double best = 0;
    double least = HUGE_VAL;
    for (int i = 0; i < AVERSIONS; i++) {
        const double aversion = pow(10, 1 + i / 10.0);
        double *losses = follow_band(fitted, spread, aversion);
        const double shortfall = take_shortfall(fitted.paths, losses);
        if (shortfall < least) {
            least = shortfall;
            best = aversion;
        }
        free(losses);
    }
    return best;
}

static siglq_driver *observe(siglq_context *context, sample market)
{
    size_t *points = allocate(market.paths, sizeof *points);
    double *times = allocate(market.paths * SAMPLES, sizeof *times);
    for (size_t i = 0; i < market.paths * SAMPLES; i++) {
        points[i / SAMPLES] = SAMPLES;
        times[i] = (double)(i % SAMPLES) * ONE_DAY;
    }
    const siglq_transform relative = SIGLQ_TRANSFORM_RELATIVE;
    siglq_driver *driver = NULL;
    require(context, siglq_driver_create_observed(context, 1, DAYS * ONE_DAY, market.paths, points,
                                                  times, market.prices, &relative, 0, &driver));
    free(points);
    free(times);
    return driver;
}

static entry run_ours(sample fitted, sample tested, double spread)
{
    siglq_context *context = new_context(1);
    siglq_problem *problem = NULL;
    require(context, siglq_problem_load_file(context, RECIPES "/hedge.lq", 1,
                                             (const char *[]){"spread"}, &spread, &problem));
    siglq_solver *solver = new_feedback_solver(context);
    require(context, siglq_solver_set_control_level(context, solver, LEVEL));
    siglq_driver *fitted_paths = observe(context, fitted);
    siglq_driver *tested_paths = observe(context, tested);
    const entry ours = fit_and_run(context, solver, problem, fitted_paths, tested_paths);
    siglq_driver_free(fitted_paths);
    siglq_driver_free(tested_paths);
    siglq_solver_free(solver);
    siglq_problem_free(problem);
    siglq_context_free(context);
    return ours;
}

static void hold_contest(sample fitted, sample tested, double spread)
{
    const size_t paths = tested.paths;
    const entry ours = run_ours(fitted, tested, spread);
    for (size_t i = 0; i < paths * DAYS; i++) {
        ours.controls[i] *= ONE_DAY; /* from a rate to a trade */
    }
    const double aversion = tune_aversion(fitted, spread);
    const char *const names[] = {"siglq", "Black-Scholes delta", "Whalley-Wilmott band"};
    double *losses[] = {count_losses(tested, spread, ours.controls),
                        follow_band(tested, spread, HUGE_VAL),
                        follow_band(tested, spread, aversion)};
    require_same_cost(&ours, gsl_stats_mean(losses[0], 1, paths));
    double shortfalls[3];
    for (size_t i = 0; i < 3; i++) {
        shortfalls[i] = take_shortfall(paths, losses[i]);
    }
    const double unit = shortfalls[1];
    printf("spread %g: the shortfall on %zu unseen paths, and over that of the delta\n", spread,
           paths);
    printf("  %-22s %.5f  %.3f   level %zu, fitted in %.1f CPU seconds\n", names[0], shortfalls[0],
           shortfalls[0] / unit, ours.level, ours.seconds);
    for (size_t i = 1; i < 3; i++) {
        printf("  %-22s %.5f  %.3f   ours less this %+.3f +- %.3f\n", names[i], shortfalls[i],
               shortfalls[i] / unit, (shortfalls[0] - shortfalls[i]) / unit,
               paired_error(paths, losses[0], losses[i]) / unit);
        free(losses[i]);
    }
    printf("  the band's aversion to risk, tuned on the fitted paths: %.0f\n", aversion);
    free(losses[0]);
    free(ours.controls);
}

int main(void)
{
    const sample fitted = draw_prices(FITTED_PATHS, 1);
    const sample tested = draw_prices(TESTED_PATHS, 2);
    hold_contest(fitted, tested, 0.001);
    hold_contest(fitted, tested, 0.005);
    free(fitted.prices);
    free(tested.prices);
    return 0;
}
