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

static slq_vector largest_on_level(size_t letters, size_t level, const slq_vector *values,
                                   slq_vector largest)
{
    const size_t end = slq_words(letters, level);
    slq_vector other = largest;
    for (size_t w = slq_level_start(letters, level); w < end; w += 2) {
        largest = slq_larger(slq_abs(values[w]), largest);
        other = slq_larger(slq_abs(values[w + (w + 1 < end)]), other);
    }
    return slq_larger(other, largest);
}

static void add_products(const recovery_pass *self, size_t level)
{
    const slq_recovery *recovery = &self->plan->recovery;
    slq_vector *piece = self->piece;
    slq_vector *shadow = self->shadow;
    const slq_identity *end = recovery->identities + recovery->level_ends[level];
    for (const slq_identity *rule = recovery->identities + recovery->level_ends[level - 1];
         rule < end; rule++) {
        const slq_vector left = piece[rule->left];
        const slq_vector right = piece[rule->right];
        const size_t word = rule->word;
        const slq_vector change =
            SLQ_FMA(left, shadow[rule->right], SLQ_FMA(shadow[rule->left], right, shadow[word]));
        piece[word] = SLQ_FMA(left, right, piece[word]);
        shadow[word] = change;
    }
}

static void disturb(recovery_pass *self, size_t level)
{
    const size_t letters = self->plan->shape.letters;
    const size_t end = slq_words(letters, level);
    const slq_vector *piece = self->piece;
    slq_vector *shadow = self->shadow;
    uint64_t signs = self->signs;
    for (size_t w = slq_level_start(letters, level); w < end; w++) {
        signs = signs * UINT64_C(6364136223846793005) + 1;
        shadow[w] += (slq_vector)((slq_bits)piece[w] ^ (signs & UINT64_C(1) << 63));
    }
    self->signs = signs;
}

/* Turns the products on a level into its words. */
static void subtract_terms(recovery_pass *self, size_t level)
{
    const slq_recovery *recovery = &self->plan->recovery;
    slq_vector *piece = self->piece;
    slq_vector *shadow = self->shadow;
    disturb(self, level);
    const slq_identity *end = recovery->identities + recovery->level_ends[level];
    for (const slq_identity *rule = recovery->identities + recovery->level_ends[level - 1];
         rule < end; rule++) {
        const size_t word = rule->word;
        const double share = rule->share;
        slq_vector values[2] = {piece[word], slq_splat(0)};
        slq_vector changes[2] = {shadow[word], slq_splat(0)};
        const slq_term *term = recovery->terms + rule->first_term;
        for (const slq_term *last = recovery->terms + rule[1].first_term; term < last; term += 2) {
            SLQ_UNROLL
            for (size_t i = 0; i < 2; i++) {
                const slq_vector weight = slq_splat(term[i].weight);
                values[i] = SLQ_FMA(weight, piece[term[i].word], values[i]);
                changes[i] = SLQ_FMA(weight, shadow[term[i].word], changes[i]);
            }
        }
        piece[word] = (values[0] + values[1]) * share;
        shadow[word] = (changes[0] + changes[1]) * share;
    }
    self->errors[level] =
        largest_on_level(self->plan->shape.letters, level, shadow, self->errors[level]);
}

static void measure(recovery_pass *self, const slq_vector *signature, size_t first_level)
{
    const slq_shape *shape = &self->plan->shape;
    for (size_t level = first_level; level <= shape->level; level++) {
        self->sizes[level] = largest_on_level(shape->letters, level, signature, self->sizes[level]);
    }
}

static bool error_is_hidden(const recovery_pass *self)
{
    slq_vector excess = slq_splat(0);
    for (size_t level = 1; level <= self->plan->shape.level; level++) {
        const slq_vector size = self->plan->summed ? slq_splat(slq_largest_lane(self->sizes[level]))
                                                   : self->sizes[level];
        excess += slq_larger(slq_splat(0), self->errors[level] - MOST_MAGNIFICATION * size);
    }
    return slq_sum_lanes(excess) == 0;
}

bool SLQ_KERNEL(slq_shortcut)(const slq_plan *plan, const slq_track *tracks, const slq_lanes *work)
{
    const slq_shape *shape = &plan->shape;
    const size_t top = slq_level_start(shape->letters, shape->level);
    slq_vector *signature = (slq_vector *)work->signature;
    recovery_pass self = {
        .plan = plan, .piece = (slq_vector *)work->piece, .shadow = (slq_vector *)work->shadow};
    slq_clear(signature + top, shape->words - top);
    for (size_t i = 0; i < plan->pieces; i++) {
        slq_track parts[SLQ_LANES];
        for (size_t lane = 0; lane < SLQ_LANES; lane++) {
            const size_t blocks = slq_divide_up(tracks[lane].steps, SLQ_BLOCK);
            const size_t first = SLQ_BLOCK * (blocks * i / plan->pieces);
            const size_t end = SLQ_BLOCK * (blocks * (i + 1) / plan->pieces);
            parts[lane] = slq_track_part(tracks[lane], shape->channels, first, end - first);
        }
        slq_clear(self.piece, i == 0 ? shape->words : top);
        slq_clear(self.shadow, i == 0 ? shape->words : top);
        SLQ_KERNEL(slq_walk)(shape, &plan->lyndon, parts, work, self.piece);
        for (size_t level = 1; level < shape->level; level++) {
            add_products(&self, level);
            subtract_terms(&self, level);
        }
        add_products(&self, shape->level);
        if (i == 0) {
            memcpy(signature, self.piece, top * sizeof *signature);
        } else {
            SLQ_KERNEL(slq_join)(shape, signature, self.piece, shape->level - 1);
        }
        measure(&self, signature, 1);
    }
    subtract_terms(&self, shape->level);
    for (size_t w = top; w < shape->words; w++) {
        signature[w] += self.piece[w];
    }
    measure(&self, signature, shape->level);
    return error_is_hidden(&self);
}
