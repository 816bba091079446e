/* Turns the state of the simplex method into an answer in the caller's terms. */
#ifndef SLQ_QP_VERDICT_H
#define SLQ_QP_VERDICT_H

#include "qp/descent.h"

/* Writes a vector of variables as unknowns. */
void slq_verdict_write_vector(const slq_descent *self, const double *v, double *unknowns);

/* Writes the point, and the multipliers with which the active rows balance the gradient. Those of
 * the wrong sign are left out, as are those below `share` of the largest. */
void slq_verdict_write_solution(slq_descent *self, double share);

/* SIGLQ_INFEASIBLE if the violated rows, which no edge helps, prove it. */
siglq_status slq_verdict_refute_feasibility(siglq_context *context, slq_descent *self);

/* Whether g falls along a flat direction by more than a curvature that rounding hides can explain.
 * That is a share of the root of x'Hx at the minimum, which both the point and g may overstate. */
bool slq_verdict_falls_clearly(const slq_descent *self);

/* SIGLQ_UNBOUNDED if the direction, which meets no row, proves it. Overwrites the gradient. */
siglq_status slq_verdict_refute_boundedness(siglq_context *context, const slq_descent *self);

#endif
