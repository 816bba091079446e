/* Formulas that are being multiplied out. They lie on one stack of terms, so a formula is known by
 * its first term, and runs to the next formula or the top. An operation replaces the formulas that
 * it takes, which are the topmost. `start` is where the text of its result begins. */
#ifndef SLQ_LANGUAGE_ALGEBRA_H
#define SLQ_LANGUAGE_ALGEBRA_H

#include "language/tokens.h"

typedef struct slq_algebra {
    slq_scanner *scanner;
    SLQ_LIST(slq_term) stack;
    SLQ_LIST(uint32_t) slots; /* of the hash table that finds like terms */
    SLQ_LIST(size_t) marks;   /* for each schedule, the last of the merges that took its times */
    size_t merges;
    double effort; /* the terms and rows computed so far */
    /* The last product of two schedules, which a sum times a table asks for again and again. */
    const slq_schedule *operands[2];
    const slq_schedule *product;
} slq_algebra;

/* Counts terms or rows against the limit for a whole text. */
void slq_spend(slq_algebra *algebra, size_t start, double effort);

/* Pushes a formula of one term, which the text has just stated, and returns it. */
size_t slq_push(slq_algebra *algebra, size_t start, slq_term term);

/* The topmost formula. It is valid until the stack next grows. */
slq_formula slq_top(const slq_algebra *algebra, size_t first);

/* Makes all the text from `start` on the origin of each term. */
void slq_label(slq_algebra *algebra, size_t first, size_t start);

void slq_negate(slq_algebra *algebra, size_t first);

/* Two formulas side by side are their sum. This joins its like terms, which it need not do
 * until the sum is `finished`. */
void slq_collect(slq_algebra *algebra, size_t first, size_t start, bool finished);

void slq_multiply(slq_algebra *algebra, size_t left, size_t right, size_t start);
void slq_divide(slq_algebra *algebra, size_t left, size_t right, size_t start);
void slq_raise(slq_algebra *algebra, size_t base, double exponent, size_t start);

/* Whether each term is a number or a schedule, and no more. */
bool slq_formula_is_known(slq_formula formula);

static inline bool slq_formula_is_number(slq_formula formula)
{
    return formula.count == 1 && slq_term_is_number(formula.terms);
}

/* of_one(x), or if that is NULL, of_two(x, second). */
typedef struct slq_operation {
    double (*of_one)(double);
    double (*of_two)(double, double);
    double second;
} slq_operation;

/* Applies an operation to a known formula. */
void slq_apply(slq_algebra *algebra, size_t first, size_t start, slq_operation operation);

/* A schedule of these times, which it keeps, and values of zero. */
slq_schedule *slq_new_schedule(slq_algebra *algebra, size_t rows, const double *times);

/* The times at which any of `count` formulas changes, from 0 on. The values are NULL. It spends the
 * effort of adding each term to each row. */
slq_table slq_merge_rows(slq_algebra *algebra, size_t start, const slq_formula *formulas,
                         size_t count);

#endif
