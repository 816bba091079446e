/* Shorthands that keep each example to its one idea. They end the program on any failure, which a
 * real host would not do: first.c shows errors handled. */
#ifndef EXAMPLE_H
#define EXAMPLE_H

#include <stdio.h>
#include <stdlib.h>

#include <siglq/siglq.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

static inline void must(const siglq_context *context, siglq_status status)
{
    if (status != SIGLQ_OK) {
        fprintf(stderr, "%s: %s\n", siglq_status_describe(status),
                siglq_context_get_message(context));
        exit(EXIT_FAILURE);
    }
}

static inline siglq_context *new_context(void)
{
    siglq_context *context = NULL;
    must(NULL, siglq_context_create(&context));
    return context;
}

/* Reads up to `most` numbers from the start of a line, and returns how many there were. */
static inline size_t read_numbers(const char *line, double *numbers, size_t most)
{
    size_t count = 0;
    for (char *end = NULL; count < most; line = end, count++) {
        numbers[count] = strtod(line, &end);
        if (end == line) {
            break;
        }
    }
    return count;
}

/* Sets the term in t^power of a coefficient to the values that follow, row by row. */
#define SET(context, problem, coefficient, power, ...)                                             \
    must(context, siglq_problem_set_coefficient(context, problem, coefficient, power,              \
                                                (const double[]){__VA_ARGS__},                     \
                                                COUNT(((const double[]){__VA_ARGS__}))))

/* dX = (u + growth X) dt + dW from 0, at a cost of E[integral of (a X^2 + b u^2) dt] to time 1. */
static inline siglq_problem *new_regulator(siglq_context *context, double growth, double a,
                                           double b)
{
    siglq_problem *problem = NULL;
    must(context, siglq_problem_create(context, 1, 1, 1, 1.0, &problem));
    SET(context, problem, SIGLQ_DYNAMICS_B1, 0, 1);
    SET(context, problem, SIGLQ_DYNAMICS_B2, 0, growth);
    SET(context, problem, SIGLQ_DYNAMICS_SIGMA0, 0, 1);
    SET(context, problem, SIGLQ_COST_A, 0, a);
    SET(context, problem, SIGLQ_COST_B, 0, b);
    return problem;
}

/* A state level of 0 stands here for the exact state. A NULL driver is Brownian motion. */
static inline siglq_result *solve(siglq_context *context, const siglq_problem *problem,
                                  const siglq_driver *driver, size_t control_level,
                                  size_t state_level)
{
    siglq_solver *solver = NULL;
    siglq_result *result = NULL;
    must(context, siglq_solver_create(context, &solver));
    must(context, siglq_solver_set_control_level(context, solver, control_level));
    if (state_level > 0) {
        must(context, siglq_solver_set_state_level(context, solver, state_level));
    }
    siglq_driver *brownian = NULL;
    must(context, siglq_driver_create_brownian(context, siglq_problem_get_noises(problem),
                                               siglq_problem_get_horizon(problem), &brownian));
    must(context,
         siglq_solver_run(context, solver, problem, driver != NULL ? driver : brownian, &result));
    siglq_driver_free(brownian);
    siglq_solver_free(solver);
    return result;
}

#define AUTO_LEVEL SIZE_MAX

static inline siglq_solver *new_feedback_solver(siglq_context *context, size_t level)
{
    siglq_solver *solver = NULL;
    must(context, siglq_solver_create(context, &solver));
    must(context, siglq_solver_set_feedback(context, solver, 1));
    must(context, level == AUTO_LEVEL ? siglq_solver_set_auto_level(context, solver)
                                      : siglq_solver_set_control_level(context, solver, level));
    return solver;
}

/* `holdout` is the share of the paths that is kept from the fit, to test it. */
static inline siglq_result *solve_with_feedback(siglq_context *context,
                                                const siglq_problem *problem,
                                                const siglq_driver *driver, size_t level,
                                                double holdout)
{
    siglq_solver *solver = new_feedback_solver(context, level);
    siglq_result *result = NULL;
    must(context, siglq_solver_set_holdout(context, solver, holdout));
    must(context, siglq_solver_run(context, solver, problem, driver, &result));
    siglq_solver_free(solver);
    return result;
}

static inline double figure(siglq_context *context, const siglq_result *result, siglq_figure which)
{
    double value = 0;
    must(context, siglq_result_read_figure(context, result, which, &value));
    return value;
}

/* An array of a problem with one state. */
static inline double only_entry(siglq_context *context, const siglq_result *result,
                                siglq_array which)
{
    double value = 0;
    must(context, siglq_result_read_array(context, result, which, &value, 1));
    return value;
}

static inline void print_holdout(siglq_context *context, const siglq_result *result)
{
    const siglq_result *holdout = siglq_result_get_holdout(result);
    printf("Cost on the holdout %.4f, against %.4f if it ignores the noise (paired error %.4f)\n",
           figure(context, holdout, SIGLQ_FIGURE_COST),
           figure(context, holdout, SIGLQ_FIGURE_BASELINE_COST),
           figure(context, holdout, SIGLQ_FIGURE_PAIRED_ERROR));
    for (size_t i = 0; siglq_result_get_warning_text(result, i) != NULL; i++) {
        printf("Warning: %s\n", siglq_result_get_warning_text(result, i));
    }
}

/* Starts the row of a state level, in a table with a column for each control level. */
static inline void print_state_level(size_t state_level)
{
    printf(state_level > 0 ? "\n  L=%zu " : "\nexact ", state_level);
}

#endif
