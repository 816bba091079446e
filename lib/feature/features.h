/* What a control sees: the signature S of time, the noises and their memories, on a set of words.
 *
 * The set is every word of up to `level` letters, of which at most `degree` are not time. It is
 * closed under prefixes, so no other word is ever computed. The words keep the order of words.h, so
 * the children of each lie together: one for every letter, or at full degree for time alone.
 *
 * The extras follow the words: the value of each input, and then a season's features for each
 * noise. A row of observations has a column for each noise and then for each input. */
#ifndef SLQ_FEATURE_FEATURES_H
#define SLQ_FEATURE_FEATURES_H

#include "core/limit.h"
#include "feature/transform.h"

enum {
    SLQ_MAX_MEMORIES = 16,
    SLQ_MAX_NOISE_LETTERS = 1 + SLQ_MAX_MEMORIES /* the letters that one noise may give */
};

typedef struct slq_word {
    uint32_t parent;
    uint16_t letter; /* its last */
    uint16_t degree; /* 0 for a word that ignores the noise */
} slq_word;

typedef struct slq_features {
    size_t noises;
    size_t level;
    size_t degree; /* SIZE_MAX for all the words */
    size_t memories;
    double spans[SLQ_MAX_MEMORIES];
    size_t lookback; /* of the signature */
    size_t inputs;
    bool ignores_inputs; /* as a baseline does */
    size_t period;       /* of the season, or 0 */
    size_t cycles;
    const siglq_transform *transforms; /* of each column */
    const double *squash;              /* NULL, or for each column its centre and its scale */

    /* Set by slq_features_build(), which also cuts the degree down to the level. */
    size_t letters;
    size_t words;
    size_t count;                   /* of the words and the extras */
    size_t ends[SLQ_MAX_LEVEL + 1]; /* the number of words up to each length */
    const slq_word *list;
    double decays[SLQ_MAX_MEMORIES]; /* what one step adds to a memory, as a share of it */
    bool jumps;                      /* some noise is a level */
} slq_features;

/* All the words of a level, on noise that needs no transform. */
static inline slq_features slq_features_plain(size_t noises, size_t level)
{
    return (slq_features){
        .noises = noises, .level = level, .degree = SIZE_MAX, .transforms = slq_differences};
}

siglq_status slq_check_spans(siglq_context *context, size_t memories, const double *spans);

siglq_status slq_check_season(siglq_context *context, size_t period, size_t cycles);

static inline size_t slq_features_columns(const slq_features *features)
{
    return features->noises + features->inputs;
}

/* The steps before time 0 that the signature or the season needs. */
static inline size_t slq_features_history(const slq_features *features)
{
    const size_t season = features->period * features->cycles;
    return season > features->lookback ? season : features->lookback;
}

static inline size_t slq_features_extras(const slq_features *features)
{
    return (features->ignores_inputs ? 0 : features->inputs) + features->period * features->noises;
}

/* The number of words and extras, for an estimate of memory or work. */
double slq_features_estimate(const slq_features *features);

/* What a control sees of the transformed `value` of a column. */
static inline double slq_features_squash(const slq_features *features, size_t column, double value)
{
    const double *squash = features->squash;
    if (squash == NULL) {
        return value;
    }
    const double x = (value - squash[2 * column]) / squash[2 * column + 1];
    /* The library's asinh is three times as slow, for digits near 0 that no control needs. */
    return fabs(x) < 1e150 ? copysign(log(fabs(x) + sqrt(x * x + 1)), x) : asinh(x);
}

/* The features of the baseline, not yet built: the words of time alone. */
slq_features slq_features_blind(slq_features features);

/* Whether they are the words of time alone. */
static inline bool slq_features_are_blind(const slq_features *features)
{
    return (features->degree == 0 || features->level == 0) && slq_features_extras(features) == 0;
}

/* Whether feature `index` is a word of time alone. */
static inline bool slq_feature_is_time(const slq_features *features, size_t index)
{
    return index < features->words && features->list[index].degree == 0;
}

/* Lists the words, and copies the transforms and the squash. Reports a lack of memory through the
 * arena. The level has been checked, and the words are at most UINT32_MAX. */
void slq_features_build(slq_arena *arena, slq_features *features);

/* Whether they are all the words of time and the noises as they are, and nothing else. */
static inline bool slq_features_are_whole(const slq_features *features)
{
    return features->degree >= features->level && features->memories == 0 &&
           features->inputs == 0 && features->period == 0 && features->squash == NULL;
}

/* Whether they depend on the length of a step, and so need an even grid. */
static inline bool slq_features_need_grid(const slq_features *features)
{
    return features->memories > 0 || slq_features_history(features) > 0;
}

/* What a time of `steps` steps adds to each memory, as a share of it. */
void slq_features_decay(const slq_features *features, double steps, double *decays);

/* The features without a memory letter. Only these are sure to be independent. */
size_t slq_features_count_independent(const slq_features *features);

/* Writes the index in `all` of each feature of `part`, whose level and degree are no higher, whose
 * memories are the first of those of `all`, and which has all the extras or none. */
void slq_features_locate(const slq_features *all, const slq_features *part, size_t *indices);

/* Writes the letters of a word, and returns its length. */
size_t slq_features_spell(const slq_features *features, size_t word, size_t *spelling);

#endif
