/* Square roots of the small symmetric matrices of a problem. */
#ifndef SLQ_PROBLEM_ROOT_H
#define SLQ_PROBLEM_ROOT_H

#include "problem/problem.h"

/* Finds `rank` rows, which `arena` owns, with matrix = root' root. It refuses the matrix, called
 * `name`, unless it is positive semidefinite. */
siglq_status slq_square_root(siglq_context *context, slq_arena *arena, const char *name,
                             size_t order, const double *matrix, double **root, size_t *rank);

/* Replaces the upper triangle of a cost's curvature in the controls, K x K, by U, with
 * curvature = U'U. If it is not positive definite, the failure names the first control at fault,
 * and `time` unless that is NaN. */
siglq_status slq_factor_curvature(siglq_context *context, const siglq_problem *problem, double time,
                                  double *curvature);

#endif
