/* Dense convex quadratic programs:
 *
 *     minimise x'Hx / 2 + g'x   subject to   lower_i <= a_i'x <= upper_i.
 *
 * H is scaled to a unit diagonal and factorised by a pivoted Cholesky, so it may be singular and
 * badly scaled. Where the minimiser is not unique, one of them is returned. At the solution
 * Hx + g + sum_i y_i a_i = 0, so a multiplier y_i is positive at an upper bound and negative at a
 * lower one. The rules at the top of core.h apply. */
#ifndef SIGLQ_QP_H
#define SIGLQ_QP_H

#include <siglq/core.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A program, and the evidence of its last solve. */
typedef struct siglq_qp siglq_qp;

/* The evidence. Each residual is relative to the size of the terms that it is made of, so it does
 * not depend on units, and is near 1e-16 for a perfect solve. */
typedef enum siglq_qp_figure {
    SIGLQ_QP_OBJECTIVE = 0,       /* x'Hx / 2 + g'x */
    SIGLQ_QP_RANK = 1,            /* the numerical rank of H */
    SIGLQ_QP_DUAL_RESIDUAL = 2,   /* how far Hx + g + A'y is from zero */
    SIGLQ_QP_PRIMAL_RESIDUAL = 3, /* the largest violation of a constraint */
    SIGLQ_QP_COMPLEMENTARITY = 4  /* the largest slack of a constraint that has a multiplier */
} siglq_qp_figure;

/* Makes a program without constraints in `unknowns` variables. `hessian` is unknowns x unknowns and
 * symmetric to 1e-10 of its largest entry; `gradient` has `unknowns` entries. */
SIGLQ_API siglq_status siglq_qp_create(siglq_context *context, size_t unknowns,
                                       const double *hessian, size_t hessian_length,
                                       const double *gradient, size_t gradient_length,
                                       siglq_qp **qp);

/* Frees a program. */
SIGLQ_API void siglq_qp_free(siglq_qp *qp);

/* Adds lower <= row'x <= upper, and forgets the last solve. `length` is the number of unknowns.
 * A missing bound is -INFINITY or INFINITY, and lower == upper is an equality. */
SIGLQ_API siglq_status siglq_qp_add_constraint(siglq_context *context, siglq_qp *qp,
                                               const double *row, size_t length, double lower,
                                               double upper);

/* Solves the program and writes the minimiser; `length` is the number of unknowns.
 * SIGLQ_NON_CONVEX: H has a direction of negative curvature, beyond rounding.
 * SIGLQ_UNBOUNDED: the objective falls for ever along a feasible direction where H is flat.
 * SIGLQ_INFEASIBLE: no x meets the constraints.
 * SIGLQ_NUMERICAL_ERROR: a result overflows, or rounding leaves no answer that passes its check.
 * The direction, or the contradiction among the constraints, is checked against the given data,
 * to these tolerances:
 * - Constraints that cancel to 1e-11 of their terms count as dependent. Their bounds must then
 *   disagree by 1e-9 of their size to be infeasible.
 * - Where H is singular but its diagonal is not zero, a slope below about 1e-6 of the gradient
 *   counts as rounding, and not as unbounded. Both are measured on a unit diagonal.
 * - If H curves 1e10 times less in one direction than in another, rounding can hide a flat
 *   direction. An unbounded program may then return a very large x. */
SIGLQ_API siglq_status siglq_qp_solve(siglq_context *context, siglq_qp *qp, double *x,
                                      size_t length);

/* Reads one figure of the last solve. SIGLQ_UNAVAILABLE: no solve has succeeded. */
SIGLQ_API siglq_status siglq_qp_read_figure(siglq_context *context, const siglq_qp *qp,
                                            siglq_qp_figure figure, double *value);

/* Reads the multipliers of the last solve, one for each constraint in the order of adding.
 * SIGLQ_UNAVAILABLE: no solve has succeeded. */
SIGLQ_API siglq_status siglq_qp_read_multipliers(siglq_context *context, const siglq_qp *qp,
                                                 double *multipliers, size_t length);

#ifdef __cplusplus
}
#endif

#endif
