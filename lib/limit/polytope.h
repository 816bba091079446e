/* Polytopes as lists of facets, normal x <= bound. They may be flat, unbounded or empty. */
#ifndef SLQ_LIMIT_POLYTOPE_H
#define SLQ_LIMIT_POLYTOPE_H

#include "core/arena.h"
#include "qp/dense.h"

/* Two tolerances, each relative to the size of what it tests, so that neither depends on units. */
#define SLQ_ROUNDING 1e-13 /* a sum that is less than this is zero */
#define SLQ_LEEWAY 1e-9    /* a limit that is missed by less than this is met */

typedef struct slq_polytope {
    size_t dimension;
    size_t count;
    double *normals; /* count x dimension; the largest entry of each is 1 or -1 */
    slq_sum *bounds;
    bool empty; /* it is known to be */
} slq_polytope;

static inline double *slq_normal(const slq_polytope *polytope, size_t facet)
{
    return polytope->normals + facet * polytope->dimension;
}

double slq_polytope_bytes(size_t dimension, size_t capacity);

/* The whole space, with room for facets, and a copy with no room to spare. These two report a lack
 * of memory through the arena. */
slq_polytope slq_polytope_create(slq_arena *arena, size_t dimension, size_t capacity);
slq_polytope slq_polytope_duplicate(slq_arena *arena, const slq_polytope *polytope);

/* Adds the facet sign * normal x <= bound. One that holds everywhere or nowhere takes no room. */
void slq_polytope_cut(slq_polytope *polytope, double sign, const double *normal, slq_sum bound);

/* Takes a facet out. The last takes its place, and it is left just past the end. */
void slq_polytope_drop(slq_polytope *polytope, size_t facet);

/* Whether a point lies within the leeway of every facet. */
bool slq_polytope_holds(const slq_polytope *polytope, const double *point);

/* The factor that makes `normal` of a facet's normal, or 0 if the two are not parallel. */
double slq_polytope_parallel(const slq_polytope *polytope, size_t facet, const double *normal);

#endif
