/* The layout of a signature with a word in each lane. */
#include "signature/solo.h"

#include <math.h>

#include "core/check.h"
#include "words/words.h"

/* Long enough that the stems fill whole vectors with little left over. A longer stem would only
 * repeat more prefixes. */
static size_t stem_length(size_t letters, size_t level)
{
    if (letters < 4) {
        return slq_min(level, SLQ_LONGEST_STEM);
    }
    return letters < 20 && level > 2 ? 2 : 1;
}

double slq_solo_bytes(size_t letters, size_t level)
{
    const double words = slq_words_estimate(letters, level);
    const size_t rows = SLQ_SOLO_STEPS + SLQ_SOLO_BLOCK;
    const size_t sums = (SLQ_SOLO_BLOCK * SLQ_MAX_LANES + 2) * level * (level + 1) / 2;
    /* Padding at most doubles a state, and its tables are at most as large again. */
    return sizeof(double) * (4 * words + (double)rows * (double)letters + (double)sums + 256);
}

/* Lists the nodes below the stem, level by level. Backwards, the last letter counts most. */
static void order_nodes(const slq_solo *solo, size_t *order)
{
    const size_t letters = solo->shape.letters;
    const size_t stem = solo->stem_length - 1;
    const size_t *parents = &stem;
    size_t count = 1;
    for (size_t height = solo->shape.level - solo->stem_length; height-- > 0; count *= letters) {
        const size_t subtree = slq_words(letters, height);
        for (size_t a = 0; a < letters; a++) {
            for (size_t i = 0; i < count; i++) {
                order[a * count + i] = parents[i] + 1 + a * subtree;
            }
        }
        parents = order;
        order += letters * count;
    }
}

static void spell_stems(const slq_solo *solo, uint64_t *stem_letters)
{
    const size_t letters = solo->shape.letters;
    const size_t lanes = solo->lanes;
    for (size_t stem = 0; stem < solo->groups * lanes; stem++) {
        uint64_t *lane = stem_letters + stem / lanes * solo->stem_length * lanes + stem % lanes;
        for (size_t i = 0, rest = stem; i < solo->stem_length; i++, rest /= letters) {
            lane[i * lanes] = rest % letters;
        }
    }
}

size_t slq_solo_state_length(slq_shape shape)
{
    const size_t length = stem_length(shape.letters, shape.level);
    return slq_divide_up(slq_power(shape.letters, length), SLQ_MAX_LANES) * SLQ_MAX_LANES *
           (length + slq_words(shape.letters, shape.level - length) - 1);
}

slq_solo slq_solo_create_stems(slq_arena *arena, slq_shape shape, size_t lanes, size_t stems,
                               size_t length)
{
    const size_t level = shape.level;
    slq_solo solo = {.shape = shape,
                     .weights = slq_weights_create(arena, level),
                     .stem_length = length,
                     .lanes = lanes,
                     .groups = slq_divide_up(stems, lanes),
                     .nodes = length + slq_words(shape.letters, level - length) - 1};
    solo.state_length = solo.groups * solo.nodes * lanes;
    solo.scratch_length = level * (level + 1) / 2 * lanes;
    double *root_sums = SLQ_NEW(arena, level, double);
    for (size_t j = 1; root_sums != NULL && j <= level; j++) {
        root_sums[j - 1] = slq_binomials(&solo.weights, level)[j] * solo.weights.root;
    }
    solo.root_sums = root_sums;
    return solo;
}

slq_solo slq_solo_create(const siglq_context *context, slq_arena *arena, slq_shape shape)
{
    const slq_solo_kernel *kernel = SLQ_PICK_KERNEL(context, slq_solo_kernel);
    const size_t lanes = kernel->lanes;
    const size_t length = stem_length(shape.letters, shape.level);
    slq_solo solo =
        slq_solo_create_stems(arena, shape, lanes, slq_power(shape.letters, length), length);
    solo.safe_length = ldexp(1, (int)(900 / shape.level));
    solo.work_length = solo.state_length + SLQ_SOLO_BLOCK * solo.scratch_length +
                       (SLQ_SOLO_STEPS + SLQ_SOLO_BLOCK) * shape.letters +
                       2 * lanes; /* see slq_pick() */
    uint64_t *stem_letters = SLQ_NEW(arena, solo.groups * length * lanes, uint64_t);
    size_t *order = SLQ_NEW(arena, solo.nodes - length, size_t);
    if (order == NULL) {
        return solo;
    }
    spell_stems(&solo, stem_letters);
    order_nodes(&solo, order);
    solo.stem_letters = stem_letters;
    solo.order = order;
    kernel->choose(&solo);
    return solo;
}

size_t slq_solo_find(const slq_solo *solo, size_t word, double *unit)
{
    const slq_shape shape = solo->shape;
    size_t spelling[SLQ_MAX_LEVEL];
    const size_t length = slq_spell(shape.letters, word, spelling);
    size_t stem = 0;
    size_t node = length - 1;
    for (size_t i = length; i-- > 0;) {
        if (i < solo->stem_length) {
            stem = stem * shape.letters + spelling[i];
        } else {
            node += spelling[i] * slq_words(shape.letters, shape.level - i - 1);
        }
    }
    *unit = solo->weights.units[shape.level - length];
    return (stem / solo->lanes * solo->nodes + node) * solo->lanes + stem % solo->lanes;
}
