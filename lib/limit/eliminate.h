/* One step of the recursion: from the states that are allowed next to those that can reach them. */
#ifndef SLQ_LIMIT_ELIMINATE_H
#define SLQ_LIMIT_ELIMINATE_H

#include "limit/motion.h"
#include "limit/support.h"

enum {
    SLQ_MAX_FACETS = 512 /* on a step */
};

typedef struct slq_eliminator {
    slq_polytope set; /* of x, as far as it is built */
    bool crowded;     /* it has too many facets, or they take too long to tell apart */
    /* Inequalities on (x, u), not scaled. The first are the facets of the next set. */
    slq_polytope joint;
    slq_polytope face; /* the next set, held to one of its facets */
    double *box;       /* around that: the most of each x, and of each -x */
    double *normal;
    size_t capacity; /* of each polytope */
    slq_tableau tableau;
} slq_eliminator;

/* For steps with up to `stated` inequalities of their own. It reports a lack of memory through the
 * arena. */
double slq_eliminator_bytes(size_t dimension, size_t stated);
slq_eliminator slq_eliminator_create(slq_arena *arena, size_t dimension, size_t stated);

/* Starts a step, with the whole space for its set. Its joint inequalities say that x' is in `next`.
 */
void slq_eliminator_start(slq_eliminator *self, const slq_motion *motion, size_t step,
                          const slq_polytope *next);

/* Adds the joint inequality sign * row (x, u) <= bound. */
void slq_eliminator_add(slq_eliminator *self, double sign, const double *row, slq_sum bound);

/* Cuts the set down to the x for which some u meets the joint inequalities, and prunes it. */
void slq_eliminate(slq_eliminator *self, const slq_polytope *next);

#endif
