/* Lists the entries of matrices as the terms of formulas, for printing. */
#ifndef SLQ_LANGUAGE_LISTING_H
#define SLQ_LANGUAGE_LISTING_H

#include "language/work.h"
#include "problem/formula.h"

typedef struct slq_listing {
    slq_work *work;
    siglq_problem problem; /* with formulas; it borrows its arrays */
    SLQ_LIST(slq_term) terms;
} slq_listing;

/* Starts with a copy of a problem, and gives that formulas if it was not made from words. */
void slq_listing_start(slq_work *work, const siglq_problem *problem, slq_listing *listing);

/* Appends `term` times a table whose values lie `pitch` apart, unless they are all zero. */
void slq_list_term(slq_listing *listing, slq_term term, slq_table table, size_t pitch);

/* The factor for a variable, by its number among the states and then the controls. */
slq_factor slq_variable_factor(const siglq_problem *problem, size_t variable);

/* The terms that were appended since the last formula. */
slq_formula slq_finish_formula(slq_listing *listing);

#endif
