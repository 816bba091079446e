/* Solves a convex quadratic program whose arrays belong to the caller. */
#ifndef SLQ_QP_PROGRAM_H
#define SLQ_QP_PROGRAM_H

#include "core/context.h"

/* Minimise x'Hx / 2 + g'x subject to lower <= rows (x, 1) <= upper. */
typedef struct slq_program {
    size_t unknowns;
    size_t constraints;
    double *hessian; /* symmetric; its diagonal is not read. A solve borrows its upper half. */
    const double *diagonal; /* of H */
    const double *gradient;
    const double *rows; /* constraints x (unknowns + 1) */
    const double *lower;
    const double *upper;
    double magnitude; /* of any constant left out of the objective, against which g is rounded */
} slq_program;

typedef struct slq_evidence {
    double objective;
    size_t rank;
    double dual_residual;
    double primal_residual;
    double complementarity;
    double steepest;    /* the largest slope that is left, on a unit diagonal */
    double missed_gain; /* at least what that slope is worth along a direction taken as flat */
    double error; /* the largest residual, but for slopes that a nearly flat direction explains */
} slq_evidence;

static inline const double *slq_program_row(const slq_program *program, size_t constraint)
{
    return program->rows + constraint * (program->unknowns + 1);
}

/* Beside the program's own arrays. A solve that turns out to need the simplex method takes room for
 * a second H, and checks that against the limit itself. */
double slq_program_bytes(double unknowns, double constraints);

siglq_status slq_program_solve(siglq_context *context, const slq_program *program, double *x,
                               double *multipliers, slq_evidence *evidence);

#endif
