/* The kernel of layout.h: one step, and the sum against a row. */
#include "feature/layout.h"

enum {
    SLQ_BLOCK = 1
};
#include "signature/stems_step.h"

enum {
    SHORT_STEM = 8 /* the highest level that is chosen automatically */
};

/* slq_step_stems() for short stems without endings. With the loops laid out by height, the partial
 * sums stay in registers. */
static void step_short_stems(const slq_stems *stems, slq_vector *state)
{
    const size_t level = stems->shape.level;
    const size_t letters = stems->shape.letters;
    const double *moves = stems->moves;
    const slq_weights weights = stems->tree.weights;
    const slq_vector *roots = (const slq_vector *)stems->stack;
    const slq_bits *stem_letters = (const slq_bits *)stems->letters;
    for (size_t group = stems->groups; group > 0; group--) {
        slq_vector sums[SHORT_STEM];
        SLQ_UNROLL
        for (size_t j = 0; j < SHORT_STEM; j++) {
            sums[j] = roots[j < level ? j : 0];
        }
        SLQ_UNROLL
        for (size_t above = 0; above < SHORT_STEM; above++) {
            const size_t height = SHORT_STEM - 1 - above;
            if (height >= level) {
                continue;
            }
            const slq_vector x = slq_pick(moves, letters, *stem_letters++);
            const slq_vector before = *state;
            *state++ = SLQ_FMA(sums[0], x, before);
            SLQ_UNROLL
            for (size_t j = 1; j <= height; j++) {
                sums[j - 1] = SLQ_FMA(sums[j], x, before * slq_binomials(&weights, height)[j]);
            }
        }
    }
}

/* A vector cannot be loaded from numbers that were just stored singly until they reach the cache.
 * So the increment is put together in registers, and stored as whole vectors. */
static void step(const slq_stems *stems, const double *increment, double *slots)
{
    slq_bits lanes = {0};
    for (size_t lane = 0; lane < SLQ_LANES; lane++) {
        lanes[lane] = lane;
    }
    slq_vector moves = slq_splat(0);
    for (size_t a = 0; a < stems->shape.letters; a++) {
        moves = slq_select((slq_bits)(lanes == a % SLQ_LANES), slq_splat(increment[a]), moves);
        ((slq_vector *)stems->moves)[a / SLQ_LANES] = moves;
    }
    if (stems->length == stems->shape.level && stems->length <= SHORT_STEM) {
        step_short_stems(stems, (slq_vector *)slots + 1);
    } else {
        slq_step_stems(stems, stems->moves, slots);
    }
}

/* In three sums that take turns, so that an addition need not wait for the one before. */
static double pair(size_t length, const double *weights, const double *slots)
{
    slq_vector sums[3] = {0};
    for (size_t i = 0; i < length; i += SLQ_LANES) {
        const slq_vector sum = SLQ_FMA(slq_load(weights + i), slq_load(slots + i), sums[0]);
        sums[0] = sums[1];
        sums[1] = sums[2];
        sums[2] = sum;
    }
    const slq_vector total = sums[0] + sums[1] + sums[2];
#ifdef SLQ_BUILD_AVX512
    return _mm512_reduce_add_pd(total); /* ever narrower vectors, which are done sooner */
#else
    return slq_sum_lanes(total);
#endif
}

const slq_layout_kernel SLQ_KERNEL(slq_layout_kernel) = {SLQ_LANES, step, pair};
