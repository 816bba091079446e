/* Runs controls on sampled paths. */
#ifndef SLQ_EVALUATE_BACKTEST_H
#define SLQ_EVALUATE_BACKTEST_H

#include "evaluate/result.h"
#include "step/dynamics.h"

double slq_backtest_bytes(const siglq_problem *problem, const siglq_driver *driver, size_t level);

/* Sets the figures of a backtest in `result`, and of a comparison if `baseline` is not NULL.
 * `path_costs` may be NULL. The arguments have been checked against each other. */
siglq_status slq_backtest(siglq_context *context, const siglq_control *control,
                          const siglq_control *baseline, const siglq_problem *problem,
                          const siglq_driver *driver, double *path_costs, siglq_result *result);

/* One thread's workspace. */
typedef struct slq_runner {
    slq_bundle bundle;
    slq_step_map map;
    double *scratch; /* 2 words + 2 width + noises + 1 vectors */
} slq_runner;

typedef struct slq_backtest_kernel {
    size_t lanes;
    /* Writes the cost of each lane of the bundle; and, unless `states` is NULL, lane 0's state and
     * control at each sample. False if a step is too stiff. */
    bool (*run)(const slq_dynamics *dynamics, const siglq_control *control, slq_runner *runner,
                double *costs, double *states, double *controls);
} slq_backtest_kernel;

SLQ_DECLARE_KERNEL(slq_backtest_kernel, slq_backtest_kernel);

#endif
