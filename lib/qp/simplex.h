/* Solves any convex program, however singular or degenerate. */
#ifndef SLQ_QP_SIMPLEX_H
#define SLQ_QP_SIMPLEX_H

#include "qp/factor.h"

/* Writes the best point and multipliers that it finds, for the caller to judge by their residuals,
 * and the `units` of the unknowns in which the program is balanced. SIGLQ_INFEASIBLE and
 * SIGLQ_UNBOUNDED come with a certificate that has been checked. */
siglq_status slq_simplex_solve(siglq_context *context, const slq_program *program,
                               const slq_factor *factor, double *x, double *multipliers,
                               double *units);

#endif
