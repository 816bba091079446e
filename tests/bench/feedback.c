/* The fit with feedback, against the open-loop fit and dsyrk from the same run.
 * Usage: bench-feedback COMMAND CASES */
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

#include "bench.h"
#include "problems.h"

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

/* A child's peak memory starts from its parent's, so these come first. */
static void report_processes(const char *command, const char *cases)
{
    process_use uses[2];
    for (size_t j = 0; j < 2; j++) {
        char options[128];
        snprintf(options, sizeof options,
                 "--hurst 0.25 --steps 50 --samples %d --control-level 3 --feedback --threads 1",
                 j == 0 ? 5000 : 50000);
        uses[j] = run_solve(command, cases, "paper-fbm.json", options);
    }
    printf("paper-fbm with feedback, whole process: %.0f MB\n", uses[0].bytes / 1e6);
    print_ratio("ten times the paths, times the memory", uses[1].bytes / uses[0].bytes, 0, 1.1);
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
    report("paper-fbm, level 5, 10,000 paths of 1,000 steps",
           (fit){scalar, 1000, 10000, 5, 5, true, 1, 0}, 63, 10000);
    report("20 assets, level 2, degree 1, 5,000 paths of 50 steps",
           (fit){basket, 50, 5000, 2, 1, true, 1, 0}, 63, 16);
    siglq_problem_free(basket);
    siglq_problem_free(scalar);
    siglq_context_free(context);
    return 0;
}
