/* The gain of a control: the best feedback under Brownian noise that is held over each step. */
#ifndef SLQ_RICCATI_GAIN_H
#define SLQ_RICCATI_GAIN_H

#include "problem/problem.h"

/* What finding a gain needs, its output aside. */
double slq_gain_bytes(const siglq_problem *problem, size_t steps);

/* weight (z[entry] - centre)^2, for a state at one sample, or for a control on the step that starts
 * then. */
typedef struct slq_penalty {
    size_t sample;
    size_t entry;
    double weight;
    double centre;
} slq_penalty;

typedef struct slq_gain_task {
    const siglq_problem *problem; /* with its settlement and its carry; spreads play no part */
    size_t steps;
    size_t penalty_count;
    const slq_penalty *penalties; /* added to its cost, and sorted by their samples */
    /* Where Omega is not positive definite, do not fail, but give no gain to a control that adds no
     * curvature to those before it. */
    bool lenient;

    double *gains;      /* steps x K x (N + 1) */
    double *curvatures; /* NULL, or steps x K: the diagonal of each Omega */
    double *values;     /* NULL, or (steps + 1) x (N + 1) x (N + 1): P at each sample */
    double *cost;       /* NULL, or their exact cost from x0, for a problem without V */
    bool regular;       /* every Omega was positive definite */
} slq_gain_task;

/* The gain for standard Brownian noise, ignoring any payoff, limits and constraints. */
siglq_status slq_gain_solve(siglq_context *context, slq_gain_task *task);

#endif
