/* The part of the solo kernel that steps one group, by the rule of weights.h. */
#ifndef SLQ_SIGNATURE_SOLO_GROUP_H
#define SLQ_SIGNATURE_SOLO_GROUP_H

#include "signature/solo_form.h"

/* A vector cannot be loaded from numbers that were just stored singly until they reach the cache.
 * So this gathers up to a vector of them in a register. */
FORM_INLINE slq_vector gather(const double *values, size_t first, size_t end)
{
    slq_bits lanes = {0};
    UNROLL_ALL
    for (size_t lane = 0; lane < SLQ_LANES; lane++) {
        lanes[lane] = lane;
    }
    slq_vector vector = slq_splat(0);
    for (size_t i = first; i < end; i++) {
        vector = slq_select((slq_bits)(lanes == i - first), slq_splat(values[i]), vector);
    }
    return vector;
}

/* An increment for slq_pick(): in `gathered`, if that would load it as vectors. */
FORM_INLINE const double *gather_increment(size_t letters, const double *increment,
                                           slq_vector gathered[2])
{
    if (SLQ_LANES < SLQ_MAX_LANES || letters > 2 * (size_t)SLQ_LANES) {
        return increment;
    }
    gathered[0] = gather(increment, 0, slq_min(letters, SLQ_LANES));
    gathered[1] = gather(increment, SLQ_LANES, letters);
    return (const double *)gathered;
}

/* A sum in parts that take turns, so that an addition need not wait for the one before. */
typedef struct total {
    slq_vector next, later, last;
} total;

FORM_INLINE void add_product(total *sum, slq_vector a, slq_vector b)
{
    *sum = (total){sum->later, sum->last, SLQ_FMA(a, b, sum->next)};
}

FORM_INLINE double finish_total(const total *sum)
{
    const slq_vector lanes = sum->next + sum->later + sum->last;
#ifdef SLQ_BUILD_AVX512
    return _mm512_reduce_add_pd(lanes); /* ever narrower vectors, which are done sooner */
#else
    return slq_sum_lanes(lanes);
#endif
}

/* A block's way through the words below a group's stems. It takes its increments last first. */
typedef struct pass {
    const slq_weights *weights;
    size_t letters;
    size_t steps;
    const double *increments;
    const slq_vector *from;
    size_t from_pitch; /* the vectors from a node to the next: 0 reads the same zeros for each */
    slq_vector *to;
    size_t to_pitch;
    const slq_vector *row; /* a single step adds the new nodes times these to `sum` */
    total *sum;
} pass;

FORM_INLINE const double *increment_of(const pass *self, size_t step)
{
    return self->increments + (self->steps - 1 - step) * self->letters;
}

/* Returns a word's U after the block, and writes its partial sums to `own`, which may be `parent`.
 * Both have a row of the block's steps for each j from 1 on. */
FORM_INLINE slq_vector step_word(const pass *self, size_t height, const slq_vector *x,
                                 slq_vector value, const slq_vector *parent, slq_vector *own)
{
    const size_t steps = self->steps;
    slq_vector before[BLOCK];
    UNROLL_ALL
    for (size_t i = 0; i < steps; i++) {
        before[i] = value;
        value = SLQ_FMA(parent[i], x[i], value);
    }
    for (size_t j = 1; j < height; j++) {
        const double weight = slq_binomials(self->weights, height)[j];
        UNROLL_ALL
        for (size_t i = 0; i < steps; i++) {
            own[(j - 1) * steps + i] = SLQ_FMA(parent[j * steps + i], x[i], before[i] * weight);
        }
    }
    if (height > 0) {
        UNROLL_ALL
        for (size_t i = 0; i < steps; i++) {
            own[(height - 1) * steps + i] = SLQ_FMA(parent[height * steps + i], x[i], before[i]);
        }
    }
    return value;
}

FORM_INLINE void step_child(pass *self, size_t height, size_t letter, const slq_vector *parent,
                            slq_vector *own)
{
    slq_vector x[BLOCK];
    UNROLL_ALL
    for (size_t i = 0; i < self->steps; i++) {
        x[i] = slq_splat(increment_of(self, i)[letter]);
    }
    const slq_vector value = step_word(self, height, x, *self->from, parent, own);
    *self->to = value;
    if (self->steps == 1) {
        add_product(self->sum, *self->row++, value);
    }
    self->from += self->from_pitch;
    self->to += self->to_pitch;
}

