/* Runs a control along a bundle of paths: what backtests and certificates share with their kernel.
 */
#ifndef SLQ_EVALUATE_RUNNER_H
#define SLQ_EVALUATE_RUNNER_H

#include "control/handle.h"
#include "step/bundle.h"
#include "step/map.h"

/* One thread's workspace. Each array has a vector for each entry. */
typedef struct slq_runner {
    const struct slq_runner_kernel *kernel;
    slq_bundle bundle;
    slq_step_map map;
    double *scratch;
    double *trace; /* NULL, or (steps + 1) x width: z at each sample */

    /* What the last run found. */
    double *z;         /* width: it starts with Y = X(T) - payoff */
    double *cost;      /* without any variance */
    double *saturated; /* the number of steps on which a limit bound */
    double *unmet;     /* and could not be met */
} slq_runner;

typedef struct slq_runner_kernel {
    size_t lanes;
    /* False if a step is too stiff. */
    bool (*run)(const siglq_control *control, slq_runner *runner);
} slq_runner_kernel;

SLQ_DECLARE_KERNEL(slq_runner_kernel, slq_runner_kernel);

/* That a control can run on a problem and a driver, all three of which a user has given. */
siglq_status slq_runner_check(siglq_context *context, const siglq_control *control,
                              const siglq_problem *problem, const siglq_driver *driver);

/* That a control has the problem's sizes and horizon. */
siglq_status slq_control_check(siglq_context *context, const siglq_control *control,
                               const siglq_problem *problem);

double slq_runner_bytes(const siglq_problem *problem, const siglq_driver *driver, double words,
                        bool traced);

/* For controls of up to `words` words, on an even grid of `steps` steps unless that is 0. It
 * reports a lack of memory through the arena. */
slq_runner slq_runner_create(slq_arena *arena, const slq_runner_kernel *kernel,
                             const slq_dynamics *dynamics, const siglq_driver *driver, size_t words,
                             size_t steps, bool traced);

/* Runs a control on the bundle, which holds `group`. */
siglq_status slq_runner_run(siglq_context *context, slq_runner *runner,
                            const siglq_control *control, const slq_group *group);

/* About what one step of that takes. */
double slq_runner_cycles(const slq_dynamics *dynamics, size_t words);

#endif
