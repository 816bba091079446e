/* A problem's limits on an even grid, each with the control that must keep it. */
#ifndef SLQ_LIMIT_RULE_H
#define SLQ_LIMIT_RULE_H

#include "problem/limits.h"

/* In the order of their bands, of which a later one wins. */
typedef enum slq_rule_kind {
    SLQ_RULE_STATES, /* on states that no noise reaches */
    SLQ_RULE_MIXED,  /* on those and the control */
    SLQ_RULE_NOISY,  /* on the control and states that noise reaches */
    SLQ_RULE_OWN,    /* on the control alone */
    SLQ_RULE_KINDS
} slq_rule_kind;

/* All the limits of one variable, or of one sum of them: lower_i <= weights_i (X, u) <= upper_i. */
typedef struct slq_rule {
    slq_rule_kind kind;
    const slq_limit *limit; /* one of them */
    size_t control;
    const double **weights; /* for each sample, on the states and then the controls */
    double *limits;         /* (steps + 1) x 2 */
    bool *sources;         /* for each state: the rule has it, or it drives one that the rule has */
    bool alone;            /* it has just one */
    bool bounded;          /* at some sample */
    bool indirect;         /* the control moves it only through other states */
    struct slq_band *band; /* that states it, once there is one */
} slq_rule;

typedef struct slq_rules {
    size_t count;
    slq_rule *list; /* by kind; within one, the variables in order and then the sums */
} slq_rules;

/* How many there are, and what they take. */
size_t slq_rules_count(const siglq_problem *problem);
double slq_rules_bytes(const siglq_problem *problem, size_t steps);

/* Refuses a limit that no one control can keep. SIGLQ_INFEASIBLE: limits cross. */
siglq_status slq_rules_create(siglq_context *context, slq_arena *arena,
                              const siglq_problem *problem, size_t steps, slq_rules *rules);

/* How far rounding alone may leave what a rule bounds outside its limits. `drift` is the most that
 * one step from x0 gives it. */
double slq_rule_leeway(const slq_rule *rule, size_t steps, double drift);

#endif
