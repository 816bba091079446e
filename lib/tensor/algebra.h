/* The truncated tensor algebra on bare arrays in word order, without checks. */
#ifndef SLQ_TENSOR_ALGEBRA_H
#define SLQ_TENSOR_ALGEBRA_H

#include <stddef.h>

/* result = a b. The result may be either operand. */
void slq_concatenate(size_t letters, size_t level, const double *a, const double *b,
                     double *result);

/* result = sum over n <= level of weights[n] x^n, where x has no constant term. */
void slq_power_series(size_t letters, size_t level, const double *weights, const double *x,
                      double *result);

/* result += a shuffled with b, truncated at `level`.
 * `scratch` has (a_level + 1) letters^min(level, a_level + b_level) entries. */
void slq_shuffle(size_t letters, size_t level, const double *a, size_t a_level, const double *b,
                 size_t b_level, double *result, double *scratch);

/* gram[v][w] = <v shuffled with w, tensor> for the words up to `level`. `tensor` has level
 * 2 level, and `scratch` has (level + 1) letters^(2 level) entries. */
void slq_unshuffle(size_t letters, size_t level, const double *tensor, double *gram,
                   double *scratch);

/* Shuffling with the time letter multiplies by t. `shorter` holds `width` entries for each word of
 * length `length`, and `longer` the same for length + 1. This is longer += (0) shuffled with
 * shorter. */
void slq_shuffle_time(size_t letters, size_t length, size_t width, const double *shorter,
                      double *longer);

/* Its adjoint, for width 1: shorter[w] = <(0) shuffled with w, longer>. */
void slq_unshuffle_time(size_t letters, size_t length, const double *longer, double *shorter);

#endif
