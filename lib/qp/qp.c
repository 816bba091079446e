/* The public program: a handle that owns its arrays and the evidence of its last solve. */
#include <siglq/qp.h>

#include <float.h>
#include <math.h>
#include <string.h>

#include "core/arena.h"
#include "core/blas.h"
#include "core/check.h"
#include "core/limit.h"
#include "qp/program.h"

/* The arrays that grow with the constraints. */
typedef struct constraints {
    slq_arena arena;
    size_t capacity;
    double *rows;
    double *lower;
    double *upper;
    double *multipliers;
} constraints;

struct siglq_qp {
    slq_arena arena;
    size_t unknowns;
    double *hessian;
    double *diagonal;
    double *gradient;
    size_t count;
    constraints added;
    bool solved;
    slq_evidence evidence;
};

/* A diagonal entry that is negative by no more than the rounding of the largest is zero. */
static void copy_diagonal(size_t order, const double *matrix, double *diagonal)
{
    double largest = 0;
    for (size_t i = 0; i < order; i++) {
        largest = fmax(largest, matrix[i * order + i]);
    }
    for (size_t i = 0; i < order; i++) {
        const double entry = matrix[i * order + i];
        diagonal[i] = entry < 0 && -entry <= 8 * DBL_EPSILON * largest ? 0 : entry;
    }
}

siglq_status siglq_qp_create(siglq_context *context, size_t unknowns, const double *hessian,
                             size_t hessian_length, const double *gradient, size_t gradient_length,
                             siglq_qp **qp)
{
    SLQ_ENTER();
    SLQ_CLEAR_OUTPUT(qp);
    SLQ_NOT_NULL(context);
    SLQ_TRY(slq_check_range(context, "unknowns", unknowns, 1, SIZE_MAX));
    SLQ_TRY(slq_check_memory(context, "the program",
                             sizeof(double) * (double)unknowns * ((double)unknowns + 2)));
    SLQ_TRY(slq_check_array(context, "hessian", hessian, hessian_length, unknowns, unknowns));
    SLQ_TRY(slq_check_array(context, "gradient", gradient, gradient_length, unknowns, 1));
    SLQ_TRY(slq_check_symmetric(context, "hessian", hessian, unknowns));

    SLQ_ARENA(arena);
    siglq_qp made = {.unknowns = unknowns};
    made.hessian = slq_duplicate(&arena, hessian, hessian_length, sizeof *hessian);
    made.gradient = slq_duplicate(&arena, gradient, unknowns, sizeof *gradient);
    made.diagonal = SLQ_NEW(&arena, unknowns, double);
    /* Never NULL, even with no constraints. */
    made.added.rows = made.added.lower = made.added.upper = made.added.multipliers = made.diagonal;
    siglq_qp *self = slq_duplicate(&arena, &made, 1, sizeof made);
    SLQ_TRY(slq_arena_check(context, &arena));
    slq_symmetrise(unknowns, 0.5, self->hessian, unknowns);
    copy_diagonal(unknowns, hessian, self->diagonal);
    slq_arena_move(&self->arena, &arena);
    *qp = self;
    return SIGLQ_OK;
}

void siglq_qp_free(siglq_qp *qp)
{
    if (qp != NULL) {
        slq_arena_free(&qp->added.arena);
        slq_arena_free(&qp->arena);
    }
}

static siglq_status grow(siglq_context *context, siglq_qp *qp)
{
    const size_t width = qp->unknowns + 1;
    constraints larger = {.capacity = 2 * qp->count + 4};
    SLQ_TRY(slq_check_memory(context, "the constraints",
                             sizeof(double) * (double)larger.capacity * (double)(width + 3)));
    SLQ_ARENA(arena);
    larger.rows = SLQ_NEW(&arena, larger.capacity * width, double);
    larger.lower = SLQ_NEW(&arena, larger.capacity, double);
    larger.upper = SLQ_NEW(&arena, larger.capacity, double);
    larger.multipliers = SLQ_NEW(&arena, larger.capacity, double);
    SLQ_TRY(slq_arena_check(context, &arena));
    memcpy(larger.rows, qp->added.rows, qp->count * width * sizeof(double));
    memcpy(larger.lower, qp->added.lower, qp->count * sizeof(double));
    memcpy(larger.upper, qp->added.upper, qp->count * sizeof(double));
    slq_arena_move(&larger.arena, &arena);
    slq_arena_free(&qp->added.arena);
    qp->added = larger;
    return SIGLQ_OK;
}

