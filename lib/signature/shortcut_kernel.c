/* The shortcut of plan.h, one path a lane: walk the Lyndon tree on each piece of the path, recover
 * the other words, and join the pieces.
 *
 * Most of the recovery is on the top level. That level of a piece enters Chen's product only as a
 * term of a sum, and its recovery is linear, so it is summed over the pieces and recovered once.
 *
 * Beside each word runs its shadow: the first-order change in it when every stepped word and every
 * product changes by its own size, with a sign that is as good as random. */
#include "signature/walk.h"

#include "core/check.h"
#include "words/words.h"

/* The shortcut stands if recovery magnifies one rounding to no more than this many roundings of the
 * largest entry that the level has had along the path. */
static const double MOST_MAGNIFICATION = 32;

typedef struct recovery_pass {
    const slq_plan *plan;
    slq_vector *piece;
    slq_vector *shadow;
    uint64_t signs;
    slq_vector sizes[SLQ_MAX_LEVEL + 1];  /* the largest entries of the signature so far */
    slq_vector errors[SLQ_MAX_LEVEL + 1]; /* those of the shadow */
} recovery_pass;

/* A value and its shadow. */
typedef struct dual {
    slq_vector value;
    slq_vector change;
} dual;

SLQ_INLINE slq_vector random_sign(uint64_t *signs, slq_vector value)
{
    *signs = *signs * UINT64_C(6364136223846793005) + 1;
    return (slq_vector)((slq_bits)value ^ (*signs & UINT64_C(1) << 63));
}

SLQ_INLINE dual multiply(const slq_identity *rule, const slq_vector *piece,
                         const slq_vector *shadow)
{
    const slq_vector left = piece[rule->left];
    const slq_vector right = piece[rule->right];
    return (dual){left * right, SLQ_FMA(left, shadow[rule->right], shadow[rule->left] * right)};
}

/* Applies the identities of a level. On the top level their products have been summed in place. */
SLQ_INLINE void recover(recovery_pass *self, size_t level, bool top)
{
    const slq_recovery *recovery = &self->plan->recovery;
    const slq_identity *end = recovery->identities + recovery->level_ends[level];
    const slq_term *terms = recovery->terms;
    slq_vector *piece = self->piece;
    slq_vector *shadow = self->shadow;
    slq_vector error = self->errors[level];
    uint64_t signs = self->signs;
    for (const slq_identity *rule = recovery->identities + recovery->level_ends[level - 1];
         rule < end; rule++) {
        const size_t word = rule->word;
        const double share = rule->share;
        const dual product =
            top ? (dual){piece[word], shadow[word]} : multiply(rule, piece, shadow);
        dual sums[2] = {product, {slq_splat(0), random_sign(&signs, product.value)}};
        for (const slq_term *term = terms + rule->first_term; term < terms + rule[1].first_term;
             term += 2) {
            SLQ_UNROLL
            for (size_t i = 0; i < 2; i++) {
                const slq_vector weight = slq_splat(term[i].weight);
                sums[i].value = SLQ_FMA(weight, piece[term[i].word], sums[i].value);
                sums[i].change = SLQ_FMA(weight, shadow[term[i].word], sums[i].change);
            }
        }
        const slq_vector change = (sums[0].change + sums[1].change) * share;
        piece[word] = (sums[0].value + sums[1].value) * share;
        shadow[word] = change;
        error = slq_larger(slq_abs(change), error);
    }
    self->errors[level] = error;
    self->signs = signs;
}

