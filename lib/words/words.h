/* Arithmetic on word indices. The word w followed by the letter a has index w * letters + 1 + a.
 * The rank of a word is its index among the words of its own length. Nothing here checks for
 * overflow: sizes pass slq_check_words() or a memory estimate first. */
#ifndef SLQ_WORDS_WORDS_H
#define SLQ_WORDS_WORDS_H

#include <siglq/words.h>

#include "core/limit.h"

/* letters^length: the words of exactly that length. */
static inline size_t slq_power(size_t letters, size_t length)
{
    size_t power = 1;
    for (size_t i = 0; i < length; i++) {
        power *= letters;
    }
    return power;
}

/* The index of the first word of a length: the count of all shorter words. */
static inline size_t slq_level_start(size_t letters, size_t length)
{
    size_t start = 0;
    for (size_t i = 0; i < length; i++) {
        start = start * letters + 1;
    }
    return start;
}

static inline size_t slq_words(size_t letters, size_t level)
{
    return slq_level_start(letters, level + 1);
}

static inline size_t slq_append_letter(size_t letters, size_t word, size_t letter)
{
    return word * letters + 1 + letter;
}

/* A word, not the empty one, less its last letter. */
static inline size_t slq_parent(size_t letters, size_t word)
{
    return (word - 1) / letters;
}

static inline size_t slq_last_letter(size_t letters, size_t word)
{
    return (word - 1) % letters;
}

/* Writes the letters of a word, and returns its length. */
size_t slq_spell(size_t letters, size_t word, size_t spelling[SLQ_MAX_LEVEL]);

/* slq_words() for an estimate of memory or work; it may be infinite. */
double slq_words_estimate(size_t letters, size_t level);

/* siglq_word_count(), with the name by which the caller knows the level. */
siglq_status slq_check_words(siglq_context *context, size_t letters, const char *name, size_t level,
                             size_t *count);

#endif
