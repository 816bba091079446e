/* The functions of one_path.h for a kernel: a number is a vector, with one path a lane, and a
 * signature is an array of them in word order, which the extras follow.
 *
 * A straight step x takes the signature S to S exp(x), which Horner's rule gives for the level n as
 *
 *     S_n + (S_(n-1) + (... (S_1 + S_0 x / n) ...) x / 2) x. */
#ifndef SLQ_FEATURE_MANY_PATHS_H
#define SLQ_FEATURE_MANY_PATHS_H

#include "core/vector.h"
#include "feature/features.h"

typedef slq_vector slq_real;
typedef slq_vector slq_signature;

SLQ_INLINE slq_real slq_real_of(double value)
{
    return slq_splat(value);
}

SLQ_INLINE slq_real slq_multiply_add(slq_real a, slq_real b, slq_real c)
{
    return SLQ_FMA(a, b, c);
}

SLQ_INLINE slq_real slq_if_less(slq_real a, slq_real b, slq_real yes, slq_real no)
{
    return slq_select((slq_bits)(a < b), yes, no);
}

/* In four sums, so that each addition need not wait for the one before. */
static inline slq_real slq_weighted_sum(size_t length, const double *weights,
                                        const slq_real *values)
{
    slq_real sums[4] = {0};
    size_t i = 0;
    for (; i + 4 <= length; i += 4) {
        for (size_t j = 0; j < 4; j++) {
            sums[j] = slq_multiply_add(slq_real_of(weights[i + j]), values[i + j], sums[j]);
        }
    }
    for (; i < length; i++) {
        sums[0] = slq_multiply_add(slq_real_of(weights[i]), values[i], sums[0]);
    }
    return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

SLQ_INLINE void slq_set_constant(const slq_features *features, slq_real unit,
                                 slq_signature *signature)
{
    slq_clear(signature, features->words);
    signature[0] = unit;
}

SLQ_INLINE slq_real slq_letter_entry(const slq_signature *signature, size_t letter)
{
    return signature[1 + letter];
}

SLQ_INLINE slq_real slq_pair(const slq_features *features, const double *rows, size_t row,
                             const slq_signature *signature)
{
    return slq_weighted_sum(features->count, rows + row * features->count, signature);
}

SLQ_INLINE void slq_extend_unrolled(const slq_features *features, size_t letters,
                                    const slq_real *restrict x, const slq_real *from, slq_real *to,
                                    slq_real *restrict scratch)
{
    const slq_word *list = features->list;
    const size_t degree = features->degree;
    to[0] = from[0];
    for (size_t n = features->level; n > 0; n--) {
        const slq_real *partial = from;
        for (size_t left = n, w = 0, child = 1; left > 0; left--) {
            slq_real *next = left > 1 ? scratch : to;
            const double share = 1 / (double)left;
            for (const size_t end = child; w < end; w++) {
                const slq_real head = partial[w] * share;
                next[child] = slq_multiply_add(head, x[0], from[child]);
                if (list[w].degree == degree) {
                    child++;
                    continue;
                }
                for (size_t a = 1; a < letters; a++) {
                    next[child + a] = slq_multiply_add(head, x[a], from[child + a]);
                }
                child += letters;
            }
            partial = scratch;
        }
    }
}

/* The compiler lays out the loops over a small alphabet. `scratch` has an entry for each word. */
static inline void slq_extend(const slq_features *features, const slq_real *x, const slq_real *from,
                              slq_real *to, slq_real *scratch)
{
    if (features->letters == 2) {
        slq_extend_unrolled(features, 2, x, from, to, scratch);
    } else if (features->letters == 3) {
        slq_extend_unrolled(features, 3, x, from, to, scratch);
    } else {
        slq_extend_unrolled(features, features->letters, x, from, to, scratch);
    }
}

#endif
