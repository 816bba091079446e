/* The slots of the words that a control sees. */
#include "feature/layout.h"

#include <string.h>

#include "core/check.h"

static slq_shape shape_of(const slq_features *features)
{
    return (slq_shape){features->letters, features->letters, features->level, features->words};
}

static size_t stem_length(const slq_features *features)
{
    return features->degree < features->level ? features->level
                                              : slq_stems_length(shape_of(features));
}

static size_t count_stems(const slq_features *features)
{
    const size_t length = stem_length(features);
    return length > 0 ? features->ends[length] - features->ends[length - 1] : 0;
}

double slq_layout_bytes(const slq_features *features, size_t rows)
{
    const double extras = (double)(slq_features_extras(features) + 2 * (size_t)SLQ_MAX_LANES);
    return slq_stems_bytes(shape_of(features), stem_length(features), (double)count_stems(features),
                           rows) +
           sizeof(double) * (double)rows * extras;
}

/* The stems are the words of the top level. */
static slq_stems create_without_endings(slq_arena *arena, size_t lanes,
                                        const slq_features *features)
{
    const size_t level = features->level;
    const size_t count = count_stems(features);
    const slq_stems stems = slq_stems_allocate(arena, lanes, 1, shape_of(features), level, count);
    for (size_t stem = 0; arena->refused == 0 && stem < count; stem++) {
        size_t word = features->words - count + stem;
        for (size_t k = level; k-- > 0; word = features->list[word].parent) {
            slq_stems_set_letter(&stems, stem, k, features->list[word].letter, word);
        }
    }
    return stems;
}

slq_layout slq_layout_create(slq_arena *arena, siglq_kernel kernel, const slq_features *features)
{
    const siglq_context chooser = {.kernel = kernel};
    slq_layout layout = {.kernel = SLQ_PICK_KERNEL(&chooser, slq_layout_kernel)};
    const size_t lanes = layout.kernel->lanes;
    layout.stems = stem_length(features) == features->level
                       ? create_without_endings(arena, lanes, features)
                       : slq_stems_create(arena, lanes, 1, shape_of(features));
    layout.length =
        layout.stems.state_length + slq_divide_up(slq_features_extras(features), lanes) * lanes;
    return layout;
}

void slq_layout_arrange(const slq_layout *layout, const slq_features *features, size_t rows,
                        const double *coefficients, double *arranged)
{
    const slq_stems *stems = &layout->stems;
    memset(arranged, 0, rows * layout->length * sizeof *arranged);
    for (; rows-- > 0; coefficients += features->count, arranged += layout->length) {
        memcpy(arranged + stems->state_length, coefficients + features->words,
               slq_features_extras(features) * sizeof *arranged);
        for (size_t length = 0, w = 0; length <= features->level; length++) {
            for (; w < features->ends[length]; w++) {
                arranged[stems->slots[w]] = slq_stems_unit(stems, length) * coefficients[w];
            }
        }
    }
}
