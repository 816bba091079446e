/* The kernel of layout.h: a step of the chains, and the sum against a row. */
#include "feature/layout.h"

#include "signature/solo_group.h"

/* `sums` has a vector for each level. */
FORM_INLINE double step_groups(size_t letters, size_t level, const slq_solo *solo,
                               const double *increment, const double *from, double *to,
                               slq_vector *sums)
{
    const size_t end = solo->groups * level;
    const slq_weights weights = solo->weights;
    const double *root_sums = solo->root_sums;
    const slq_bits *stem_letters = (const slq_bits *)solo->stem_letters;
    const pass way = {.weights = &weights, .steps = 1};
    const slq_vector *row = (const slq_vector *)solo->row;
    total sum = {0};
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
            const slq_vector value = step_word(&way, level - 1 - k, &x,
                                               ((const slq_vector *)from)[first + k], sums, sums);
            ((slq_vector *)to)[first + k] = value;
            add_product(&sum, row[first + k], value);
        }
    }
    return finish_total(&sum);
}

/* The alphabet decides how a lane picks its letter, so that is settled outside the loops. */
FORM_INLINE double step_chains(size_t level, const slq_solo *solo, const double *increment,
                               const double *from, double *to, slq_vector *sums)
{
    const size_t letters = solo->shape.letters;
    if (letters == 2) {
        return step_groups(2, level, solo, increment, from, to, sums);
    }
    if (SLQ_LANES == SLQ_MAX_LANES && letters <= SLQ_LANES) {
        return step_groups(slq_min(letters, SLQ_LANES), level, solo, increment, from, to, sums);
    }
    return step_groups(letters, level, solo, increment, from, to, sums);
}

static double step_any(const slq_solo *solo, const double *increment, const double *from,
                       double *to, double *scratch)
{
    return step_chains(solo->shape.level, solo, increment, from, to, (slq_vector *)scratch);
}

/* At these levels the compiler lays out the loops, and keeps the partial sums in registers. */
#define FOR_EACH_LEVEL(apply)                                                                      \
    apply(1) apply(2) apply(3) apply(4) apply(5) apply(6) apply(7) apply(8)

#define DEFINE_LEVEL(level)                                                                        \
    static double step_##level(const slq_solo *solo, const double *increment, const double *from,  \
                               double *to, __attribute__((unused)) double *scratch)                \
    {                                                                                              \
        slq_vector sums[level];                                                                    \
        return step_chains(level, solo, increment, from, to, sums);                                \
    }
FOR_EACH_LEVEL(DEFINE_LEVEL)

static slq_solo_step_fn *choose_chain_step(size_t level)
{
#define LIST_LEVEL(level) [level] = step_##level,
    static slq_solo_step_fn *const steps[] = {step_any, FOR_EACH_LEVEL(LIST_LEVEL)};
    return level < sizeof steps / sizeof *steps ? steps[level] : step_any;
}

static double pair(size_t length, const double *weights, const double *slots)
{
    total sum = {0};
    for (size_t i = 0; i < length; i += SLQ_LANES) {
        add_product(&sum, slq_load(weights + i), slq_load(slots + i));
    }
    return finish_total(&sum);
}

const slq_layout_kernel SLQ_KERNEL(slq_layout_kernel) = {SLQ_LANES, choose_chain_step, pair};
