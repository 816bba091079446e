/* The set of words that a control sees. */
#include "feature/features.h"

#include "core/check.h"

enum {
    MOST_PERIOD = 100000,
    MOST_CYCLES = 10000
};

siglq_status slq_check_spans(siglq_context *context, size_t memories, const double *spans)
{
    SLQ_TRY(slq_check_range(context, "the number of memories", memories, 0, SLQ_MAX_MEMORIES));
    for (size_t m = 0; m < memories; m++) {
        SLQ_TRY(slq_check_positive(context, "a memory's span", spans[m]));
        for (size_t earlier = 0; earlier < m; earlier++) {
            if (spans[earlier] == spans[m]) {
                return SLQ_INVALID(context, "the memory span %g is given twice", spans[m]);
            }
        }
    }
    return SIGLQ_OK;
}

siglq_status slq_check_season(siglq_context *context, size_t period, size_t cycles)
{
    SLQ_TRY(slq_check_range(context, "the season's period", period, 1, MOST_PERIOD));
    return slq_check_range(context, "the season's cycles", cycles, 1, MOST_CYCLES);
}

slq_features slq_features_blind(slq_features features)
{
    features.degree = 0;
    features.ignores_inputs = features.inputs > 0;
    features.period = features.cycles = 0;
    features.squash = NULL;
    return features;
}

double slq_features_estimate(const slq_features *features)
{
    /* Of the words of up to M letters, C(M + 1, p + 1) have p given letters other than time. */
    const double others = (double)features->noises * (double)(1 + features->memories);
    const double level = (double)features->level;
    double term = level + 1;
    double count = term;
    for (size_t p = 1; p <= slq_min(slq_min(features->degree, features->level), SLQ_MAX_LEVEL);
         p++) {
        term = term * others * (level + 1 - (double)p) / (double)(p + 1);
        count += term;
    }
    return count + (double)slq_features_extras(features);
}

void slq_features_decay(const slq_features *features, double steps, double *decays)
{
    for (size_t m = 0; m < features->memories; m++) {
        decays[m] = expm1(-steps / features->spans[m]);
    }
}

void slq_features_build(slq_arena *arena, slq_features *features)
{
    const size_t noises = features->noises;
    const size_t columns = slq_features_columns(features);
    features->degree = slq_min(features->degree, features->level);
    features->memories = features->degree > 0 ? features->memories : 0;
    features->letters = 1 + noises * (1 + features->memories);
    features->count = (size_t)slq_features_estimate(features);
    features->words = features->count - slq_features_extras(features);
    features->jumps = false;
    for (size_t d = 0; d < noises; d++) {
        features->jumps |= features->transforms[d] == SIGLQ_TRANSFORM_LEVEL;
    }
    slq_features_decay(features, 1, features->decays);
    features->transforms =
        slq_duplicate(arena, features->transforms, columns, sizeof *features->transforms);
    if (features->squash != NULL) {
        features->squash = slq_duplicate(arena, features->squash, 2 * columns, sizeof(double));
    }
    slq_word *list = SLQ_NEW(arena, features->words, slq_word);
    features->list = list;

    size_t count = features->ends[0] = 1;
    for (size_t length = 1, w = 0; list != NULL && length <= features->level; length++) {
        for (; w < features->ends[length - 1]; w++) {
            const size_t children = list[w].degree < features->degree ? features->letters : 1;
            for (size_t a = 0; a < children; a++) {
                list[count++] =
                    (slq_word){(uint32_t)w, (uint16_t)a, (uint16_t)(list[w].degree + (a > 0))};
            }
        }
        features->ends[length] = count;
    }
}

size_t slq_features_count_independent(const slq_features *features)
{
    slq_features without = *features;
    without.memories = 0;
    return (size_t)slq_features_estimate(&without);
}

void slq_features_locate(const slq_features *all, const slq_features *part, size_t *indices)
{
    indices[0] = 0;
    for (size_t w = 1, at = 1; w < part->words; w++) {
        const slq_word word = part->list[w];
        while (all->list[at].parent != indices[word.parent] ||
               all->list[at].letter != word.letter) {
            at++;
        }
        indices[w] = at;
    }
    for (size_t extra = 0; extra < slq_features_extras(part); extra++) {
        indices[part->words + extra] = all->words + extra;
    }
}

size_t slq_features_spell(const slq_features *features, size_t word, size_t *spelling)
{
    size_t length = 0;
    while (word >= features->ends[length]) {
        length++;
    }
    for (size_t i = length; i-- > 0; word = features->list[word].parent) {
        spelling[i] = features->list[word].letter;
    }
    return length;
}
