/* The kernel of layout.h: a step of the chains, and the sum against a row. */
#include "feature/layout.h"

#include "signature/solo_group.h"

/* `sums` has a vector for each level. */
FORM_INLINE void step_chains(size_t level, const slq_solo *solo, const double *increment,
                             const double *from, double *to, slq_vector *sums)
{
    const size_t letters = solo->shape.letters;
    const size_t end = solo->groups * level;
    const slq_weights weights = solo->weights;
    const double *root_sums = solo->root_sums;
    const slq_bits *stem_letters = (const slq_bits *)solo->stem_letters;
    const pass way = {.weights = &weights, .steps = 1};
    slq_vector gathered[2];
    increment = gather_increment(letters, increment, gathered);
    UNROLL_NEVER
    for (size_t first = 0; first < end; first += level) {
        UNROLL_ALL
        for (size_t j = 0; j < level; j++) {
            sums[j] = slq_splat(root_sums[j]);
        }
        UNROLL_ALL
        for (size_t k = 0; k < level; k++) {
            const slq_vector x = slq_pick(increment, letters, stem_letters[first + k]);
            ((slq_vector *)to)[first + k] = step_word(
                &way, level - 1 - k, &x, ((const slq_vector *)from)[first + k], sums, sums);
        }
    }
}

static void step_any(const slq_solo *solo, const double *increment, const double *from, double *to,
                     double *scratch)
{
    step_chains(solo->shape.level, solo, increment, from, to, (slq_vector *)scratch);
}

/* At these levels the compiler lays out the loops, and keeps the partial sums in registers. */
#define FOR_EACH_LEVEL(apply) apply(2) apply(3) apply(4) apply(5) apply(6) apply(7) apply(8)

#define DEFINE_LEVEL(level)                                                                        \
    static void step_##level(const slq_solo *solo, const double *increment, const double *from,    \
                             double *to, __attribute__((unused)) double *scratch)                  \
    {                                                                                              \
        slq_vector sums[level];                                                                    \
        step_chains(level, solo, increment, from, to, sums);                                       \
    }
FOR_EACH_LEVEL(DEFINE_LEVEL)

static slq_solo_step_fn *choose_chain_step(size_t level)
{
#define LIST_LEVEL(level) [level] = step_##level,
    static slq_solo_step_fn *const steps[] = {step_any, step_any, FOR_EACH_LEVEL(LIST_LEVEL)};
    return level < sizeof steps / sizeof *steps ? steps[level] : step_any;
}

/* From the end, where the slots that were stepped last are still in the fastest cache. */
static double pair(size_t length, const double *weights, const double *slots)
{
    enum {
        SUMS = 4 /* so that an addition need not wait for the one before */
    };
    const slq_vector *a = (const slq_vector *)weights;
    const slq_vector *b = (const slq_vector *)slots;
    slq_vector sums[SUMS] = {0};
    size_t left = length / SLQ_LANES;
    for (; left >= SUMS; left -= SUMS) {
        SLQ_UNROLL
        for (size_t i = 0; i < SUMS; i++) {
            sums[i] = SLQ_FMA(a[left - 1 - i], b[left - 1 - i], sums[i]);
        }
    }
    SLQ_UNROLL
    for (size_t i = 0; i + 1 < SUMS; i++) {
        if (i < left) {
            sums[i] = SLQ_FMA(a[i], b[i], sums[i]);
        }
    }
    return slq_sum_lanes((sums[0] + sums[1]) + (sums[2] + sums[3]));
}

const slq_layout_kernel SLQ_KERNEL(slq_layout_kernel) = {SLQ_LANES, choose_chain_step, pair};
