/* Slow answers that share no code, and no method, with the library. */
#ifndef ORACLE_H
#define ORACLE_H

#include "fixtures.h"

/* The signature of a path by Chen's product of exponentials, in long double. `times` may be NULL.
 */
double *oracle_signature(size_t channels, size_t level, size_t points, const double *times,
                         const double *values);

/* The largest difference on any level, relative to the largest entry of `expected` there. */
double level_error(size_t letters, size_t level, const double *actual, const double *expected);

/* A coefficient at time t. */
void oracle_coefficient(const recipe *self, siglq_coefficient coefficient, double t,
                        double *values);

/* The cost of a control held between the samples of one path, up to time `until`, by GSL's
 * Runge-Kutta stepper. The terminal cost counts only at the horizon. `z` receives X and u there. */
double oracle_held(const recipe *self, const siglq_control *control, const path_set *paths,
                   size_t index, double until, double *z);

/* The Riccati equation from the horizon back to `time`, by the same stepper. Returns the value at
 * x0, and writes the feedback: a row (gain, offset) for each control. One or two controls only. */
double oracle_riccati(const recipe *self, double time, double *feedback);

#endif
