/* Runs controls on every path of a sampled driver. The arguments have been checked against each
 * other. */
#ifndef SLQ_EVALUATE_BACKTEST_H
#define SLQ_EVALUATE_BACKTEST_H

#include "driver/ranks.h"
#include "evaluate/result.h"

double slq_backtest_bytes(const siglq_problem *problem, const siglq_driver *driver, double features,
                          bool traced);

/* The arrays of siglq_control_simulate_paths(). */
typedef struct slq_trajectories {
    double *states;
    double *controls;
    size_t capacity;
    size_t *points;
} slq_trajectories;

/* What to run, and where to write what it gives for each path. The pointers after the first control
 * may be NULL. */
typedef struct slq_comparison {
    const siglq_problem *problem;
    const siglq_driver *driver;
    const siglq_control *controls[2]; /* the control, and its baseline */
    double *path_costs[2];
    const slq_trajectories *trajectories; /* without a baseline */
    const double *opening; /* likewise: the state from which the first window carries on */
    slq_ranks ranks;
} slq_comparison;

/* Sets every figure of a backtest in `result`, whose arrays `arena` owns. `listener` gets the
 * warnings: it is that result, or the solve whose holdout that is. */
siglq_status slq_backtest_whole(siglq_context *context, slq_arena *arena,
                                const slq_comparison *comparison, siglq_result *result,
                                siglq_result *listener);

/* The objective of the control alone, which is infinite if it overflows. It is a small part of a
 * fit, and reports no progress of its own. */
siglq_status slq_backtest_objective(siglq_context *context, const slq_comparison *comparison,
                                    double *objective);

/* Adds to the result of a solve what only its paths tell: the cost unless it is known, what the
 * limits did, and the risk of a hedge. `broken` tells whether some limit was not met. */
siglq_status slq_backtest_fitted(siglq_context *context, slq_arena *arena,
                                 const slq_comparison *comparison, siglq_result *result,
                                 bool *broken);

#endif
