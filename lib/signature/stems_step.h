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
    const slq_bits *stem_letters = (const slq_bits *)stems->letters;
    slq_vector *state = (slq_vector *)slots;
    slq_row *rows = (slq_row *)stems->rows;
    for (size_t a = 0; length < level && a < letters; a++) {
        SLQ_UNROLL
        for (size_t i = 0; i < SLQ_BLOCK; i++) {
            rows[length + a][i] = slq_splat(moves[i * letters + a]);
        }
    }
    for (size_t group = 0; group < stems->groups; group++, state += stems->words) {
        for (size_t k = 0; k < length; k++) {
            const slq_bits letter = *stem_letters++;
            SLQ_UNROLL
            for (size_t i = 0; i < SLQ_BLOCK; i++) {
                rows[k][i] = slq_pick(moves + i * letters, letters, letter);
            }
        }
        slq_step_tree(&stems->tree, (const slq_row *)rows, (slq_row *)stems->stack, state);
    }
}

#endif
