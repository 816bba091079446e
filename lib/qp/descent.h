/* The state of the simplex method, and what can be computed at its point. */
#ifndef SLQ_QP_DESCENT_H
#define SLQ_QP_DESCENT_H

#include <stdint.h>

#include "qp/edges.h"

typedef struct slq_row_state {
    double value;
    double rate; /* along the direction */
    double side; /* of the bound that is active or violated: 1 for the upper, -1 for the lower */
    bool active;
    bool violated;
} slq_row_state;

typedef struct slq_descent {
    slq_balanced balanced;
    slq_edges edges;
    size_t n; /* variables, and edges */
    size_t m; /* rows */
    slq_row_state *states;
    size_t violated; /* rows */
    double *point;
    double *reach;    /* the size of the terms that each variable has been computed from */
    double *gradient; /* of the value that is being lowered */
    double *sizes;    /* of the gradient's terms */
    double energy;    /* x'Hx */
    double extent;    /* the largest reach, on a unit diagonal */
    double *witness;  /* the first feasible point, as unknowns */
    bool witnessed;
    double *scratch; /* a vector */
    bool *idle;      /* edges that have proved to lead nowhere in this round */
    double *direction;
    double tolerance; /* of a slope or a violation, relative to its terms */
    double leeway;    /* by which a row may be overrun, relative to the point */
    bool stationary;  /* along the curved edges */
    size_t steps;
    size_t stalled; /* steps since the point last moved */
    size_t updates; /* of the edges, since they were last built */
    uint64_t chance;
    double *x; /* the caller's arrays */
    double *multipliers;
    double *units;
} slq_descent;

/* Computes the gradient, and the sizes that go with it, at the point. */
void slq_descent_find_gradient(slq_descent *self);

/* Whether a slope along an edge is more than rounding. */
bool slq_descent_is_significant(const slq_descent *self, double slope, const slq_edge *edge);

/* Sets the direction to Newton's step along the curved edges. False if none of them slopes. */
bool slq_descent_aim(const slq_descent *self);

/* Finds each row's value, and which are violated: any may be if `anew`, or else only fewer. */
void slq_descent_review(slq_descent *self, bool anew);

/* Puts the point exactly on the active rows. If it was feasible, it is built up from zero to the
 * least value on them, so that it keeps no trace of the way there. */
void slq_descent_settle(slq_descent *self);

#endif
