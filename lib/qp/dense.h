/* Sums that know their rounding, and loops over long vectors, for the methods that optimise. */
#ifndef SLQ_QP_DENSE_H
#define SLQ_QP_DENSE_H

#include <math.h>

#include "core/blas.h"

/* A sum, and the sum of the magnitudes of its terms, by which to judge its rounding. */
typedef struct slq_sum {
    double value;
    double size;
} slq_sum;

static inline void slq_sum_add(slq_sum *sum, double term)
{
    sum->value += term;
    sum->size += fabs(term);
}

/* The value, or 0 if its terms cancel to within `tolerance`. */
static inline double slq_sum_net(slq_sum sum, double tolerance)
{
    return fabs(sum.value) > tolerance * sum.size ? sum.value : 0;
}

/* A dot product in several partial sums, which the processor forms side by side. */
static inline double slq_long_dot(size_t length, const double *a, const double *b)
{
    enum {
        SUMS = 8
    };
    double sums[SUMS] = {0};
    const size_t blocks = length / SUMS;
    for (size_t block = 0; block < blocks; block++, a += SUMS, b += SUMS) {
        for (size_t k = 0; k < SUMS; k++) {
            sums[k] += a[k] * b[k];
        }
    }
    double sum = slq_dot(length % SUMS, a, b);
    for (size_t k = 0; k < SUMS; k++) {
        sum += sums[k];
    }
    return sum;
}

static inline double slq_norm(size_t length, const double *x)
{
    return sqrt(slq_long_dot(length, x, x));
}

/* y += factor x, at no cost if the factor is zero, as it mostly is in a sparse program. */
static inline void slq_add_multiple(size_t length, double factor, const double *x, double *y)
{
    if (factor != 0) {
        slq_add_scaled(length, factor, x, y);
    }
}

static inline double slq_largest(size_t length, const double *x)
{
    double largest = 0;
    for (size_t i = 0; i < length; i++) {
        largest = fabs(x[i]) > largest ? fabs(x[i]) : largest;
    }
    return largest;
}

static inline double slq_largest_product(size_t length, const double *a, const double *b)
{
    double largest = 0;
    for (size_t i = 0; i < length; i++) {
        largest = fabs(a[i] * b[i]) > largest ? fabs(a[i] * b[i]) : largest;
    }
    return largest;
}

/* Zeroes the entries that are no more than `share` of the largest. */
static inline void slq_drop_small(size_t length, double share, double *x)
{
    const double least = share * slq_largest(length, x);
    for (size_t i = 0; i < length; i++) {
        x[i] = fabs(x[i]) <= least ? 0 : x[i];
    }
}

#endif
