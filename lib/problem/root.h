/* Square roots of the small symmetric matrices of a problem. */
#ifndef SLQ_PROBLEM_ROOT_H
#define SLQ_PROBLEM_ROOT_H

#include "problem/problem.h"

/* Finds `rank` rows, which `arena` owns, with matrix = root' root. It refuses the matrix, called
 * `name`, unless it is positive semidefinite. */
siglq_status slq_square_root(siglq_context *context, slq_arena *arena, const char *name,
                             size_t order, const double *matrix, double **root, size_t *rank);

/* Replaces the upper triangle of `matrix` by U, with matrix = U'U, and returns whether it is
 * positive definite. `sizes` has the size of the terms that make up each diagonal entry, which says
 * what is only rounding. A row that adds no curvature to those before it is left out: its pivot is
 * infinite, and negative if it curves downward. slq_solve_factored() gives its unknown 0, and so
 * applies a generalised inverse. */
bool slq_factor_semidefinite(size_t order, const double *sizes, double *matrix);

/* For one who has found a problem's cost to curve downward. If every term of that cost is convex,
 * only rounding does so, and this fails, saying that the cost has no curvature. */
siglq_status slq_refuse_if_flat(siglq_context *context, const siglq_problem *problem);

/* The failure for a factor of a cost's curvature in the controls, K x K, that has left a row
 * out. It names the first control at fault, and `time` unless that is NaN. */
siglq_status slq_refuse_curvature(siglq_context *context, const siglq_problem *problem, double time,
                                  const double *factor);

/* Factors that curvature, or refuses it. */
siglq_status slq_factor_curvature(siglq_context *context, const siglq_problem *problem, double time,
                                  double *curvature);

#endif
