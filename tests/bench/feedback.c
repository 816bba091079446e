/* The fit with feedback, against the open-loop fit and dsyrk from the same run.
 * Usage: bench-feedback COMMAND CASES */
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "bench.h"

typedef struct fit {
    siglq_problem *problem;
    size_t steps, paths, level, degree;
    bool feedback;
    size_t threads;
    double digest; /* of the coefficients, to compare their bits */
} fit;

static siglq_driver *draw(siglq_context *context, const fit *self)
{
    siglq_driver *driver = NULL;
    require(context,
            siglq_driver_create_fractional(context, siglq_problem_get_noises(self->problem), 1,
                                           0.25, self->steps, self->paths, 1, &driver));
    return driver;
}

static void run_fit(void *data)
{
    fit *self = data;
    siglq_context *context = new_context(self->threads);
    siglq_driver *driver = draw(context, self);
    siglq_solver *solver = NULL;
    siglq_result *result = NULL;
    require(context, siglq_solver_create(context, &solver));
    require(context, siglq_solver_set_control_level(context, solver, self->level));
    require(context, siglq_solver_set_noise_degree(context, solver, self->degree));
    require(context, siglq_solver_set_feedback(context, solver, self->feedback));
    require(context, siglq_solver_run(context, solver, self->problem, driver, &result));
    const siglq_control *control = siglq_result_get_control(result);
    self->digest = 0;
    for (size_t i = 0; i < siglq_control_get_length(control); i++) {
        self->digest += sin(1e18 * siglq_control_get_coefficients(control)[i]);
    }
    siglq_result_free(result);
    siglq_solver_free(solver);
    siglq_driver_free(driver);
    siglq_context_free(context);
}

static void run_drawing(void *data)
{
    const fit *self = data;
    siglq_context *context = new_context(1);
    siglq_driver *driver = draw(context, self);
    siglq_tensor *mean = NULL; /* of level 1, which costs next to nothing */
    require(context,
            siglq_tensor_create(context, siglq_problem_get_noises(self->problem) + 1, 1, &mean));
    require(context, siglq_driver_compute_expected(context, driver, mean));
    siglq_tensor_free(mean);
    siglq_driver_free(driver);
    siglq_context_free(context);
}

static void print_ratio(const char *name, double ratio, double least, double most)
{
    printf("    %-44s %8.4g%s\n", name, ratio, ratio >= least && ratio <= most ? "" : "  MISSED");
}

static void report_threads(fit self, double seconds)
{
    const double digest = self.digest;
    self.threads = 2;
    print_ratio("two threads, times as fast", seconds / best_seconds(run_fit, &self), 1.7,
                HUGE_VAL);
    print_ratio("the same bits", self.digest == digest, 1, 1);
}

/* The open-loop fit is timed on `open_paths` paths, and on half as many, and extended to the rest.
 */
static void report(const char *name, fit self, int words, size_t open_paths)
{
    const double seconds = best_seconds(run_fit, &self);
    fit other = self;
    other.feedback = false;
    other.paths = open_paths;
    double open_loop = best_seconds(run_fit, &other);
    if (open_paths < self.paths) {
        other.paths /= 2;
        open_loop += (open_loop - best_seconds(run_fit, &other)) *
                     (double)(self.paths - open_paths) / (double)other.paths;
    }
    printf("%s: %.3f s\n", name, seconds);
    print_ratio("over the open-loop fit", seconds / open_loop, 0, 0.75);
    print_ratio("over dsyrk, one row a step",
                seconds / (dsyrk_seconds(words) * (double)(self.paths * self.steps)), 0, HUGE_VAL);
    print_ratio("the share that draws the noise", best_seconds(run_drawing, &self) / seconds, 0, 1);
    report_threads(self, seconds);
    other = self;
    other.paths *= 10;
    const double start = now();
    run_fit(&other);
    print_ratio("ten times the paths, times as long", (now() - start) / seconds, 0, 11);
}

static void set(siglq_context *context, siglq_problem *problem, siglq_coefficient coefficient,
                const double *values, size_t length)
{
    require(context,
            siglq_problem_set_coefficient(context, problem, coefficient, 0, values, length));
}

static siglq_problem *new_scalar(siglq_context *context)
{
    const siglq_coefficient ones[] = {SIGLQ_DYNAMICS_B1, SIGLQ_DYNAMICS_B2, SIGLQ_DYNAMICS_SIGMA0,
                                      SIGLQ_COST_A, SIGLQ_COST_B};
    siglq_problem *problem = NULL;
    require(context, siglq_problem_create(context, 1, 1, 1, 1, &problem));
    for (size_t i = 0; i < sizeof ones / sizeof *ones; i++) {
        set(context, problem, ones[i], &(double){1}, 1);
    }
    return problem;
}

