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
    double steepest; /* the largest slope that is left, on a unit diagonal */
    double
        missed_gain; /* at least what that slope is worth, if it is in a direction taken as flat */
} slq_evidence;

/* Beside the program's own arrays. */
double slq_program_bytes(double unknowns, double constraints);

siglq_status slq_program_solve(siglq_context *context, const slq_program *program, double *x,
                               double *multipliers, slq_evidence *evidence);

/* Fills in all but the rank and the missed gain, from the program as it was posed. `scales` puts H
 * on a unit diagonal.
 */
void slq_kkt_residuals(const slq_program *program, const double *scales, const double *x,
                       const double *multipliers, slq_evidence *evidence);

#endif
