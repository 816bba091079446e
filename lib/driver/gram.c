/* The second moments of a signature. For Brownian noise, Ito's formula gives them without shuffles:
 *
 *     (weight(v) + weight(w)) / 2 g(v, w) = g(drift v, w) + g(v, drift w) + g(parent v, parent w),
 *
 * with the last term only where v and w end in the same noise letter. */
#include "driver/gram.h"

#include <math.h>
#include <stdlib.h>

#include "core/check.h"
#include "driver/brownian.h"
#include "tensor/algebra.h"

enum {
    ROWS_PER_REPORT = 1024
};

/* What the recursion needs of a word. Its places count from the start of their block. */
typedef struct slq_ancestry {
    uint32_t drift_place;
    uint32_t parent_place;
    uint32_t last; /* its last letter if that is noise, else 0 */
    float drift_factor;
    double half_weight;
} ancestry;

double slq_gram_stream_bytes(size_t letters, size_t level)
{
    return slq_words_estimate(letters, level) *
           (double)(2 * sizeof(slq_gram_row) + sizeof(size_t) + sizeof(ancestry) +
                    (level + 1) * sizeof(double));
}

double slq_brownian_gram_bytes(size_t letters, size_t level)
{
    /* The blocks hold the pairs of words in which every noise letter occurs evenly often. Their
     * count is a mean over the signs s of the noise letters, of (words with each letter weighted by
     * its sign)^2, and depends only on how many signs are negative. */
    const size_t noises = letters - 1;
    double pairs = 0;
    for (size_t negative = 0; negative <= noises; negative++) {
        const double log_share =
            lgamma_r((double)noises + 1, &(int){0}) - lgamma_r((double)negative + 1, &(int){0}) -
            lgamma_r((double)(noises - negative) + 1, &(int){0}) - (double)noises * M_LN2;
        double signed_words = 1;
        for (size_t i = 0; i < level; i++) {
            signed_words = signed_words * ((double)letters - 2 * (double)negative) + 1;
        }
        pairs += exp(log_share + 2 * log(fabs(signed_words)));
    }
    return sizeof(double) * pairs + slq_gram_stream_bytes(letters, level);
}

/* The word made of the noise letters that occur an odd number of times in `word`, in order. */
static size_t odd_letters(size_t letters, size_t word)
{
    size_t spelling[SLQ_MAX_LEVEL];
    const size_t length = slq_spell(letters, word, spelling);
    size_t odd = 0;
    for (size_t letter = 0; letter < letters;) {
        size_t count = 0;
        size_t next = letters;
        for (size_t i = 0; i < length; i++) {
            count += spelling[i] == letter;
            next = spelling[i] > letter ? slq_min(next, spelling[i]) : next;
        }
        odd = letter > 0 && count % 2 == 1 ? slq_append_letter(letters, odd, letter) : odd;
        letter = next;
    }
    return odd;
}

static int compare_rows(const void *first, const void *second)
{
    const slq_gram_row *a = first;
    const slq_gram_row *b = second;
    if (a->start != b->start) {
        return a->start < b->start ? -1 : 1;
    }
    if (a->weight != b->weight) {
        return a->weight < b->weight ? -1 : 1;
    }
    return a->word < b->word ? -1 : 1;
}

/* Sorts the words into blocks. */
static void sort_words(size_t letters, const slq_gram *gram)
{
    slq_gram_row *rows = gram->rows;
    for (size_t w = 0; w < gram->words; w++) {
        rows[w] = (slq_gram_row){
            .word = w, .weight = slq_word_weight(letters, w), .start = odd_letters(letters, w)};
    }
    qsort(rows, gram->words, sizeof *rows, compare_rows); /* `start` is the block's key until set */
    for (size_t i = gram->words; i-- > 0;) {
        const bool same_block = i + 1 < gram->words && rows[i + 1].start == rows[i].start;
        rows[i].end = same_block ? rows[i + 1].end : i + 1;
        rows[i].run_end =
            same_block && rows[i + 1].weight == rows[i].weight ? rows[i + 1].run_end : i + 1;
    }
    for (size_t i = 0; i < gram->words; i++) {
        rows[i].start = i > 0 && rows[i - 1].end == rows[i].end ? rows[i - 1].start : i;
        gram->places[rows[i].word] = i;
    }
}

static const slq_gram_row *row_of(const slq_gram *gram, size_t word)
{
    return &gram->rows[gram->places[word]];
}

static uint32_t place_in_block(const slq_gram *gram, size_t word)
{
    return (uint32_t)(gram->places[word] - row_of(gram, word)->start);
}