/* Leaves the signature of the tracks in the piece, but only adds to the sums on its top level. */
static void add_piece(recovery_pass *self, const slq_track *tracks, const slq_lanes *work)
{
    const slq_plan *plan = self->plan;
    const size_t top = plan->shape.level;
    const slq_node *nodes = plan->lyndon.nodes;
    const size_t count = plan->lyndon.count;
    slq_vector *piece = self->piece;
    slq_vector *shadow = self->shadow;
    for (size_t i = 0; i < count; i++) {
        piece[nodes[i].word] = slq_splat(0);
    }
    SLQ_KERNEL(slq_walk)(&plan->shape, &plan->lyndon, tracks, work, piece);
    for (size_t i = 0; i < count; i++) {
        shadow[nodes[i].word] = random_sign(&self->signs, piece[nodes[i].word]);
    }
    for (size_t level = 1; level < top; level++) {
        recover(self, level, false);
    }
    const slq_identity *end = plan->recovery.identities + plan->recovery.level_ends[top];
    for (const slq_identity *rule = plan->recovery.identities + plan->recovery.level_ends[top - 1];
         rule < end; rule++) {
        const size_t word = rule->word;
        const dual product = multiply(rule, piece, shadow);
        piece[word] += product.value;
        shadow[word] += product.change;
    }
}

static void measure(recovery_pass *self, const slq_vector *signature, size_t first_level)
{
    const slq_shape *shape = &self->plan->shape;
    for (size_t level = first_level; level <= shape->level; level++) {
        const size_t end = slq_words(shape->letters, level);
        slq_vector largest = self->sizes[level];
        for (size_t w = slq_level_start(shape->letters, level); w < end; w++) {
            largest = slq_larger(slq_abs(signature[w]), largest);
        }
        self->sizes[level] = largest;
    }
}

static slq_vector leeway(const recovery_pass *self, size_t level)
{
    return MOST_MAGNIFICATION * self->sizes[level] - self->errors[level];
}

static bool error_is_hidden(const recovery_pass *self, double *credit)
{
    const size_t top = self->plan->shape.level;
    bool hidden = true;
    for (size_t level = 1; level <= top; level++) {
        hidden &= credit != NULL ? credit[level] + slq_sum_lanes(leeway(self, level)) >= 0
                                 : slq_largest_lane(-leeway(self, level)) <= 0;
    }
    for (size_t level = 1; credit != NULL && hidden && level <= top; level++) {
        credit[level] += slq_sum_lanes(leeway(self, level));
    }
    return hidden;
}

bool SLQ_KERNEL(slq_shortcut)(const slq_plan *plan, const slq_track *tracks, const slq_lanes *work)
{
    const slq_shape *shape = &plan->shape;
    const size_t top = slq_level_start(shape->letters, shape->level);
    slq_vector *signature = (slq_vector *)work->signature;
    recovery_pass self = {
        .plan = plan, .piece = (slq_vector *)work->piece, .shadow = (slq_vector *)work->shadow};
    slq_clear(signature + top, shape->words - top);
    slq_clear(self.piece + top, shape->words - top);
    slq_clear(self.shadow + top, shape->words - top);
    for (size_t i = 0; i < plan->pieces; i++) {
        slq_track parts[SLQ_LANES];
        for (size_t lane = 0; lane < SLQ_LANES; lane++) {
            const size_t blocks = slq_divide_up(tracks[lane].steps, SLQ_BLOCK);
            const size_t first = SLQ_BLOCK * (blocks * i / plan->pieces);
            const size_t end = SLQ_BLOCK * (blocks * (i + 1) / plan->pieces);
            parts[lane] = slq_track_part(tracks[lane], shape->channels, first, end - first);
        }
        add_piece(&self, parts, work);
        if (i == 0) {
            memcpy(signature, self.piece, top * sizeof *signature);
        } else {
            SLQ_KERNEL(slq_join)(shape, signature, self.piece, shape->level - 1);
        }
        measure(&self, signature, 1);
    }
    SLQ_KERNEL(slq_finish_leaves)(&plan->lyndon, self.piece);
    recover(&self, shape->level, true);
    for (size_t w = top; w < shape->words; w++) {
        signature[w] += self.piece[w];
    }
    measure(&self, signature, shape->level);
    return error_is_hidden(&self, work->credit);
}
