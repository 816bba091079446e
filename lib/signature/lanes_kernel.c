/* The kernel of plan.h: the full walk, Chen's product, and the ways from signatures in lanes to
 * plain ones. */
#include "signature/walk.h"

#include "core/check.h"
#include "words/words.h"

static void walk(const slq_plan *plan, const slq_track *tracks, const slq_lanes *work)
{
    slq_vector *signature = (slq_vector *)work->signature;
    slq_clear(signature, plan->shape.words);
    SLQ_KERNEL(slq_walk)(&plan->shape, &plan->full, tracks, work, signature);
    SLQ_KERNEL(slq_finish_leaves)(&plan->full, signature);
}

/* Chen's product: (a b)[w] is the sum of a[u] b[v] over w = uv. The levels go from the top down, so
 * that each is overwritten only after its last use. */
void SLQ_KERNEL(slq_join)(const slq_shape *shape, slq_vector *a, const slq_vector *b,
                          size_t longest_tail)
{
    size_t starts[SLQ_MAX_LEVEL + 2] = {0};
    for (size_t n = 0; n <= shape->level; n++) {
        starts[n + 1] = slq_append_letter(shape->letters, starts[n], 0);
    }
    for (size_t n = shape->level; n > 0; n--) {
        for (size_t k = 1; k <= slq_min(n, longest_tail); k++) {
            slq_vector *sum = a + starts[n];
            for (size_t u = starts[n - k]; u < starts[n - k + 1]; u++) {
                const slq_vector head = a[u];
                for (size_t v = starts[k]; v < starts[k + 1]; v++, sum++) {
                    *sum = SLQ_FMA(head, b[v], *sum);
                }
            }
        }
    }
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
