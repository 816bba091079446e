/* The problem along a sampled path, laid out for the kernels that follow one.
 *
 * On a step the noise has a constant slope and the control is held, so z = (X, 1, u) follows a
 * linear equation. If the noise is additive, z also holds the step's increments of the noise, and
 * that equation is the same on every path. With spreads z ends in |u|, so that the running cost
 * is still a quadratic form in z. */
#ifndef SLQ_STEP_DYNAMICS_H
#define SLQ_STEP_DYNAMICS_H

#include "problem/model.h"

/* The coefficients between two times at which a table changes. */
typedef struct slq_piece {
    double start; /* the first piece has no start, and the last no end */
    double end;
    double *fields;  /* field_count x field_terms x states x width */
    double *jump;    /* NULL, or if steps are settled at one end, the same for the noise's jump */
    double *running; /* running_terms x width x width */
} slq_piece;

typedef struct slq_dynamics {
    const siglq_problem *problem;
    size_t states;
    size_t controls;
    size_t noises;
    size_t order;      /* states + 1, which is where u starts in z */
    size_t width;      /* of z */
    size_t increments; /* of the noise in z: all if it is additive, or else none */
    size_t sizes;      /* where |u| starts in z, or the width if there are no spreads */
    double horizon;
    bool additive;
    bool steady;        /* within a piece, no coefficient depends on t */
    bool uniform;       /* nor from piece to piece */
    bool running_cost;  /* there is one */
    bool state_cost;    /* it depends on X */
    size_t field_count; /* the drift, and one field for each noise or, if additive, for all */
    size_t field_terms; /* of each */
    size_t running_terms;
    size_t piece_count;
    slq_piece *pieces;
    double *terminal;
    const double *start; /* x0 */
    double *entry;       /* sigma0(0), by which a noise that starts away from 0 moves it */
    size_t most_terms;   /* of the Taylor series of a step */
    double *reciprocals; /* 1 / n */
} slq_dynamics;

/* The width of z, and the most terms of a step's series given those of the fields. */
size_t slq_dynamics_width(const siglq_problem *problem);
size_t slq_dynamics_terms(size_t field_terms);

double slq_dynamics_bytes(const siglq_problem *problem);

siglq_status slq_dynamics_create(siglq_context *context, slq_arena *arena,
                                 const siglq_problem *problem, slq_dynamics *dynamics);

#endif