siglq_status siglq_qp_add_constraint(siglq_context *context, siglq_qp *qp, const double *row,
                                     size_t length, double lower, double upper)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, qp);
    SLQ_TRY(slq_check_array(context, "row", row, length, qp->unknowns, 1));
    SLQ_TRY(slq_check_bounds(context, lower, upper));
    if (qp->count == qp->added.capacity) {
        SLQ_TRY(grow(context, qp));
    }
    memcpy(qp->added.rows + qp->count * (length + 1), row, length * sizeof *row);
    qp->added.lower[qp->count] = lower;
    qp->added.upper[qp->count++] = upper;
    qp->solved = false;
    return SIGLQ_OK;
}

siglq_status siglq_qp_solve(siglq_context *context, siglq_qp *qp, double *x, size_t length)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, qp, x);
    SLQ_TRY(slq_check_shape(context, "x", length, qp->unknowns, 1));
    SLQ_TRY(slq_check_memory(context, "the solve",
                             slq_program_bytes((double)length, (double)qp->count)));
    SLQ_TRY(slq_blas_prepare(context));
    SLQ_ARENA(arena);
    double *multipliers = SLQ_NEW(&arena, qp->count, double);
    SLQ_TRY(slq_arena_check(context, &arena));

    const slq_program program = {qp->unknowns,    qp->count,       qp->hessian,
                                 qp->diagonal,    qp->gradient,    qp->added.rows,
                                 qp->added.lower, qp->added.upper, 0};
    slq_evidence evidence;
    SLQ_TRY(slq_program_solve(context, &program, x, multipliers, &evidence));
    memcpy(qp->added.multipliers, multipliers, qp->count * sizeof *multipliers);
    qp->evidence = evidence;
    qp->solved = true;
    return SIGLQ_OK;
}

static siglq_status check_solved(siglq_context *context, const siglq_qp *qp)
{
    return qp->solved ? SIGLQ_OK
                      : SLQ_FAIL(context, SIGLQ_UNAVAILABLE, "the program has not been solved");
}

siglq_status siglq_qp_read_figure(siglq_context *context, const siglq_qp *qp,
                                  siglq_qp_figure figure, double *value)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, qp, value);
    SLQ_TRY(slq_check_range(context, "figure", figure, 0, SIGLQ_QP_COMPLEMENTARITY));
    SLQ_TRY(check_solved(context, qp));
    const double figures[] = {[SIGLQ_QP_OBJECTIVE] = qp->evidence.objective,
                              [SIGLQ_QP_RANK] = (double)qp->evidence.rank,
                              [SIGLQ_QP_DUAL_RESIDUAL] = qp->evidence.dual_residual,
                              [SIGLQ_QP_PRIMAL_RESIDUAL] = qp->evidence.primal_residual,
                              [SIGLQ_QP_COMPLEMENTARITY] = qp->evidence.complementarity};
    *value = figures[figure];
    return SIGLQ_OK;
}

siglq_status siglq_qp_read_multipliers(siglq_context *context, const siglq_qp *qp,
                                       double *multipliers, size_t length)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, qp);
    SLQ_TRY(slq_check_shape(context, "multipliers", length, qp->count, 1));
    SLQ_TRY(check_solved(context, qp));
    if (length > 0) {
        SLQ_NOT_NULL(multipliers);
        memcpy(multipliers, qp->added.multipliers, length * sizeof *multipliers);
    }
    return SIGLQ_OK;
}
