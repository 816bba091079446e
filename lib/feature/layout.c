/* The slots of the words that a control sees. */
#include "feature/layout.h"

#include <string.h>

#include "core/check.h"

static bool is_chained(const slq_features *features)
{
    return features->degree < features->level || features->level < 2;
}

static size_t count_chains(const slq_features *features)
{
    return features->level > 0 ? features->words - features->ends[features->level - 1] : 0;
}

static slq_shape shape_of(const slq_features *features)
{
    return (slq_shape){features->letters, features->letters, features->level, features->words};
}

double slq_layout_bytes(const slq_features *features, size_t rows)
{
    const size_t level = features->level;
    const size_t length = is_chained(features) ? (count_chains(features) + SLQ_MAX_LANES) * level
                                               : slq_solo_state_length(shape_of(features));
    /* The tables of a solo are no longer than a state. */
    return sizeof(double) * (((double)rows + 1) * (double)(length + SLQ_MAX_LANES) +
                             (double)(features->words + SLQ_MAX_LANES * (level + 2) * (level + 2)));
}

static slq_solo create_chains(slq_arena *arena, const slq_layout_kernel *kernel,
                              const slq_features *features, size_t *slots)
{
    const size_t level = features->level;
    const size_t lanes = kernel->lanes;
    const size_t chains = count_chains(features);
    slq_solo solo = slq_solo_create_stems(arena, shape_of(features), lanes, chains, level);
    uint64_t *letters = SLQ_NEW(arena, solo.state_length, uint64_t);
    for (size_t chain = 0; letters != NULL && chain < chains; chain++) {
        size_t word = features->words - chains + chain;
        for (size_t k = level; k-- > 0; word = features->list[word].parent) {
            slots[word] = (chain / lanes * level + k) * lanes + chain % lanes;
            letters[slots[word]] = features->list[word].letter;
        }
    }
    solo.stem_letters = letters;
    solo.step = kernel->choose_chain_step(level);
    return solo;
}

slq_layout slq_layout_create(slq_arena *arena, siglq_kernel kernel, const slq_features *features)
{
    const siglq_context chooser = {.kernel = kernel};
    const slq_layout_kernel *own = SLQ_PICK_KERNEL(&chooser, slq_layout_kernel);
    size_t *slots = SLQ_NEW(arena, features->words, size_t);
    slq_layout layout = {.pair = own->pair, .slots = slots};
    if (is_chained(features)) {
        layout.solo = create_chains(arena, own, features, slots);
    } else {
        layout.solo = slq_solo_create(&chooser, arena, shape_of(features));
        for (size_t w = 1; arena->refused == 0 && w < features->words; w++) {
            slots[w] = slq_solo_find(&layout.solo, w, &(double){0});
        }
    }
    layout.pitch = layout.solo.state_length + own->lanes;
    return layout;
}

void slq_layout_arrange(const slq_layout *layout, const slq_features *features, size_t rows,
                        const double *coefficients, double *arranged)
{
    memset(arranged, 0, rows * layout->pitch * sizeof *arranged);
    for (; rows-- > 0; coefficients += features->words, arranged += layout->pitch) {
        arranged[layout->solo.state_length] = coefficients[0];
        for (size_t length = 1, w = 1; length <= features->level; length++) {
            const double unit = layout->solo.weights.units[features->level - length];
            for (; w < features->ends[length]; w++) {
                arranged[layout->slots[w]] = unit * coefficients[w];
            }
        }
    }
}
