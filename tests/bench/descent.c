/* The fit under limits of a basket of orders, at level 2 and noise degree 1, against dpotrf, a
 * backtest and the peak from the same run. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "bench.h"
#include "problems.h"

typedef struct fit {
    size_t assets, paths, steps, threads;
    siglq_context *context;
    siglq_problem *problem;
    siglq_driver *driver;
    siglq_solver *solver;
    siglq_result *result;
} fit;

/* A pass ends in a sum of the slope, so a function that sums over one process can time them. */
typedef struct stopwatch {
    size_t coefficients;
    size_t passes;
    double first;
    double last;
} stopwatch;

/* NOLINTNEXTLINE(readability-non-const-parameter): it is a siglq_sum_fn */
static int count_pass(void *data, double *values, size_t length)
{
    stopwatch *self = data;
    (void)values;
    if (length >= self->coefficients && length < 4 * self->coefficients) {
        self->last = now();
        self->first = self->passes++ == 0 ? self->last : self->first;
    } else if (length >= 4 * self->coefficients) {
        self->passes = 0; /* a Gram matrix starts another fit */
    }
    return 0;
}

static fit set_up(size_t assets, size_t paths, size_t steps, size_t threads)
{
    siglq_context *context = new_context(threads);
    fit self = {assets, paths, steps, threads, context, new_basket(context, assets),
                NULL,   NULL,  NULL};
    for (size_t i = 0; i < assets; i++) {
        require(context,
                siglq_problem_add_limit(context, self.problem, SIGLQ_VARIABLE_CONTROL, i, 0, 2));
        require(context, siglq_problem_add_limit_at(context, self.problem, SIGLQ_VARIABLE_STATE, i,
                                                    1, 0, 0));
    }
    require(context, siglq_driver_create_fractional(context, assets, 1, 0.25, steps, paths, 1,
                                                    &self.driver));
    require(context, siglq_solver_create(context, &self.solver));
    require(context, siglq_solver_set_control_level(context, self.solver, 2));
    require(context, siglq_solver_set_noise_degree(context, self.solver, 1));
    require(context, siglq_solver_set_feedback(context, self.solver, 1));
    return self;
}

static void tear_down(const fit *self)
{
    siglq_result_free(self->result);
    siglq_solver_free(self->solver);
    siglq_driver_free(self->driver);
    siglq_problem_free(self->problem);
    siglq_context_free(self->context);
}

static void run_fit(void *data)
{
    fit *self = data;
    siglq_result_free(self->result);
    require(self->context, siglq_solver_run(self->context, self->solver, self->problem,
                                            self->driver, &self->result));
}

static void run_backtest(void *data)
{
    const fit *self = data;
    siglq_result *result = NULL;
    require(self->context,
            siglq_control_backtest(self->context, siglq_result_get_control(self->result),
                                   self->problem, self->driver, NULL, 0, &result));
    siglq_result_free(result);
}

static size_t count_coefficients(const fit *self)
{
    return self->assets * (3 + 3 * self->assets);
}

static double pass_seconds(fit *self)
{
    stopwatch watch = {count_coefficients(self), 0, 0, 0};
    require(self->context, siglq_solver_set_sum(self->context, self->solver, count_pass, &watch));
    run_fit(self);
    require(self->context, siglq_solver_set_sum(self->context, self->solver, NULL, NULL));
    return (watch.last - watch.first) / (double)(watch.passes - 1);
}

/* The seconds and the peak memory of a process that makes one fit. */
static process_use fit_apart(size_t assets, size_t paths, size_t steps)
{
    process_use use = {HUGE_VAL, 0};
    for (int run = 0; run < 2; run++) {
        fflush(stdout);
        const double start = now();
        const pid_t child = fork();
        if (child == 0) {
            fit self = set_up(assets, paths, steps, 1);
            run_fit(&self);
            tear_down(&self);
            _exit(0);
        }
        int status = 0;
        struct rusage usage;
        if (child < 0 || wait4(child, &status, 0, &usage) < 0 || status != 0) {
            fputs("a fit in a process of its own failed\n", stderr);
            exit(EXIT_FAILURE);
        }
        use = (process_use){fmin(use.seconds, now() - start), 1024 * (double)usage.ru_maxrss};
    }
    return use;
}

static void report_growth(const char *what, process_use small, process_use large, double share)
{
    printf("Ten times the %s: %.2f s and %.0f MB, from %.3f s and %.0f MB\n", what, large.seconds,
           large.bytes / 1e6, small.seconds, small.bytes / 1e6);
    print_ratio("times as long", large.seconds / small.seconds, 0, share);
    print_ratio("times the memory", large.bytes / small.bytes, 0, share);
}

int main(void)
{
    /* A child's peak memory starts from its parent's, so these come first. Each control sees every
     * asset, so ten times the assets have 70 times the coefficients. */
    const process_use base = fit_apart(20, 500, 20);
    report_growth("paths", base, fit_apart(20, 5000, 20), 10);
    report_growth("steps", base, fit_apart(20, 500, 200), 10);
    report_growth("assets", fit_apart(2, 500, 20), base, 70);

    fit one = set_up(20, 500, 20, 1);
    fit two = set_up(20, 500, 20, 2);
    const double seconds = best_seconds(run_fit, &one);
    const double pass = pass_seconds(&one);
    /* Forward and backward, each coefficient and each entry of the gain and of the bands is one
     * multiply-add on a step. The step's map is left out. */
    const double products =
        2.0 * 500 * 20 * (double)(count_coefficients(&one) + (size_t)2 * 20 * 40);
    printf("20 assets with limits, 500 paths of 20 steps: %.3f s, and %.2f ms a pass\n", seconds,
           1e3 * pass);
    print_ratio("over dpotrf of order 4,095", seconds / dpotrf_seconds(4095), 0, 8);
    print_ratio("a pass over a backtest", pass / best_seconds(run_backtest, &one), 0, HUGE_VAL);
    print_ratio("a pass's share of the peak", products / pass / fma_peak(), 0, HUGE_VAL);
    print_ratio("two threads, times as fast", seconds / best_seconds(run_fit, &two), 1.7, HUGE_VAL);
    tear_down(&two);
    tear_down(&one);
    return 0;
}
