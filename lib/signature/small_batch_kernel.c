/* The kernel of small_batch.h: the signature of one track, with a word in each lane. */
#include "signature/small_batch.h"

#include "core/check.h"

enum {
    SLQ_BLOCK = 4
};
#include "signature/stems_step.h"

/* Writes the moves from each of `count` samples, from `first` on, to the one `ahead` later. */
SLQ_INLINE void write_moves(slq_shape shape, const slq_track *track, size_t first, size_t ahead,
                            size_t count, double *restrict moves)
{
    const size_t channels = shape.channels;
    const double *from = track->values + first * channels;
    const double *to = from + ahead * channels;
    if (track->times == NULL) {
        for (size_t i = 0; i < count * channels; i++) {
            moves[i] = to[i] - from[i];
        }
        return;
    }
    for (size_t i = first; i < first + count; i++) {
        *moves++ = track->times[i + ahead] - track->times[i];
        for (size_t c = 0; c < channels; c++) {
            *moves++ = *to++ - *from++;
        }
    }
}

static bool sign(const slq_stems *stems, const slq_track *track, double *state, double *signature)
{
    const slq_shape shape = stems->shape;
    memset(state, 0, stems->state_length * sizeof *state);
    for (size_t first = 0; first < track->steps; first += SLQ_STEMS_STEPS) {
        const size_t steps = slq_min(track->steps - first, SLQ_STEMS_STEPS);
        const size_t still = (SLQ_STEMS_STEPS - steps) % SLQ_BLOCK; /* these fill the last block */
        write_moves(shape, track, first, 1, steps, stems->moves);
        memset(stems->moves + steps * shape.letters, 0, still * shape.letters * sizeof(double));
        for (size_t i = 0; i < steps; i += SLQ_BLOCK) {
            slq_step_stems(stems, stems->moves + i * shape.letters, state);
        }
    }
    /* Level 1 is the difference of the ends, so a loop closes exactly. What the steps have left
     * there still tells of any sample that is not finite. */
    signature[0] = 1;
    write_moves(shape, track, 0, track->steps, 1, signature + 1);
    size_t w = 1;
    for (; w <= shape.letters; w++) {
        signature[w] += 0 * state[stems->slots[w]];
    }
    for (size_t length = 2; length <= shape.level; length++) {
        const double unit = slq_stems_unit(stems, length);
        for (const size_t end = slq_append_letter(shape.letters, w, 0); w < end; w++) {
            signature[w] = unit * state[stems->slots[w]];
        }
    }
    return slq_all_finite(signature, shape.words);
}

const slq_small_batch_kernel SLQ_KERNEL(slq_small_batch_kernel) = {{SLQ_LANES, SLQ_BLOCK}, sign};
