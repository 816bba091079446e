/* Runs controls on every path of a sampled driver. The arguments have been checked against each
 * other. */
#ifndef SLQ_EVALUATE_BACKTEST_H
#define SLQ_EVALUATE_BACKTEST_H

#include "evaluate/result.h"
#include "problem/problem.h"

double slq_backtest_bytes(const siglq_problem *problem, const siglq_driver *driver, double words);

/* A control and its baseline, which may be NULL, and where each one's costs go unless that is NULL.
 */
typedef struct slq_comparison {
    const siglq_problem *problem;
    const siglq_driver *driver;
    const siglq_control *controls[2];
    double *path_costs[2];
} slq_comparison;

/* Sets every figure of a backtest in `result`, whose arrays `arena` owns. */
siglq_status slq_backtest_whole(siglq_context *context, slq_arena *arena,
                                const slq_comparison *comparison, siglq_result *result);

/* The mean cost alone, in one pass. */
siglq_status slq_backtest_cost(siglq_context *context, const siglq_control *control,
                               const siglq_problem *problem, const siglq_driver *driver,
                               double *cost);

/* Sets the cost and the share of saturated steps in the result of a solve, and warns there of
 * limits that were not met. */
siglq_status slq_backtest_fitted(siglq_context *context, const siglq_problem *problem,
                                 const siglq_driver *driver, siglq_result *result);

/* Compares the control of a solve with its baseline, if it has one, and makes that its holdout,
 * which `arena` owns. */
siglq_status slq_backtest_holdout(siglq_context *context, slq_arena *arena,
                                  const siglq_problem *problem, const siglq_driver *driver,
                                  siglq_result *result);

#endif
