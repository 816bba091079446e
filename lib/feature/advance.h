/* Resets the features, and advances them by one step. Include one_path.h or many_paths.h first.
 *
 * A straight step x takes the signature S to S exp(x), which Horner's rule gives for the level n as
 *
 *     S_n + (S_(n-1) + (... (S_1 + S_0 x / n) ...) x / 2) x.
 *
 * A memory Y is the signature's own entry for its letter, so S is all the state that there is. */
#ifndef SLQ_FEATURE_ADVANCE_H
#define SLQ_FEATURE_ADVANCE_H

#include <string.h>

#include "feature/features.h"

static inline __attribute__((always_inline)) void
slq_extend_unrolled(const slq_features *features, size_t letters, const slq_real *restrict x,
                    const slq_real *from, slq_real *to, slq_real *restrict scratch)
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

/* to = from exp(x), with the loops over a small alphabet laid out by the compiler. */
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

/* One step. `increment` has room for every letter, and holds the changes of time and of the noises.
 * `decays` is for the step's length. `to` may be `from`, and `scratch` has an entry for each word.
 */
static inline void slq_features_advance(const slq_features *features, const double *decays,
                                        slq_real *increment, const slq_real *from, slq_real *to,
                                        slq_real *scratch)
{
    const size_t noises = features->noises;
    for (size_t m = 0, letter = 1 + noises; m < features->memories; m++) {
        for (size_t d = 0; d < noises; d++, letter++) {
            increment[letter] =
                slq_multiply_add(slq_real_of(decays[m]), from[1 + letter], increment[1 + d]);
        }
    }
    slq_extend(features, increment, from, to, scratch);
}

/* The features at time 0. `noise` holds a row for each step of the look-back, each `step` long, and
 * then one for time 0. `unit` is 1, or 0 for no path at all. */
static inline void slq_features_reset(const slq_features *features, slq_real unit, double step,
                                      const slq_real *noise, slq_real *increment,
                                      slq_real *signature, slq_real *scratch)
{
    const size_t noises = features->noises;
    memset(signature, 0, features->words * sizeof *signature);
    signature[0] = unit;
    if (features->jumps) {
        memset(increment, 0, features->letters * sizeof *increment);
        for (size_t d = 0; d < noises; d++) {
            if (features->transforms[d] == SIGLQ_TRANSFORM_LEVEL) {
                increment[1 + d] = noise[d];
            }
        }
        slq_extend(features, increment, signature, signature, scratch);
    }
    for (size_t i = 0; i < features->lookback; i++, noise += noises) {
        increment[0] = slq_real_of(step);
        for (size_t d = 0; d < noises; d++) {
            increment[1 + d] = noise[noises + d] - noise[d];
        }
        slq_features_advance(features, features->decays, increment, signature, signature, scratch);
    }
}

#endif
