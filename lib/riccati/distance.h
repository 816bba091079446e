/* The distance of a signature control from the optimal one, under Brownian noise. */
#ifndef SLQ_RICCATI_DISTANCE_H
#define SLQ_RICCATI_DISTANCE_H

#include "problem/problem.h"

double slq_distance_bytes(const siglq_problem *problem, size_t level);

/* The root of E integral |u - u*|^2 dt. */
siglq_status slq_distance(siglq_context *context, const siglq_problem *problem, size_t level,
                          const double *theta, double *distance);

#endif
