/* Puts signatures together from what the walk gives, one path a lane: the words outside a Lyndon
 * tree, the pieces of a path, and the lanes of a vector. */
#include "signature/walk.h"

#include "core/check.h"
#include "words/words.h"

/* The shortcut stands if recovery magnifies one rounding of the stepped words to no more than this
 * many roundings of the largest entry that the level has had along the path. */
static const double MOST_MAGNIFICATION = 32;

/* a = a b, for signatures. */
static void join(const slq_shape *shape, slq_vector *a, const slq_vector *b)
{
    size_t starts[SLQ_MAX_LEVEL + 2] = {0};
    for (size_t n = 0; n <= shape->level; n++) {
        starts[n + 1] = slq_append_letter(shape->letters, starts[n], 0);
    }
    for (size_t n = shape->level; n > 0; n--) {
        for (size_t k = 0; k < n; k++) {
            const slq_vector *tail = b + starts[n - k];
            const size_t tails = starts[n - k + 1] - starts[n - k];
            slq_vector *sum = a + starts[n];
            for (size_t u = starts[k]; u < starts[k + 1]; u++, sum += tails) {
                const slq_vector head = a[u];
                for (size_t v = 0; v < tails; v++) {
                    sum[v] = SLQ_FMA(head, tail[v], sum[v]);
                }
            }
        }
    }
}

/* Completes `piece` by the identities. `shadow` becomes the first-order change in it when each word
 * of the tree changes by its own size, with a sign that is as good as random. */
static void recover(const slq_plan *plan, slq_vector *piece, slq_vector *shadow)
{
    for (size_t w = 1; w < plan->shape.words; w++) {
        const uint64_t mixed = w * UINT64_C(0x9e3779b97f4a7c15);
        shadow[w] =
            (slq_vector)((slq_bits)piece[w] ^ ((mixed ^ mixed >> 29) * mixed & UINT64_C(1) << 63));
    }
    const slq_term *term = plan->recovery.terms;
    for (size_t i = 0; i < plan->recovery.count; i++) {
        const slq_identity rule = plan->recovery.identities[i];
        slq_vector value = piece[rule.left] * piece[rule.right];
        slq_vector change =
            SLQ_FMA(piece[rule.left], shadow[rule.right], shadow[rule.left] * piece[rule.right]);
        for (const slq_term *end = term + rule.terms; term < end; term++) {
            const slq_vector weight = slq_splat(-(double)term->multiplicity);
            value = SLQ_FMA(weight, piece[term->word], value);
            change = SLQ_FMA(weight, shadow[term->word], change);
        }
        piece[rule.word] = value * (1 / rule.multiplicity);
        shadow[rule.word] = change * (1 / rule.multiplicity);
    }
}

/* Raises largest[n] to the largest magnitude on level n. */
static void track_largest(const slq_shape *shape, const slq_vector *values, slq_vector *largest)
{
    for (size_t n = 1, w = 1; n <= shape->level; n++) {
        slq_vector most = largest[n];
        for (const size_t end = slq_words(shape->letters, n); w < end; w++) {
            most = slq_larger(slq_abs(values[w]), most);
        }
        largest[n] = most;
    }
}

static bool shortcut(const slq_plan *plan, const slq_track *tracks, const slq_lanes *work)
{
    const slq_shape *shape = &plan->shape;
    slq_vector *signature = (slq_vector *)work->signature;
    slq_vector sizes[SLQ_MAX_LEVEL + 1];
    slq_vector errors[SLQ_MAX_LEVEL + 1];
    slq_clear(sizes, shape->level + 1);
    slq_clear(errors, shape->level + 1);
    for (size_t i = 0; i < plan->pieces; i++) {
        slq_track parts[SLQ_LANES];
        for (size_t lane = 0; lane < SLQ_LANES; lane++) {
            const size_t steps =
                SLQ_BLOCK * slq_divide_up(tracks[lane].steps, SLQ_BLOCK * plan->pieces);
            parts[lane] = slq_track_part(tracks[lane], shape->channels, i * steps, steps);
        }
        slq_vector *piece = i == 0 ? signature : (slq_vector *)work->piece;
        SLQ_KERNEL(slq_walk)(shape, &plan->lyndon, parts, work, (double *)piece);
        recover(plan, piece, (slq_vector *)work->shadow);
        if (i > 0) {
            join(shape, signature, piece);
        }
        track_largest(shape, signature, sizes);
        track_largest(shape, (const slq_vector *)work->shadow, errors);
    }
    slq_vector excess = slq_splat(0);
    for (size_t n = 1; n <= shape->level; n++) {
        excess += slq_larger(slq_splat(0), errors[n] - MOST_MAGNIFICATION * sizes[n]);
    }
    return slq_sum_lanes(excess) == 0;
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
        join(shape, firsts, seconds);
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

const slq_signature_kernel SLQ_KERNEL(slq_signature_kernel) = {SLQ_LANES, SLQ_KERNEL(slq_walk),
                                                               shortcut, fold, unpack};
