/* The signature of one track, with a word in each lane. */
#include "signature/walk.h"

#include "core/check.h"
#include "signature/stems_step.h"
#include "words/words.h"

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

bool SLQ_KERNEL(slq_sign_stems)(const slq_stems *stems, const slq_track *track, double *state,
                                double *signature)
{
    const slq_shape shape = stems->shape;
    slq_stems_reset(stems, state);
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
    bool finite = true;
    size_t w = 1;
    for (; w <= shape.letters; w++) {
        finite &= isfinite(signature[w]) && isfinite(state[stems->slots[w]]);
    }
    for (size_t length = 2; length <= shape.level; length++) {
        const double unit = slq_stems_unit(stems, length);
        for (const size_t end = slq_append_letter(shape.letters, w, 0); w < end; w++) {
            signature[w] = unit * state[stems->slots[w]];
            finite &= isfinite(signature[w]) != 0;
        }
    }
    return finite;
}
