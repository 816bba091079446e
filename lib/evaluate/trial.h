/* One pass of a control, and of its baseline, over the paths of a sampled driver. With carry the
 * windows are run one after another. */
#ifndef SLQ_EVALUATE_TRIAL_H
#define SLQ_EVALUATE_TRIAL_H

#include "evaluate/backtest.h"
#include "evaluate/tally.h"
#include "rollout/rollout.h"

enum {
    SLQ_CONTROL,
    SLQ_BASELINE,
    SLQ_PAYOFF,                 /* beside those two, among the tallies of states */
    SLQ_DIFFERENCE = SLQ_PAYOFF /* and among those of costs */
};

/* What the limits of the control did. */
enum {
    SLQ_SATURATED_STEPS,
    SLQ_UNMET_STEPS,
    SLQ_UNMET_PATHS,
    SLQ_COUNTS
};

typedef struct slq_trial {
    slq_comparison comparison;
    const siglq_context *context;
    slq_ledger ledger;
    double *centres; /* 2 x states: what each control's variance is measured from */
    slq_tail tail;   /* of the control's costs, if the caller has made one */

    /* What the last pass found. */
    slq_tally costs[3];
    slq_tally *states; /* 3 x states: of Y under each control, and of the payoff */
    double *ends;      /* states: with carry, the control's Y on the last window */
    double counts[SLQ_COUNTS];
} slq_trial;

/* The centres start at x0. */
siglq_status slq_trial_create(siglq_context *context, slq_arena *arena,
                              const slq_comparison *comparison, slq_trial *trial);

siglq_status slq_trial_run(siglq_context *context, slq_trial *trial);

#endif
