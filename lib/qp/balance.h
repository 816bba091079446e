/* A program with sparse rows, in units in which its entries are of like size. Its variables are the
 * unknowns in the order of the factor's pivots. */
#ifndef SLQ_QP_BALANCE_H
#define SLQ_QP_BALANCE_H

#include "qp/factor.h"

typedef struct slq_term {
    size_t variable;
    double value;
} slq_term;

/* lower <= the sum of the entries' terms <= upper. The largest entry is about 1. */
typedef struct slq_row {
    slq_term *entries;
    size_t count;
    double lower;
    double upper;
    double offset; /* the size of any constant that was moved into the bounds */
    double weight; /* the factor from the constraint as it was posed to this row */
} slq_row;

typedef struct slq_balanced {
    const slq_program *program;
    const slq_factor *factor;
    slq_row *rows;
    double *units;    /* unknown pivots[i] is units[i] times variable i */
    double *roots;    /* of the diagonal of H */
    double *gradient; /* g */
} slq_balanced;

siglq_status slq_balanced_create(siglq_context *context, slq_arena *arena,
                                 const slq_program *program, const slq_factor *factor,
                                 slq_balanced *balanced);

/* Writes Hv to `product` and returns v'Hv, both by way of the factor. */
double slq_balanced_multiply(const slq_balanced *balanced, const double *v, double *product);

/* Whether a direction's curvature d'Hd is within the rounding of H and of the direction. */
bool slq_balanced_is_flat(const slq_balanced *balanced, const double *direction, double curvature);

static inline double slq_row_value(const slq_row *row, const double *v)
{
    double sum = 0;
    for (size_t k = 0; k < row->count; k++) {
        sum += row->entries[k].value * v[row->entries[k].variable];
    }
    return sum;
}

/* The upper bound if `side` is positive, or else the lower. */
static inline double slq_row_bound(const slq_row *row, double side)
{
    return side > 0 ? row->upper : row->lower;
}

/* The size of the terms of a row's value, if `reach` is the size of v. */
double slq_row_size(const slq_row *row, const double *reach);

/* v += factor row. */
void slq_row_add(const slq_row *row, double factor, double *v);

#endif
