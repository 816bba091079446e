/* The kernel of layout.h: one step, and the sum against a row. */
#include "feature/layout.h"

enum {
    SLQ_BLOCK = 1
};
#include "signature/stems_step.h"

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
    slq_step_stems(stems, stems->moves, slots);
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
    return slq_sum_lanes(sums[0] + sums[1] + sums[2]);
}

const slq_layout_kernel SLQ_KERNEL(slq_layout_kernel) = {{SLQ_LANES, SLQ_BLOCK}, step, pair};