/* Sell a lot of each of n assets, whose prices and impacts are correlated. */
static siglq_problem *new_basket(siglq_context *context, size_t n)
{
    double *x0 = allocate(2 * n + 15 * n * n, sizeof *x0);
    double *b1 = x0 + 2 * n, *sigma0 = b1 + 2 * n * n, *b = sigma0 + 2 * n * n;
    double *f = b + n * n, *a = f + 2 * n * n, *e = a + 4 * n * n;
    for (size_t i = 0; i < n; i++) {
        x0[i] = 1;
        b1[i * n + i] = -1;
        f[(n + i) * n + i] = e[i * 2 * n + n + i] = e[(n + i) * 2 * n + i] = -0.5;
        e[i * 2 * n + i] = 5;
        for (size_t j = 0; j < n; j++) {
            const double correlation = pow(0.5, fabs((double)i - (double)j));
            sigma0[(n + i) * n + j] = a[i * 2 * n + j] = correlation;
            b[i * n + j] = 0.1 * correlation;
        }
    }
    siglq_problem *problem = NULL;
    require(context, siglq_problem_create(context, 2 * n, n, n, 1, &problem));
    set(context, problem, SIGLQ_INITIAL_STATE, x0, 2 * n);
    set(context, problem, SIGLQ_DYNAMICS_B1, b1, 2 * n * n);
    set(context, problem, SIGLQ_DYNAMICS_SIGMA0, sigma0, 2 * n * n);
    set(context, problem, SIGLQ_COST_A, a, 4 * n * n);
    set(context, problem, SIGLQ_COST_B, b, n * n);
    set(context, problem, SIGLQ_COST_E, e, 4 * n * n);
    set(context, problem, SIGLQ_COST_F, f, 2 * n * n);
    free(x0);
    return problem;
}

/* A child's peak memory starts from its parent's, so these come first. */
static void report_processes(const char *command, const char *cases)
{
    const char *problems[] = {"paper-fbm.json", "order.json"};
    for (size_t i = 0; i < 2; i++) {
        process_use uses[2];
        for (size_t j = 0; j < 2; j++) {
            char options[128];
            snprintf(
                options, sizeof options,
                "--hurst 0.25 --steps 50 --samples %d --control-level 3 --feedback --threads 1",
                j == 0 ? 5000 : 50000);
            uses[j] = run_solve(command, cases, problems[i], options);
        }
        printf("%s with feedback, whole process: %.0f MB\n", problems[i], uses[0].bytes / 1e6);
        print_ratio("ten times the paths, times the memory", uses[1].bytes / uses[0].bytes, 0, 1.1);
    }
    const char *data = getenv("SIGLQ_DATA_DIR");
    if (data == NULL || strchr(data, ' ') != NULL) {
        puts("The battery is skipped: it needs SIGLQ_DATA_DIR, without a space");
        return;
    }
    char options[1024];
    snprintf(options, sizeof options,
             "--series %s/ontario-hourly.csv --columns Price\t(CAD/MWh) --window 24 --lookback 24 "
             "--feedback --control-level auto --holdout 0.3 --threads 1",
             data);
    printf("The battery with an automatic level, whole process: %.2f s\n",
           run_solve(command, cases, "battery.json", options).seconds);
}

int main(int argc, char **argv)
{
    if (argc != 3) {
        fputs("usage: bench-feedback COMMAND CASES\n", stderr);
        return 2;
    }
    report_processes(argv[1], argv[2]);
    siglq_context *context = new_context(1);
    siglq_problem *scalar = new_scalar(context);
    siglq_problem *basket = new_basket(context, 20);
    siglq_problem *order = new_basket(context, 1);
    report("paper-fbm, level 5, 10,000 paths of 1,000 steps",
           (fit){scalar, 1000, 10000, 5, 5, true, 1, 0}, 63, 10000);
    report("20 assets, level 2, degree 1, 5,000 paths of 50 steps",
           (fit){basket, 50, 5000, 2, 1, true, 1, 0}, 63, 16);

    require(context, siglq_problem_add_limit(context, order, SIGLQ_VARIABLE_CONTROL, 0, 0, 2));
    require(context, siglq_problem_add_limit_at(context, order, SIGLQ_VARIABLE_STATE, 0, 1, 0, 0));
    fit limited = {order, 50, 20000, 4, 4, true, 1, 0};
    const double seconds = best_seconds(run_fit, &limited);
    printf("An order refitted under limits, level 4, 20,000 paths of 50 steps: %.3f s\n", seconds);
    report_threads(limited, seconds);
    siglq_problem_free(order);
    siglq_problem_free(basket);
    siglq_problem_free(scalar);
    siglq_context_free(context);
    return 0;
}
