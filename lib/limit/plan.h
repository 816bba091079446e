/* For each sample, the states from which one control can meet all its later limits. */
#ifndef SLQ_LIMIT_PLAN_H
#define SLQ_LIMIT_PLAN_H

#include "limit/motion.h"
#include "limit/rule.h"

enum {
    SLQ_MAX_ROUNDS = 100 /* of the window, with carry */
};

typedef enum slq_plan_outcome {
    SLQ_PLAN_MADE,
    SLQ_PLAN_UNSETTLED, /* with carry, the sets still shrank in the last round */
    SLQ_PLAN_CROWDED    /* a set has too many facets, and there are no sets */
} slq_plan_outcome;

typedef struct slq_limit_plan {
    slq_plan_outcome outcome;
    slq_polytope *sets; /* steps + 1 */
} slq_limit_plan;

/* Plans for rules that no noise reaches, all of whose sources are in the motion.
 * SIGLQ_INFEASIBLE: they cannot hold from x0. */
siglq_status slq_limit_plan_create(siglq_context *context, slq_arena *arena,
                                   const slq_motion *motion, const slq_rules *rules,
                                   slq_limit_plan *plan);

#endif
