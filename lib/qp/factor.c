/* The scaled, rank-revealing factor of a Hessian. */
#include "qp/factor.h"

#include <float.h>
#include <math.h>

#include "core/blas.h"
#include "core/check.h"
#include "qp/cholesky.h"

/* Negative curvature, on a unit diagonal, that rounding in H and in the factor cannot explain. */
static const double CONCAVE = 1e-9;

static siglq_status not_convex(siglq_context *context, size_t unknown)
{
    return SLQ_FAIL(
        context, SIGLQ_NON_CONVEX,
        "the objective is not convex: it curves downward along a direction that moves unknown %zu",
        unknown);
}

static double scaled_entry(const slq_program *program, const double *scales, size_t i, size_t j)
{
    const double entry = i == j
                             ? program->diagonal[i]
                             : program->hessian[slq_max(i, j) * program->unknowns + slq_min(i, j)];
    return scales[i] * entry * scales[j];
}

/* The factorisation stops when no pivot is left. What remains of H is then zero, to rounding, if H
 * is singular, and has a negative entry or an entry off its diagonal if H is indefinite. */
static siglq_status check_remainder(siglq_context *context, const slq_program *program,
                                    const slq_factor *factor)
{
    const size_t n = factor->order;
    const size_t rank = factor->rank;
    if (rank == n) {
        return SIGLQ_OK;
    }
    for (size_t i = rank; i < n; i++) {
        for (size_t j = i; j < n; j++) {
            factor->upper[i * n + j] =
                scaled_entry(program, factor->scales, factor->pivots[i], factor->pivots[j]);
        }
    }
    slq_subtract_square(n - rank, rank, factor->upper + rank, n, factor->upper + rank * n + rank,
                        n);
    for (size_t i = rank; i < n; i++) {
        for (size_t j = i; j < n; j++) {
            if (!(fabs(factor->upper[i * n + j]) <= CONCAVE)) {
                return not_convex(context, factor->pivots[i]);
            }
        }
    }
    return SIGLQ_OK;
}

siglq_status slq_factor_create(siglq_context *context, slq_arena *arena, const slq_program *program,
                               slq_factor *factor)
{
    const size_t n = program->unknowns;
    *factor = (slq_factor){.order = n, .tolerance = DBL_EPSILON / 2 * (double)slq_max(n, 128)};
    factor->scales = SLQ_NEW(arena, n, double);
    factor->pivots = SLQ_NEW(arena, n, size_t);
    factor->upper = program->hessian;
    factor->diagonal = SLQ_NEW(arena, n, double);
    SLQ_TRY(slq_arena_check(context, arena));

    double largest = 0;
    for (size_t i = 0; i < n; i++) {
        if (program->diagonal[i] < 0) {
            return not_convex(context, i);
        }
        largest = fmax(largest, program->diagonal[i]);
    }
    for (size_t i = 0; i < n; i++) {
        const double curvature = program->diagonal[i] > 0 ? program->diagonal[i] : largest;
        factor->scales[i] = curvature > 0 ? 1 / sqrt(curvature) : 1;
    }
    for (size_t i = 0; i < n; i++) {
        double *row = factor->upper + i * n;
        factor->diagonal[i] = row[i];
        /* Exact ties leave the first pivot to the first unknown. */
        row[i] = program->diagonal[i] > 0;
        for (size_t j = i + 1; j < n; j++) {
            row[j] = factor->scales[i] * row[j] * factor->scales[j];
        }
    }
    siglq_status status = slq_cholesky_pivoted(context, factor);
    status = status == SIGLQ_OK ? check_remainder(context, program, factor) : status;
    if (status != SIGLQ_OK) {
        slq_factor_release(factor);
    }
    return status;
}

void slq_factor_release(const slq_factor *factor)
{
    slq_mirror(factor->order, true, factor->upper);
    for (size_t i = 0; i < factor->order; i++) {
        factor->upper[i * factor->order + i] = factor->diagonal[i];
    }
}

void slq_factor_reduce(const slq_factor *factor, const slq_program *program, double *forms)
{
    const size_t n = factor->order;
    const size_t rank = factor->rank;
    const size_t count = program->constraints + 1;
    for (size_t c = 0; c < count; c++) {
        const double *form = c + 1 < count ? slq_program_row(program, c) : program->gradient;
        for (size_t i = 0; i < n; i++) {
            forms[i * count + c] = factor->scales[factor->pivots[i]] * form[factor->pivots[i]];
        }
    }
    slq_solve_triangle(rank, count, slq_transposed(factor->upper, n), forms, count);
    slq_add_product(n - rank, count, rank, -1, slq_transposed(factor->upper + rank, n),
                    slq_plain(forms, count), forms + rank * count, count);
}

double slq_factor_noise(const slq_factor *factor)
{
    return 10 * sqrt(factor->tolerance);
}

void slq_factor_restore(const slq_factor *factor, double *reduced, double *x)
{
    const size_t n = factor->order;
    for (size_t i = factor->rank; i-- > 0;) {
        const double *row = factor->upper + i * n;
        reduced[i] = (reduced[i] - slq_dot(n - i - 1, row + i + 1, reduced + i + 1)) / row[i];
    }
    for (size_t i = 0; i < n; i++) {
        x[factor->pivots[i]] = factor->scales[factor->pivots[i]] * reduced[i];
    }
}
