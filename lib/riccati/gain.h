/* The gain of a control: the best feedback under Brownian noise that is held over each step. */
#ifndef SLQ_RICCATI_GAIN_H
#define SLQ_RICCATI_GAIN_H

#include "problem/problem.h"

/* What slq_gain_compute() needs, its output aside. */
double slq_gain_bytes(const siglq_problem *problem, size_t steps);

/* Writes the gains, steps x K x (N + 1), for standard Brownian noise, ignoring any payoff, limits
 * and constraints. `cost`, unless NULL, receives their exact cost, if the problem has no V. */
siglq_status slq_gain_compute(siglq_context *context, const siglq_problem *problem, size_t steps,
                              double *gains, double *cost);

#endif
