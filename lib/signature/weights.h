/* Horner's rule with whole-number weights, by which the vector kernels step a tree of words.
 *
 * The rule for the words j letters below w passes through a partial sum at w. Let w lie h letters
 * above the top level, its height, and U[w] = c S[w] / h! for any constant c. With p the parent of
 * w and x the step's increment in the last letter of w, the partial sums, suitably scaled, obey
 *
 *     g(w, j) = (h choose j) U[w] + g(p, j + 1) x,     and the new U[w] is g(w, 0).
 *
 * The weights are whole numbers, so they are exact. Those of the plain form are not, and their
 * error, which is the same at every step, costs a very rough path a digit or two. */
#ifndef SLQ_SIGNATURE_WEIGHTS_H
#define SLQ_SIGNATURE_WEIGHTS_H

#include "core/arena.h"

typedef struct slq_weights {
    const double *units; /* S[w] = units[h] U[w] */
    double root;         /* U of the empty word: a power of 2 */
    const double *binomials;
} slq_weights;

/* Reports a lack of memory through the arena. */
slq_weights slq_weights_create(slq_arena *arena, size_t level);

/* Writes g(empty word, 1) to g(empty word, level), each `copies` times. */
void slq_weights_start(const slq_weights *weights, size_t level, size_t copies, double *sums);

/* A row of Pascal's triangle. */
static inline const double *slq_binomials(const slq_weights *weights, size_t row)
{
    return weights->binomials + row * (row + 1) / 2;
}

#endif
