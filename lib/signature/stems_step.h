/* Takes the state of stems.h through a block of steps. Define SLQ_BLOCK before including it. */
#ifndef SLQ_SIGNATURE_STEMS_STEP_H
#define SLQ_SIGNATURE_STEMS_STEP_H

#include "signature/stems.h"
#include "signature/tree_step.h"

/* `moves` is SLQ_BLOCK x letters, with room after it for what slq_pick() reads. */
SLQ_INLINE void slq_step_stems(const slq_stems *stems, const double *moves, double *slots)
{
    const size_t letters = stems->shape.letters;
    const size_t length = stems->length;
    const size_t level = stems->shape.level;
    const slq_weights weights = stems->weights;
    const slq_bits *stem_letters = (const slq_bits *)stems->letters;
    slq_vector *state = (slq_vector *)slots;
    slq_row *rows = (slq_row *)stems->rows;
    for (size_t a = 0; length < level && a < letters; a++) {
        SLQ_UNROLL
        for (size_t i = 0; i < SLQ_BLOCK; i++) {
            rows[a][i] = slq_splat(moves[i * letters + a]);
        }
    }
    for (size_t group = 0; group < stems->groups; group++, state += stems->nodes) {
        slq_row *sums = (slq_row *)stems->stack;
        for (size_t k = 0; k < length; k++, stem_letters++) {
            slq_row x;
            SLQ_UNROLL
            for (size_t i = 0; i < SLQ_BLOCK; i++) {
                x[i] = slq_pick(moves + i * letters, letters, *stem_letters);
            }
            slq_step_word(&weights, level - 1 - k, x, sums, state + k);
            sums += level - k;
        }
        if (length + 1 == level) {
            slq_step_leaves(*sums, (const slq_row *)rows, letters, state + length);
        } else if (length < level) {
            slq_step_tree(&stems->endings, letters, (const slq_row *)rows, sums,
                          state + length - 1);
        }
    }
}

#endif
