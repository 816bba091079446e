/* Cholesky's method in its outer-product form, which shows where a matrix stops being definite.
 * With pivoting it is stable on a semidefinite one (Higham 1990, "Analysis of the Cholesky
 * decomposition of a semi-definite matrix"). */
#include "problem/root.h"

#include <math.h>
#include <stdio.h>

#include "core/blas.h"
#include "core/check.h"

/* Both are relative to the diagonal. */
static const double FLAT = 1e-14;
static const double INDEFINITE = 1e-10;

/* The index with the largest share of its diagonal entry left, or `order` if none has any. */
static size_t find_pivot(size_t order, const double *matrix, const double *rest)
{
    size_t pivot = order;
    double largest = FLAT;
    for (size_t i = 0; i < order; i++) {
        const double whole = matrix[i * order + i];
        if (whole > 0 && rest[i * order + i] > largest * whole) {
            largest = rest[i * order + i] / whole;
            pivot = i;
        }
    }
    return pivot;
}

siglq_status slq_square_root(siglq_context *context, slq_arena *arena, const char *name,
                             size_t order, const double *matrix, double **root, size_t *rank)
{
    SLQ_ARENA(scratch);
    double *rest = slq_duplicate(&scratch, matrix, order * order, sizeof *rest);
    *root = SLQ_NEW(arena, order * order, double);
    SLQ_TRY(slq_arena_check(context, &scratch));
    SLQ_TRY(slq_arena_check(context, arena));
    size_t pivot = 0;
    for (*rank = 0; *rank < order && (pivot = find_pivot(order, matrix, rest)) < order; ++*rank) {
        double *row = *root + *rank * order;
        slq_add_scaled(order, 1 / sqrt(rest[pivot * order + pivot]), rest + pivot * order, row);
        for (size_t i = 0; i < order; i++) {
            slq_add_scaled(order, -row[i], row, rest + i * order);
        }
    }
    for (size_t i = 0; i < order; i++) {
        for (size_t j = 0; j <= i; j++) {
            const double size = sqrt(matrix[i * order + i]) * sqrt(matrix[j * order + j]);
            if (!(fabs(rest[i * order + j]) <= INDEFINITE * size)) {
                return SLQ_INVALID(context, "%s is not positive semidefinite: see its row %zu",
                                   name, i);
            }
        }
    }
    return SIGLQ_OK;
}

siglq_status slq_factor_curvature(siglq_context *context, const siglq_problem *problem, double time,
                                  double *curvature)
{
    const size_t order = problem->controls;
    for (size_t k = 0; k < order; k++) {
        double *row = curvature + k * order;
        const double size = fabs(row[k]);
        for (size_t i = 0; i < k; i++) {
            slq_add_scaled(order - k, -curvature[i * order + k], curvature + i * order + k,
                           row + k);
        }
        if (row[k] <= FLAT * size) {
            const bool flat = row[k] >= -INDEFINITE * size;
            char label[SLQ_LABEL_SIZE];
            char when[64] = "";
            if (!isnan(time)) {
                snprintf(when, sizeof when, " on the step from t = %.6g", time);
            }
            return SLQ_FAIL(
                context, flat ? SIGLQ_INVALID_ARGUMENT : SIGLQ_NON_CONVEX,
                "the cost %s in %s%s%s: %s", flat ? "has no curvature" : "is not convex",
                slq_problem_label(problem, problem->states + k, label),
                k > 0 && size > 0 ? ", with the controls before it," : "", when,
                flat ? "charge for it in B, or for its risk in V, E or A"
                     : "A, E or F gains more from a large control than B charges for it");
        }
        slq_scale(order - k, 1 / sqrt(row[k]), row + k);
    }
    return SIGLQ_OK;
}
