/* Cholesky's method in its outer-product form, which shows where a matrix stops being definite.
 * With pivoting it is stable on a semidefinite one (Higham 1990, "Analysis of the Cholesky
 * decomposition of a semi-definite matrix"). */
#include "problem/root.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "core/blas.h"
#include "core/check.h"
#include "problem/model.h"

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

bool slq_factor_semidefinite(size_t order, const double *sizes, double *matrix)
{
    bool definite = true;
    for (size_t k = 0; k < order; k++) {
        double *row = matrix + k * order;
        double size = fmax(fabs(row[k]), sizes[k]);
        for (size_t i = 0; i < k; i++) {
            const double *above = matrix + i * order;
            const double multiple = above[k] / above[i];
            size += multiple * multiple * sizes[i];
            slq_add_scaled(order - k, -above[k], above + k, row + k);
        }
        if (row[k] <= FLAT * size) {
            const double pivot = row[k] >= -INDEFINITE * size ? HUGE_VAL : -HUGE_VAL;
            memset(row + k, 0, (order - k) * sizeof *row);
            row[k] = pivot;
            definite = false;
        } else {
            slq_scale(order - k, 1 / sqrt(row[k]), row + k);
        }
    }
    return definite;
}

/* SIGLQ_INVALID_ARGUMENT unless a cost's matrix is semidefinite in X and u. It is overwritten. */
static siglq_status check_form(siglq_context *context, const slq_model *model, double *form)
{
    for (size_t i = 0; i < model->width; i++) {
        form[i * model->width + model->states] = 0;
        form[model->states * model->width + i] = 0;
    }
    SLQ_ARENA(arena);
    double *root = NULL;
    size_t rank = 0;
    return slq_square_root(context, &arena, "the cost", model->width, form, &root, &rank);
}

/* The same of every term of the cost. If they all pass, only rounding can make it curve downward.
 */
static siglq_status check_convex(siglq_context *context, const siglq_problem *problem)
{
    double end = problem->horizon;
    while (end > 0) {
        SLQ_ARENA(arena);
        siglq_problem piece;
        slq_model model;
        end = slq_problem_piece(problem, end, &piece);
        SLQ_TRY(slq_model_create(context, &arena, &piece, piece.calculus, 1, &model));
        SLQ_TRY(check_form(context, &model, model.terminal));
        for (size_t power = 0; power < model.running.terms; power++) {
            SLQ_TRY(check_form(context, &model, slq_term_of(model.running, power)));
        }
    }
    return SIGLQ_OK;
}

#define FLAT_ADVICE "charge for its square (B) or for its risk (V, E or A), or give it two limits"

siglq_status slq_refuse_if_flat(siglq_context *context, const siglq_problem *problem)
{
    const siglq_status convex = check_convex(context, problem);
    if (convex == SIGLQ_OK) {
        return SLQ_INVALID(
            context, "beyond rounding, the cost has no curvature in some control: " FLAT_ADVICE);
    }
    return convex == SIGLQ_INVALID_ARGUMENT ? SIGLQ_OK : convex;
}

siglq_status slq_refuse_curvature(siglq_context *context, const siglq_problem *problem, double time,
                                  const double *factor)
{
    const size_t order = problem->controls;
    size_t k = 0;
    while (!isinf(factor[k * order + k])) {
        k++;
    }
    bool coupled = false;
    for (size_t i = 0; i < k; i++) {
        coupled |= factor[i * order + k] != 0;
    }
    const bool flat = factor[k * order + k] > 0;
    if (!flat) {
        SLQ_TRY(slq_refuse_if_flat(context, problem));
    }
    char label[SLQ_LABEL_SIZE];
    char when[64] = "";
    if (!isnan(time)) {
        snprintf(when, sizeof when, " on the step from t = %.6g", time);
    }
    return SLQ_FAIL(context, flat ? SIGLQ_INVALID_ARGUMENT : SIGLQ_NON_CONVEX,
                    "the cost %s in %s%s%s: %s", flat ? "has no curvature" : "is not convex",
                    slq_problem_label(problem, problem->states + k, label),
                    coupled ? ", with the controls before it," : "", when,
                    flat ? FLAT_ADVICE
                         : "the terms in the states (A, E or F) gain more from a large control "
                           "than its square (B) costs");
}

siglq_status slq_factor_curvature(siglq_context *context, const siglq_problem *problem, double time,
                                  double *curvature)
{
    const size_t order = problem->controls;
    SLQ_ARENA(arena);
    double *sizes = SLQ_NEW(&arena, order, double);
    SLQ_TRY(slq_arena_check(context, &arena));
    for (size_t k = 0; k < order; k++) {
        sizes[k] = fabs(curvature[k * order + k]);
    }
    if (!slq_factor_semidefinite(order, sizes, curvature)) {
        return slq_refuse_curvature(context, problem, time, curvature);
    }
    return SIGLQ_OK;
}
