/* What the contests share. */
#include "contest.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

siglq_solver *new_feedback_solver(siglq_context *context)
{
    siglq_solver *solver = NULL;
    require(context, siglq_solver_create(context, &solver));
    require(context, siglq_solver_set_feedback(context, solver, 1));
    return solver;
}

static void run(siglq_context *context, const siglq_control *control, const siglq_problem *problem,
                const siglq_driver *driver, entry *ours)
{
    const size_t paths = siglq_driver_get_paths(driver);
    const size_t samples = siglq_driver_get_max_points(driver);
    double *states = allocate(paths * samples * siglq_problem_get_states(problem), sizeof *states);
    size_t *points = allocate(paths, sizeof *points);
    siglq_result *backtest = NULL;
    ours->controls = allocate(paths * samples, sizeof(double));
    require(context,
            siglq_control_simulate_paths(context, control, problem, driver, 0, paths, states,
                                         ours->controls, samples, points, &backtest));
    require(context, siglq_result_read_figure(context, backtest, SIGLQ_FIGURE_COST, &ours->cost));
    for (size_t path = 1; path < paths; path++) { /* the last sample starts no step */
        memmove(ours->controls + path * (samples - 1), ours->controls + path * samples,
                (samples - 1) * sizeof(double));
    }
    siglq_result_free(backtest);
    free(states);
    free(points);
}

entry fit_and_run(siglq_context *context, const siglq_solver *solver, const siglq_problem *problem,
                  const siglq_driver *fitted, const siglq_driver *tested)
{
    siglq_result *result = NULL;
    const clock_t start = clock();
    require(context, siglq_solver_run(context, solver, problem, fitted, &result));
    entry ours = {.seconds = (double)(clock() - start) / CLOCKS_PER_SEC,
                  .level = siglq_control_get_level(siglq_result_get_control(result))};
    run(context, siglq_result_get_control(result), problem, tested, &ours);
    siglq_result_free(result);
    return ours;
}

void require_same_cost(const entry *ours, double cost)
{
    if (!(fabs(ours->cost - cost) <= 1e-9 * fabs(cost))) {
        fprintf(stderr,
                "benchmark failed: the library's cost is %.15g, but the ledger's is %.15g\n",
                ours->cost, cost);
        exit(1);
    }
}

double paired_error(size_t count, const double *a, const double *b)
{
    const double variance = gsl_stats_variance(a, 1, count) + gsl_stats_variance(b, 1, count) -
                            2 * gsl_stats_covariance(a, 1, b, 1, count);
    return sqrt(fmax(variance, 0) / (double)count);
}
