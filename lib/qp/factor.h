/* H, scaled to a unit diagonal and permuted, as U'U, where U = (U1 U2) has `rank` rows and U1 is
 * triangular. In the variables y = U x and z = the last unknowns - rank entries of x, the form x'Hx
 * is y'y: z holds the flat directions. */
#ifndef SLQ_QP_FACTOR_H
#define SLQ_QP_FACTOR_H

#include "core/arena.h"
#include "qp/program.h"

typedef struct slq_factor {
    size_t order;
    size_t rank;
    double tolerance; /* the curvature below which a direction counts as flat */
    double *scales;
    size_t *pivots;
    double *upper;    /* in the place of H's upper half */
    double *diagonal; /* what stood on H's diagonal */
} slq_factor;

/* SIGLQ_NON_CONVEX if H is indefinite beyond rounding. After a success, release the factor. */
siglq_status slq_factor_create(siglq_context *context, slq_arena *arena, const slq_program *program,
                               slq_factor *factor);

/* Puts H back as it was, from its lower half. */
void slq_factor_release(const slq_factor *factor);

/* Writes a program's constraints and then its gradient, as forms in (y, z), in the columns of
 * `forms`. */
void slq_factor_reduce(const slq_factor *factor, const slq_program *program, double *forms);

/* A direction of length 1 that is taken as flat may have a curvature up to the tolerance. That
 * leaves a form a part along it of up to this share of the form's part in y. */
double slq_factor_noise(const slq_factor *factor);

/* x from (y, z), which it overwrites. */
void slq_factor_restore(const slq_factor *factor, double *reduced, double *x);

#endif
