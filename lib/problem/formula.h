/* The formulas of a problem in words, multiplied out. They take room in proportion to their terms,
 * and the problem's coefficients are their sum. */
#ifndef SLQ_PROBLEM_FORMULA_H
#define SLQ_PROBLEM_FORMULA_H

#include "problem/problem.h"

typedef enum slq_factor_kind {
    SLQ_FACTOR_NONE,
    SLQ_FACTOR_STATE,
    SLQ_FACTOR_NOISE,
    SLQ_FACTOR_CONTROL,
    SLQ_FACTOR_SIZE, /* of a control: |u| */
    /* These stand alone in their term. A problem keeps only the first. */
    SLQ_FACTOR_VARIANCE,
    SLQ_FACTOR_LEG,
    SLQ_FACTOR_MEAN,
    SLQ_FACTOR_SHORTFALL
} slq_factor_kind;

/* A kind, and an index among those of that kind. Factors compare as their kinds do. */
typedef uint32_t slq_factor;

enum {
    SLQ_FACTOR_INDEX_BITS = 27
};

static inline slq_factor slq_factor_of(slq_factor_kind kind, size_t index)
{
    return (slq_factor)kind << SLQ_FACTOR_INDEX_BITS | (slq_factor)index;
}

static inline slq_factor_kind slq_kind_of(slq_factor factor)
{
    return (slq_factor_kind)(factor >> SLQ_FACTOR_INDEX_BITS);
}

static inline size_t slq_index_of(slq_factor factor)
{
    return factor & ((1U << SLQ_FACTOR_INDEX_BITS) - 1);
}

/* A table with one value in each row, which terms share. */
typedef struct slq_schedule {
    slq_table table;
    size_t number;    /* among the problem's */
    const char *name; /* NULL if it was computed from others */
} slq_schedule;

/* What a term is integrated against. SLQ_BY_NOISE + d stands for the change of noise d. */
enum {
    SLQ_BY_NOTHING,
    SLQ_BY_TIME,
    SLQ_BY_NOISE
};

/* weight * schedule(t) * t^power * factors[0] * factors[1] * the differential. */
typedef struct slq_term {
    double weight;
    const slq_schedule *schedule; /* or NULL */
    slq_factor factors[2];        /* the greater first */
    uint16_t power;
    uint16_t differential;
    uint16_t coefficient; /* that it adds to, once it is part of a change or a cost */
    /* Where the text has it, in bytes. A term that came of multiplying out has no end. */
    uint32_t start;
    uint32_t end;
} slq_term;

/* Whether a term is a number or a schedule, and no more. */
static inline bool slq_term_is_known(const slq_term *term)
{
    return term->factors[0] == 0 && term->power == 0 && term->differential == SLQ_BY_NOTHING;
}

static inline bool slq_term_is_number(const slq_term *term)
{
    return slq_term_is_known(term) && term->schedule == NULL;
}

typedef struct slq_formula {
    size_t count;
    slq_term *terms;
} slq_formula;

typedef struct slq_named_cost {
    const char *name;
    slq_formula formula;
} slq_named_cost;

/* The coefficient that a term of a cost, or else of a state's change, adds to. */
siglq_coefficient slq_term_coefficient(const slq_term *term, bool cost);

/* The index of a variable in its part of z. */
size_t slq_problem_locate(const siglq_problem *problem, slq_factor factor);

/* Adds `share` of a term's weight at each time of `sum` to its values, which lie `pitch` apart. */
void slq_term_add_rows(const slq_term *term, double share, slq_table sum, size_t pitch);

/* Gives a problem the coefficients of its changes and its named costs, which its arena owns. One
 * that has a term with a schedule must already have the times of its table. */
siglq_status slq_problem_add_up(siglq_context *context, siglq_problem *problem);

#endif
