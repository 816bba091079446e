/* From a quadratic to its minimiser. J = 2 (theta' H theta / 2 + gamma' theta) + c, so the
 * program's minimum and multipliers are doubled. */
#include "fit/minimise.h"

#include <math.h>

#include "core/blas.h"
#include "core/check.h"
#include "problem/root.h"
#include "qp/program.h"

slq_minimum slq_minimum_create(slq_arena *arena, const siglq_quadratic *quadratic)
{
    slq_minimum minimum = {.theta = SLQ_NEW(arena, quadratic->unknowns, double)};
    minimum.multipliers = SLQ_NEW(arena, quadratic->constraints, double);
    return minimum;
}

/* Solves a program, given all but the bounds, and words its failures for the user's problem. */
static siglq_status solve(siglq_context *context, const siglq_problem *problem,
                          const siglq_quadratic *quadratic, slq_program program, double *x,
                          double *multipliers, slq_evidence *evidence)
{
    SLQ_ARENA(arena);
    double *lower = SLQ_NEW(&arena, quadratic->constraints, double);
    double *upper = SLQ_NEW(&arena, quadratic->constraints, double);
    SLQ_TRY(slq_arena_check(context, &arena));
    program.lower = lower;
    program.upper = upper;
    program.constraints = quadratic->constraints;
    program.magnitude = fabs(*quadratic->constant);
    for (const slq_constraint *next = problem->constraints; next != NULL; next = next->next) {
        *lower++ = next->lower;
        *upper++ = next->upper;
    }
    const siglq_status status = slq_program_solve(context, &program, x, multipliers, evidence);
    if (status == SIGLQ_NON_CONVEX) {
        SLQ_TRY(quadratic->truncated ? SIGLQ_OK : slq_refuse_if_flat(context, problem));
        return SLQ_FAIL(context, status,
                        "%s is not convex in the control, %s: "
                        "A, E or F gains more from a large control than B charges for it",
                        quadratic->truncated ? "the truncated objective" : "the cost",
                        program.constraints > 0 ? "and must be so even under constraints"
                                                : "so it is unbounded below");
    }
    if (status == SIGLQ_INFEASIBLE) {
        return SLQ_FAIL(context, status, "%s, for any control of level %zu", context->message,
                        quadratic->control.features.level);
    }
    return status;
}

siglq_status slq_minimise(siglq_context *context, const siglq_problem *problem,
                          siglq_quadratic *quadratic, double ridge, slq_minimum *minimum)
{
    const size_t n = quadratic->unknowns;
    double *matrix = quadratic->matrix;
    SLQ_ARENA(arena);
    double *diagonal = SLQ_NEW(&arena, n, double);
    SLQ_TRY(slq_arena_check(context, &arena));
    for (size_t i = 0; i < n; i++) {
        diagonal[i] = matrix[i * n + i] + slq_ridge_weight(quadratic, ridge, i);
    }
    SLQ_TRY(slq_check_result(context, "the ridge", diagonal, n));

    slq_evidence evidence;
    const slq_program program = {.unknowns = n,
                                 .hessian = matrix,
                                 .diagonal = diagonal,
                                 .gradient = quadratic->vector,
                                 .rows = quadratic->rows};
    SLQ_TRY(solve(context, problem, quadratic, program, minimum->theta, minimum->multipliers,
                  &evidence));
    slq_scale(quadratic->constraints, 2, minimum->multipliers);
    double penalty = 0;
    for (size_t i = 0; i < n; i++) {
        const double theta = minimum->theta[i];
        penalty += theta * (diagonal[i] - matrix[i * n + i]) * theta;
    }
    minimum->objective = 2 * evidence.objective + *quadratic->constant;
    minimum->value = minimum->objective - penalty;
    minimum->rounding = slq_quadratic_rounding(quadratic, minimum->theta);
    minimum->missed_gain = 2 * evidence.missed_gain;
    minimum->rank = evidence.rank;
    minimum->residual =
        fmax(evidence.dual_residual, fmax(evidence.primal_residual, evidence.complementarity));
    return slq_check_result(context, "the minimum", &minimum->value, 1);
}
