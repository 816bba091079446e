/* From a quadratic to its minimiser. J = 2 (theta' H theta / 2 + gamma' theta) + c, so the
 * program's minimum and multipliers are doubled. */
#include "fit/minimise.h"

#include <math.h>

#include "core/blas.h"
#include "core/check.h"
#include "qp/program.h"
#include "words/words.h"

slq_minimum slq_minimum_create(slq_arena *arena, const siglq_quadratic *quadratic)
{
    slq_minimum minimum = {.theta = SLQ_NEW(arena, quadratic->unknowns, double)};
    minimum.multipliers = SLQ_NEW(arena, quadratic->constraints, double);
    return minimum;
}

/* The unknown of control k and the word of `length` time letters, for index k (level + 1) + length.
 */
static size_t time_unknown(const siglq_problem *problem, const siglq_quadratic *quadratic,
                           size_t index)
{
    const size_t count = quadratic->control_level + 1;
    return index / count * quadratic->words + slq_level_start(problem->noises + 1, index % count);
}

static size_t time_unknowns(const siglq_problem *problem, const siglq_quadratic *quadratic)
{
    return problem->controls * (quadratic->control_level + 1);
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
        return SLQ_FAIL(context, status,
                        "%s is not convex in the control, %s: "
                        "A, E or F gains more from a large control than B charges for it",
                        quadratic->truncated ? "the truncated objective" : "the cost",
                        program.constraints > 0 ? "and must be so even under constraints"
                                                : "so it is unbounded below");
    }
    if (status == SIGLQ_INFEASIBLE) {
        return SLQ_FAIL(context, status, "%s, for any control of level %zu", context->message,
                        quadratic->control_level);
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
        diagonal[i] = (1 + ridge) * matrix[i * n + i];
    }
    for (size_t index = 0; index < time_unknowns(problem, quadratic); index++) {
        const size_t i = time_unknown(problem, quadratic, index);
        diagonal[i] = matrix[i * n + i];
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

siglq_status slq_minimise_baseline(siglq_context *context, const siglq_problem *problem,
                                   const siglq_quadratic *quadratic, double *theta)
{
    const size_t n = quadratic->unknowns;
    const size_t count = time_unknowns(problem, quadratic);
    SLQ_ARENA(arena);
    double *matrix = SLQ_NEW(&arena, count * count, double);
    double *diagonal = SLQ_NEW(&arena, count, double);
    double *vector = SLQ_NEW(&arena, count, double);
    double *rows = SLQ_NEW(&arena, quadratic->constraints * (count + 1), double);
    double *x = SLQ_NEW(&arena, count, double);
    double *multipliers = SLQ_NEW(&arena, quadratic->constraints, double);
    SLQ_TRY(slq_arena_check(context, &arena));

    for (size_t i = 0; i < count; i++) {
        const size_t unknown = time_unknown(problem, quadratic, i);
        for (size_t j = 0; j < count; j++) {
            matrix[i * count + j] =
                quadratic->matrix[unknown * n + time_unknown(problem, quadratic, j)];
        }
        diagonal[i] = matrix[i * count + i];
        vector[i] = quadratic->vector[unknown];
    }
    for (size_t c = 0; c < quadratic->constraints; c++) {
        for (size_t i = 0; i <= count; i++) { /* the unknown after the last is the constant */
            rows[c * (count + 1) + i] =
                quadratic->rows[c * (n + 1) + time_unknown(problem, quadratic, i)];
        }
    }
    const slq_program program = {.unknowns = count,
                                 .hessian = matrix,
                                 .diagonal = diagonal,
                                 .gradient = vector,
                                 .rows = rows};
    SLQ_TRY(
        solve(context, problem, quadratic, program, x, multipliers, &(slq_evidence){.rank = 0}));
    for (size_t i = 0; i < count; i++) {
        theta[time_unknown(problem, quadratic, i)] = x[i];
    }
    return SIGLQ_OK;
}
