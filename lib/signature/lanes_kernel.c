/* The kernel of plan.h: the full walk, and the ways from signatures in lanes to plain ones. */
#include "signature/walk.h"

static void walk(const slq_plan *plan, const slq_track *tracks, const slq_lanes *work)
{
    slq_vector *signature = (slq_vector *)work->signature;
    slq_clear(signature, plan->shape.words);
    SLQ_KERNEL(slq_walk)(&plan->shape, &plan->full, tracks, work, signature);
    SLQ_KERNEL(slq_finish_leaves)(&plan->full, signature);
}

static void fold(const slq_shape *shape, const slq_lanes *work)
{
    slq_vector *firsts = (slq_vector *)work->signature;
    slq_vector *seconds = (slq_vector *)work->piece;
    for (size_t width = SLQ_LANES; width > 1; width /= 2) {
        for (size_t w = 0; w < shape->words; w++) {
            seconds[w] = slq_odds(firsts[w], firsts[w]);
            firsts[w] = slq_evens(firsts[w], firsts[w]);
        }
        SLQ_KERNEL(slq_join)(shape, firsts, seconds, shape->level);
    }
}

static bool unpack(size_t words, const slq_lanes *work, double *const *rows, size_t count)
{
    const slq_vector *signature = (const slq_vector *)work->signature;
    slq_vector zero_if_finite = slq_splat(0);
    size_t w = 0;
    for (; w + SLQ_LANES <= words; w += SLQ_LANES) {
        slq_vector tile[SLQ_LANES];
        SLQ_UNROLL
        for (size_t i = 0; i < SLQ_LANES; i++) {
            tile[i] = signature[w + i];
            zero_if_finite += 0 * tile[i];
        }
        slq_transpose(tile);
        for (size_t lane = 0; lane < count; lane++) {
            memcpy(rows[lane] + w, &tile[lane], sizeof *tile);
        }
    }
    for (; w < words; w++) {
        zero_if_finite += 0 * signature[w];
        for (size_t lane = 0; lane < count; lane++) {
            rows[lane][w] = signature[w][lane];
        }
    }
    return slq_sum_lanes(zero_if_finite) == 0;
}

const slq_signature_kernel SLQ_KERNEL(slq_signature_kernel) = {
    SLQ_LANES, SLQ_BLOCK, walk, SLQ_KERNEL(slq_shortcut), fold, unpack, SLQ_KERNEL(slq_sign_stems)};
