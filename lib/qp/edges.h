/* A basis of directions, called edges, that fits a set of active rows, which stay at a bound. */
#ifndef SLQ_QP_EDGES_H
#define SLQ_QP_EDGES_H

#include "qp/balance.h"

typedef enum slq_role {
    SLQ_PINNED, /* moves the variable of its own index, which no other edge moves */
    SLQ_ACTIVE, /* raises one active row by 1, which no other edge moves */
    SLQ_CURVED  /* has d'Hd = 1, and d'He = 0 for every other edge e */
} slq_role;

typedef struct slq_edge {
    double *direction;
    double length;
    slq_role role;
    size_t row; /* of an active edge */
} slq_edge;

typedef struct slq_edges {
    const slq_balanced *balanced;
    size_t count;
    slq_edge *edge;
    double *parts;   /* scratch: a number for each edge */
    double *scratch; /* a vector */
} slq_edges;

/* No row is active: the factor's pivots are curved, and the other variables are pinned. */
siglq_status slq_edges_create(siglq_context *context, slq_arena *arena,
                              const slq_balanced *balanced, slq_edges *edges);

/* Computes the edges afresh for the same rows, to shed the rounding of many updates. A row that has
 * come to depend on the others is let go. */
siglq_status slq_edges_rebuild(siglq_context *context, const slq_edges *edges);

/* Makes a row active in the place of edge `freed`, or of a curved edge if `freed` is the count.
 * `flat` tells that the freed edge has no curvature. False if no curved edge moves the row. */
bool slq_edges_activate(const slq_edges *edges, size_t row, size_t freed, bool flat);

/* Makes an edge curved. It must not be flat. */
void slq_edges_curve(const slq_edges *edges, size_t freed);

/* Clears a direction of what rounding has left in it: it is to move no active row but that of edge
 * `own`, which may be the count. Returns what still remains, relative to its length. */
double slq_edges_purify(const slq_edges *edges, size_t own, double *direction);

#endif
