/* The state of the simplex method, and what can be computed at its point. */
#ifndef SLQ_QP_POINT_H
#define SLQ_QP_POINT_H

#include <stdint.h>

#include "qp/edges.h"

typedef struct slq_row_state {
    double value;
    double rate; /* along the direction */
    double side; /* of the bound that is active or violated: 1 for the upper, -1 for the lower */
    bool active;
    bool violated;
} slq_row_state;

typedef struct slq_simplex {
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
} slq_simplex;

/* Computes the gradient, and the sizes that go with it, at the point. */
void slq_simplex_find_gradient(slq_simplex *self);

/* Whether a slope along an edge is more than rounding. */
bool slq_simplex_is_significant(const slq_simplex *self, double slope, const slq_edge *edge);

/* Sets the direction to Newton's step along the curved edges. False if none of them slopes. */
bool slq_simplex_aim(const slq_simplex *self);

/* Finds each row's value, and which are violated: any may be if `anew`, or else only fewer. */
void slq_simplex_review(slq_simplex *self, bool anew);

/* Puts the point exactly on the active rows. If it was feasible, it is built up from zero to the
 * least value on them, so that it keeps no trace of the way there. */
void slq_simplex_settle(slq_simplex *self);

/* Where a step ends. */
typedef struct slq_stop {
    double step;
    size_t row; /* the count of rows if none is met */
    double side;
} slq_stop;

/* Where a step along the direction meets a row, if that is before `longest`. The direction is that
 * of edge `freed`, or lies among the curved edges if that is the count. A row is not met if its
 * rate is within `parallel` of the direction's length. */
slq_stop slq_simplex_find_stop(const slq_simplex *self, size_t freed, double longest,
                               double parallel);

/* Writes a vector of variables as unknowns. */
void slq_simplex_write_vector(const slq_simplex *self, const double *v, double *unknowns);

/* Writes the point, and the multipliers with which the active rows balance the gradient. Those of
 * the wrong sign are left out, as are those below `share` of the largest. */
void slq_simplex_write_solution(slq_simplex *self, double share);

/* SIGLQ_INFEASIBLE if the violated rows, which no edge helps, prove it. */
siglq_status slq_simplex_refute_feasibility(siglq_context *context, slq_simplex *self);

/* Whether g falls along a flat direction by more than a curvature that rounding hides can explain.
 * That is a share of the root of x'Hx at the minimum, which both the point and g may overstate. */
bool slq_simplex_falls_clearly(const slq_simplex *self);

/* SIGLQ_UNBOUNDED if the direction, which meets no row, proves it. Overwrites the gradient. */
siglq_status slq_simplex_refute_boundedness(siglq_context *context, const slq_simplex *self);

#endif
