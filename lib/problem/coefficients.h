/* The table of coefficients: the shape of each, and where it goes in the model.
 *
 * Every matrix of the library acts on z = (X, 1, u), in that order. Where the noise is additive, a
 * sampled step appends its increments to z. */
#ifndef SLQ_PROBLEM_COEFFICIENTS_H
#define SLQ_PROBLEM_COEFFICIENTS_H

#include <stdbool.h>

#include <siglq/lq.h>

/* After the public coefficients come those that only a problem in words can state. */
enum {
    SLQ_PUBLIC_COEFFICIENTS = SIGLQ_COST_V + 1,
    SLQ_COST_RUNNING_CONSTANT = SLQ_PUBLIC_COEFFICIENTS,
    SLQ_COST_FINAL_CONSTANT,
    /* The spreads add the sum over k of |u_k| (fee[k] + spread[k] X) to the running cost. */
    SLQ_COST_FEE,    /* K */
    SLQ_COST_SPREAD, /* K x N */
    SLQ_COEFFICIENTS
};

typedef enum slq_role {
    SLQ_ROLE_START,
    SLQ_ROLE_DRIFT,
    SLQ_ROLE_NOISE, /* it has an axis of noises between its rows and its columns */
    SLQ_ROLE_RUNNING,
    SLQ_ROLE_TERMINAL,
    SLQ_ROLE_VARIANCE,
    SLQ_ROLE_SPREAD /* its rows are the sizes of the controls */
} slq_role;

/* The parts of z. */
typedef enum slq_part {
    SLQ_PART_STATE,
    SLQ_PART_ONE,
    SLQ_PART_CONTROL
} slq_part;

typedef struct slq_coefficient_kind {
    const char *key;
    const char *shape;
    slq_role role;
    slq_part rows;
    slq_part columns;
} slq_coefficient_kind;

extern const slq_coefficient_kind slq_coefficient_kinds[SLQ_COEFFICIENTS];

/* The key less its group, such as "b1". */
const char *slq_coefficient_name(siglq_coefficient coefficient);

static inline bool slq_role_is_cost(slq_role role)
{
    return role == SLQ_ROLE_RUNNING || role == SLQ_ROLE_TERMINAL || role == SLQ_ROLE_VARIANCE;
}

#endif
