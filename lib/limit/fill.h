/* Writes rules and the facets of a plan as bands. */
#ifndef SLQ_LIMIT_FILL_H
#define SLQ_LIMIT_FILL_H

#include "control/handle.h"
#include "limit/motion.h"
#include "limit/rule.h"

/* The bands that state no rule. */
typedef struct slq_facets {
    size_t count;
    slq_band *bands;
} slq_facets;

typedef struct slq_filler {
    slq_arena *arena;           /* owns what the bands point to */
    const siglq_control *shape; /* has the steps and the states */
    const double *start;        /* x0 */
    double *leverages;          /* room for a number for each step */
    double *normal;             /* and for each state */
    double *row;                /* and for each state and one more */
} slq_filler;

/* Fills the band of a rule on a control and states. */
siglq_status slq_fill_mixed(siglq_context *context, const slq_filler *filler, const slq_rule *rule);

/* Fills the band of a rule on states, which keeps it at the next sample. If there are `sets`, the
 * band also takes over those of their facets that are parallel to the rule. */
siglq_status slq_fill_states(siglq_context *context, const slq_filler *filler,
                             const slq_motion *motion, const slq_rule *rule, slq_polytope *sets);

/* Moves the facets that are left in `sets` to as few new bands as will hold them, for which
 * `facets` has room. Each has at least that `slack`. */
siglq_status slq_fill_facets(siglq_context *context, const slq_filler *filler,
                             const slq_motion *motion, slq_polytope *sets, double slack,
                             slq_facets *facets);

/* Adds a band that is idle on every step, and checks a rule on the states as they are. */
siglq_status slq_fill_watch(siglq_context *context, const slq_filler *filler, const slq_rule *rule,
                            slq_facets *facets);

#endif
