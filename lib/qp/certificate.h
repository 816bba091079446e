/* Checks each kind of answer against the program as it was posed. Only the lower half of H is
 * read, and of the factor only what it takes as flat. */
#ifndef SLQ_QP_CERTIFICATE_H
#define SLQ_QP_CERTIFICATE_H

#include "qp/factor.h"

/* Fills in all but the rank and the missed gain. In `units` the unknowns are of like size. */
siglq_status slq_kkt_residuals(siglq_context *context, const slq_program *program,
                               const slq_factor *factor, const double *units, const double *x,
                               const double *multipliers, slq_evidence *evidence);

/* Whether x meets each bound to a few digits of the bound itself, or to the rounding of g. Far from
 * the origin, a small residual does not imply that. `scales` puts H on a unit diagonal. */
bool slq_meets_bounds(const slq_program *program, const double *scales, const double *x);

/* SIGLQ_INFEASIBLE if the constraints, added up with these weights, cancel in every unknown and
 * demand 0 <= a number that is negative beyond the rounding of the bounds. A positive weight takes
 * the upper bound. */
siglq_status slq_check_contradiction(siglq_context *context, const slq_program *program,
                                     const double *units, const double *weights);

/* SIGLQ_UNBOUNDED if x is feasible and the ray from it meets no bound, descends, and has no more
 * curvature than `flatness` on a unit diagonal. */
siglq_status slq_check_ray(siglq_context *context, const slq_program *program, double flatness,
                           const double *units, const double *x, const double *ray);

#endif
