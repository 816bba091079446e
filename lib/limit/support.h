/* How far a polytope reaches in a direction, and so which of its facets are redundant. */
#ifndef SLQ_LIMIT_SUPPORT_H
#define SLQ_LIMIT_SUPPORT_H

#include "limit/polytope.h"

/* The room for a linear program over one polytope at a time. */
typedef struct slq_tableau {
    double *rows;     /* each facet's normal and then the direction, as weights on the basis */
    double *pivot;    /* a copy of the row that enters */
    size_t *basis;    /* for each column its facet, or SIZE_MAX */
    slq_sum *bounds;  /* of those */
    double allowance; /* of entries to visit; once it is spent, no program finds a bound */
} slq_tableau;

/* For polytopes of up to `capacity` facets. It reports a lack of memory through the arena. */
slq_tableau slq_tableau_create(slq_arena *arena, size_t dimension, size_t capacity);

/* A proven bound on direction x over the polytope: the least one, or the first that is at most
 * `enough`. It is infinite if none is found, and minus infinity if the polytope is empty. */
slq_sum slq_support(slq_tableau *tableau, const slq_polytope *polytope, const double *direction,
                    double enough);

/* Drops each facet that the others imply, or finds that the polytope is empty. Of two that imply
 * each other, the earlier stays. */
void slq_prune(slq_tableau *tableau, slq_polytope *polytope);

#endif