/* These step all that lies below a word of height 1, 2 and 3, in registers. */
FORM_INLINE void step_leaves(pass *self, const slq_vector *sums)
{
    /* One step of a leaf takes less time than a jump back, so the first few are laid out. */
    const size_t laid_out = self->steps == 1 ? 12 : 0;
    UNROLL_ALL
    for (size_t a = 0; a < laid_out; a++) {
        if (a == self->letters) {
            return;
        }
        step_child(self, 0, a, sums, NULL);
    }
    for (size_t a = laid_out; a < self->letters; a++) {
        step_child(self, 0, a, sums, NULL);
    }
}

FORM_INLINE void step_twigs(pass *self, const slq_vector *sums)
{
    for (size_t a = 0; a < self->letters; a++) {
        slq_vector own[BLOCK];
        step_child(self, 1, a, sums, own);
        step_leaves(self, own);
    }
}

FORM_INLINE void step_branches(pass *self, const slq_vector *sums)
{
    UNROLL_NEVER
    for (size_t a = 0; a < self->letters; a++) {
        slq_vector own[2 * BLOCK];
        step_child(self, 2, a, sums, own);
        step_twigs(self, own);
    }
}

/* The same from any height `top` of 3 or more, with each word's partial sums after its parent's. */
FORM_INLINE void step_boughs(pass self, size_t letters, size_t top, slq_vector *sums)
{
    size_t next_letters[SLQ_MAX_LEVEL]; /* for the word in hand at each height */
    self.letters = letters;
    next_letters[top] = 0;
    for (size_t height = top;;) {
        if (height > 3 && next_letters[height] < letters) {
            step_child(&self, height - 1, next_letters[height]++, sums, sums + height * self.steps);
            sums += height * self.steps;
            next_letters[--height] = 0;
            continue;
        }
        if (height == 3) {
            step_branches(&self, sums);
        }
        if (height == top) {
            return;
        }
        sums -= ++height * self.steps;
    }
}

FORM_INLINE void step_deep(const pass *self, size_t height, slq_vector *sums)
{
    if (self->letters == 3) {
        step_boughs(*self, 3, height, sums);
    } else if (self->letters == 4) {
        step_boughs(*self, 4, height, sums);
    } else {
        step_boughs(*self, self->letters, height, sums);
    }
}

/* Takes a group through `blocks` blocks, from the last increment to the first. */
FORM_INLINE void step_group(form sizes, const slq_solo *solo, size_t group, pass way, size_t blocks,
                            double *scratch)
{
    const size_t steps = way.steps;
    const slq_weights weights = solo->weights;
    const double *root_sums = solo->root_sums;
    const slq_bits *stem_letters = (const slq_bits *)solo->stem_letters + group * sizes.stem_length;
    const size_t height = sizes.level - sizes.stem_length;
    slq_vector registers[SMALL_LEVEL * BLOCK];
    slq_vector *sums = sizes.small ? registers : (slq_vector *)scratch;
    slq_vector prefixes[SLQ_LONGEST_STEM] = {0};
    UNROLL_SMALL
    for (size_t k = 0; k < sizes.stem_length; k++) {
        prefixes[k] = way.from[k * way.from_pitch];
    }
    for (; blocks-- > 0; way.from = way.to, way.from_pitch = way.to_pitch) {
        pass self = way;
        self.weights = &weights;
        self.increments += blocks * steps * sizes.letters;
        self.from += sizes.stem_length * way.from_pitch;
        self.to += sizes.stem_length * way.to_pitch;
        UNROLL_SMALL
        for (size_t j = 0; j < sizes.level; j++) {
            const slq_vector sum = slq_splat(root_sums[j]);
            UNROLL_ALL
            for (size_t i = 0; i < steps; i++) {
                sums[j * steps + i] = sum;
            }
        }
        UNROLL_SMALL
        for (size_t k = 0; k < sizes.stem_length; k++) {
            slq_vector x[BLOCK];
            UNROLL_ALL
            for (size_t i = 0; i < steps; i++) {
                x[i] = slq_pick(increment_of(&self, i), sizes.letters, stem_letters[k]);
            }
            prefixes[k] = step_word(&self, sizes.level - 1 - k, x, prefixes[k], sums, sums);
            if (steps == 1) {
                add_product(self.sum, *self.row++, prefixes[k]);
            }
        }
        if (height == 1) {
            step_leaves(&self, sums);
        } else if (height == 2) {
            step_twigs(&self, sums);
        } else if (height == 3 && sizes.small) {
            step_branches(&self, sums);
        } else if (height > 2) {
            step_deep(&self, height, sums);
        }
    }
    UNROLL_SMALL
    for (size_t k = 0; k < sizes.stem_length; k++) {
        way.to[k * way.to_pitch] = prefixes[k];
    }
}

#endif
