/* From a quadratic to its minimiser. J = 2 (theta' H theta / 2 + gamma' theta) + c, so the
 * program's minimum and multipliers are doubled. */
#include "fit/minimise.h"

#include <math.h>

#include "core/blas.h"
#include "core/check.h"
#include "problem/root.h"
#include "qp/program.h"

/* Words a failure of the program for the user's problem. */
static siglq_status explain(siglq_context *context, const siglq_problem *problem,
                            const siglq_quadratic *quadratic, siglq_status status)
{
    if (status == SIGLQ_NON_CONVEX) {
        SLQ_TRY(quadratic->truncated ? SIGLQ_OK : slq_refuse_if_flat(context, problem));
        return SLQ_FAIL(context, status,
                        "%s is not convex in the control, %s: "
                        "A, E or F gains more from a large control than B charges for it",
                        quadratic->truncated ? "the truncated objective" : "the cost",
                        quadratic->constraints > 0 ? "and must be so even under constraints"
                                                   : "so it is unbounded below");
    }
    if (status == SIGLQ_INFEASIBLE) {
        return SLQ_FAIL(context, status, "%s, for any control of level %zu", context->message,
                        quadratic->control.features.level);
    }
    return status;
}

siglq_status slq_minimise(siglq_context *context, slq_arena *arena, const siglq_problem *problem,
                          siglq_quadratic *quadratic, double ridge, slq_minimum *minimum)
{
    const size_t n = quadratic->unknowns;
    double *matrix = quadratic->matrix;
    minimum->theta = SLQ_NEW(arena, n, double);
    minimum->multipliers = SLQ_NEW(arena, quadratic->constraints, double);
    double *diagonal = SLQ_NEW(arena, n, double);
    double *lower = SLQ_NEW(arena, quadratic->constraints, double);
    double *upper = SLQ_NEW(arena, quadratic->constraints, double);
    SLQ_TRY(slq_arena_check(context, arena));
    for (size_t i = 0; i < n; i++) {
        const bool time = slq_feature_is_time(&quadratic->control.features, i % quadratic->words);
        diagonal[i] = matrix[i * n + i] + (time ? 0 : ridge * matrix[i * n + i]);
    }
    SLQ_TRY(slq_check_result(context, "the ridge", diagonal, n));
    size_t c = 0;
    for (const slq_constraint *next = problem->constraints; next != NULL; next = next->next, c++) {
        lower[c] = next->lower;
        upper[c] = next->upper;
    }

    slq_evidence evidence;
    const slq_program program = {.unknowns = n,
                                 .constraints = quadratic->constraints,
                                 .hessian = matrix,
                                 .diagonal = diagonal,
                                 .gradient = quadratic->vector,
                                 .rows = quadratic->rows,
                                 .lower = lower,
                                 .upper = upper,
                                 .magnitude = fabs(*quadratic->constant)};
    const siglq_status status =
        slq_program_solve(context, &program, minimum->theta, minimum->multipliers, &evidence);
    SLQ_TRY(explain(context, problem, quadratic, status));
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
