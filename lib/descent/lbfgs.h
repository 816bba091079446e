/* A fixed number of steps of L-BFGS, on a function whose unknowns and value are of order 1. */
#ifndef SLQ_DESCENT_LBFGS_H
#define SLQ_DESCENT_LBFGS_H

#include "core/context.h"

enum {
    SLQ_LBFGS_STEPS = 30,
    SLQ_LBFGS_PAIRS = 20,
    SLQ_LBFGS_VECTORS = 2 * SLQ_LBFGS_PAIRS + 4 /* that it allocates */
};

/* Writes the value at x, which may be infinite. If that is at most `bound`, it writes the slope. */
typedef siglq_status slq_smooth_fn(siglq_context *context, void *data, const double *x,
                                   double bound, double *value, double *slope);

/* Moves x downhill, while a step promises more than `negligible`. `residual` receives the largest
 * entry of the slope where it stops. */
siglq_status slq_lbfgs_minimise(siglq_context *context, slq_smooth_fn *function, void *data,
                                size_t unknowns, double negligible, double *x, double *residual);

#endif
