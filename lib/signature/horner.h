/* One straight step of a signature, S exp(x), by Horner's rule. For the level n,
 *
 *     S_n + (S_(n-1) + (... (S_1 + S_0 x / n) ...) x / 2) x.
 *
 * This is the plain form that the tuned kernels are checked against. Define `slq_real` as a double,
 * or as a vector of one path a lane, before including it. */
#ifndef SLQ_SIGNATURE_HORNER_H
#define SLQ_SIGNATURE_HORNER_H

#include "words/words.h"

/* `to` may be `from`. `scratch` has an entry for each word shorter than `level`. */
static inline __attribute__((always_inline)) void
slq_horner_unrolled(size_t letters, size_t level, const slq_real *restrict x, const slq_real *from,
                    slq_real *to, slq_real *restrict scratch)
{
    to[0] = from[0];
    for (size_t n = level; n > 0; n--) {
        const slq_real *partial = from;
        size_t start = 0;
        size_t end = 1;
        for (size_t left = n; left > 0; left--) {
            slq_real *next = left > 1 ? scratch : to;
            const double share = 1 / (double)left;
            for (size_t w = start; w < end; w++) {
                const slq_real head = partial[w] * share;
                const size_t child = slq_append_letter(letters, w, 0);
                for (size_t a = 0; a < letters; a++) {
                    next[child + a] = from[child + a] + head * x[a];
                }
            }
            partial = scratch;
            start = end;
            end = slq_append_letter(letters, end, 0);
        }
    }
}

/* The same, with the loops over a small alphabet laid out by the compiler. */
static inline void slq_horner(size_t letters, size_t level, const slq_real *x, const slq_real *from,
                              slq_real *to, slq_real *scratch)
{
    if (letters == 2) {
        slq_horner_unrolled(2, level, x, from, to, scratch);
    } else if (letters == 3) {
        slq_horner_unrolled(3, level, x, from, to, scratch);
    } else {
        slq_horner_unrolled(letters, level, x, from, to, scratch);
    }
}

#endif