static ancestry trace(size_t letters, const slq_gram *gram, const slq_gram_row *row)
{
    const slq_drift drift = slq_word_drift(letters, row->word);
    ancestry self = {.drift_place = place_in_block(gram, drift.word),
                     .drift_factor = (float)drift.factor,
                     .half_weight = (double)row->weight / 2};
    if (row->word > 0) {
        self.parent_place = place_in_block(gram, slq_parent(letters, row->word));
        self.last = (uint32_t)slq_last_letter(letters, row->word);
    }
    return self;
}

void slq_gram_fill_row(const slq_gram *gram, size_t word)
{
    const size_t letters = gram->letters;
    const ancestry *family = gram->family;
    const slq_gram_row *row = row_of(gram, word);
    const ancestry v = family[gram->places[word]];
    const double *drift_row =
        v.drift_factor > 0 ? gram->rows[row->start + v.drift_place].values : row->values;
    const double *parent_row =
        word > 0 ? row_of(gram, slq_parent(letters, word))->values : row->values;
    row->values[0] = word == 0 ? 1 : 0; /* g(empty, empty) starts the recursion */
    for (size_t i = word == 0 ? 1 : 0; i < row->end - row->start; i++) {
        const ancestry w = family[row->start + i];
        const double covariation = v.last > 0 && v.last == w.last ? parent_row[w.parent_place] : 0;
        row->values[i] = ((double)v.drift_factor * drift_row[i] +
                          (double)w.drift_factor * row->values[w.drift_place] + covariation) /
                         (v.half_weight + w.half_weight);
    }
}

static siglq_status allocate_rows(siglq_context *context, slq_arena *arena, size_t words,
                                  slq_gram *gram)
{
    gram->words = words;
    gram->rows = SLQ_NEW(arena, words, slq_gram_row);
    gram->places = SLQ_NEW(arena, words, size_t);
    return slq_arena_check(context, arena);
}

siglq_status slq_gram_stream_create(siglq_context *context, slq_arena *arena, size_t letters,
                                    size_t level, slq_gram *gram)
{
    const size_t words = slq_words(letters, level);
    double *values = SLQ_NEW(arena, (level + 1) * words, double);
    gram->letters = letters;
    gram->family = SLQ_NEW(arena, words, ancestry);
    SLQ_TRY(allocate_rows(context, arena, words, gram));
    sort_words(letters, gram);
    for (size_t i = 0; i < words; i++) {
        size_t spelling[SLQ_MAX_LEVEL];
        gram->rows[i].values = values + words * slq_spell(letters, gram->rows[i].word, spelling);
        gram->family[i] = trace(letters, gram, &gram->rows[i]);
    }
    return SIGLQ_OK;
}

siglq_status slq_brownian_gram_create(siglq_context *context, slq_arena *arena, size_t letters,
                                      size_t level, slq_gram *gram)
{
    SLQ_TRY(slq_gram_stream_create(context, arena, letters, level, gram));
    size_t entries = 0;
    for (size_t i = 0; i < gram->words; i++) {
        entries += gram->rows[i].end - gram->rows[i].start;
    }
    double *values = SLQ_NEW(arena, entries, double);
    SLQ_TRY(slq_arena_check(context, arena));
    for (size_t i = 0; i < gram->words; i++) {
        gram->rows[i].values = values;
        values += gram->rows[i].end - gram->rows[i].start;
    }
    for (size_t word = 0; word < gram->words; word++) {
        if (word % ROWS_PER_REPORT == 0) {
            SLQ_TRY(slq_progress(context, "computing moments", (double)word / (double)gram->words));
        }
        slq_gram_fill_row(gram, word);
    }
    return SIGLQ_OK;
}

double slq_shuffle_gram_bytes(size_t letters, size_t level)
{
    const double words = slq_words_estimate(letters, level);
    return sizeof(double) *
               (words * words + (double)(level + 1) * pow((double)letters, 2 * (double)level)) +
           words * (sizeof(slq_gram_row) + sizeof(size_t));
}

siglq_status slq_shuffle_gram_create(siglq_context *context, slq_arena *arena, size_t letters,
                                     size_t level, const double *tensor, slq_gram *gram)
{
    const size_t words = slq_words(letters, level);
    double *values = SLQ_NEW(arena, words * words, double);
    double *scratch = SLQ_NEW(arena, (level + 1) * slq_power(letters, 2 * level), double);
    SLQ_TRY(allocate_rows(context, arena, words, gram));
    slq_unshuffle(letters, level, tensor, values, scratch);
    for (size_t w = 0; w < words; w++) {
        gram->rows[w] = (slq_gram_row){w, 0, 0, words, words, values + w * words};
        gram->places[w] = w;
    }
    return SIGLQ_OK;
}
