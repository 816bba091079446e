/* Words and their indices, both ways. */
#include "words/words.h"

#include <stdio.h>
#include <string.h>

#include "core/check.h"

enum {
    TEXT_SIZE = 256
};

size_t slq_spell(size_t letters, size_t word, size_t spelling[SLQ_MAX_LEVEL])
{
    size_t length = 0;
    for (size_t rest = word; rest > 0; rest = slq_parent(letters, rest)) {
        length++;
    }
    for (size_t i = length; i-- > 0; word = slq_parent(letters, word)) {
        spelling[i] = slq_last_letter(letters, word);
    }
    return length;
}

double slq_words_estimate(size_t letters, size_t level)
{
    double count = 1;
    for (size_t i = 0; i < level; i++) {
        count = count * (double)letters + 1;
    }
    return count;
}

/* The highest level, up to `cap`, whose words can be counted, and held as doubles, in a size_t. */
static size_t highest_level(size_t letters, size_t cap)
{
    const size_t most = SIZE_MAX / sizeof(double);
    size_t level = 0;
    for (size_t count = 1; level < cap && count <= (most - 1) / letters; level++) {
        count = count * letters + 1;
    }
    return level;
}

siglq_status slq_check_words(siglq_context *context, size_t letters, const char *name, size_t level,
                             size_t *count)
{
    if (letters == 0) {
        return SLQ_INVALID(context, "letters is 0, but must be at least 1");
    }
    const size_t highest = highest_level(letters, slq_min(level, SLQ_MAX_LEVEL));
    if (level > highest) {
        return SLQ_FAIL(context, SIGLQ_OVER_LIMIT,
                        "%s %zu has too many words to count: with %zu letters the limit is %zu",
                        name, level, letters, highest);
    }
    *count = slq_words(letters, level);
    return SIGLQ_OK;
}

siglq_status siglq_word_count(siglq_context *context, size_t letters, size_t level, size_t *count)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, count);
    return slq_check_words(context, letters, "level", level, count);
}

siglq_status siglq_word_encode(siglq_context *context, size_t letters, const size_t *word,
                               size_t length, size_t *index)
{
    SLQ_ENTER();
    size_t count = 0;
    SLQ_NOT_NULL(context, index);
    SLQ_TRY(slq_check_words(context, letters, "length", length, &count));
    if (length > 0) {
        SLQ_NOT_NULL(word);
    }
    size_t prefix = 0;
    for (size_t i = 0; i < length; i++) {
        if (word[i] >= letters) {
            return SLQ_INVALID(context, "word[%zu] is %zu, but the last letter is %zu", i, word[i],
                               letters - 1);
        }
        prefix = slq_append_letter(letters, prefix, word[i]);
    }
    *index = prefix;
    return SIGLQ_OK;
}

siglq_status siglq_word_decode(siglq_context *context, size_t letters, size_t index, size_t *word,
                               size_t capacity, size_t *length)
{
    SLQ_ENTER();
    size_t count = 0;
    SLQ_NOT_NULL(context, word, length);
    SLQ_TRY(slq_check_words(context, letters, "level", 0, &count));
    count = slq_words(letters, highest_level(letters, SLQ_MAX_LEVEL));
    if (index >= count) {
        return SLQ_FAIL(context, SIGLQ_OVER_LIMIT,
                        "index is %zu, but with %zu letters the limit is %zu", index, letters,
                        count - 1);
    }
    size_t spelling[SLQ_MAX_LEVEL];
    const size_t needed = slq_spell(letters, index, spelling);
    SLQ_TRY(slq_check_range(context, "capacity", capacity, needed, SIZE_MAX));
    memcpy(word, spelling, needed * sizeof *word);
    *length = needed;
    return SIGLQ_OK;
}

siglq_status siglq_word_format(siglq_context *context, size_t letters, size_t index, char *text,
                               size_t capacity)
{
    SLQ_ENTER();
    size_t word[SLQ_MAX_LEVEL];
    size_t length = 0;
    SLQ_NOT_NULL(context, text);
    SLQ_TRY(siglq_word_decode(context, letters, index, word, SLQ_MAX_LEVEL, &length));

    char inside[TEXT_SIZE] = "";
    size_t used = 0;
    for (size_t i = 0; i < length; i++) {
        used +=
            (size_t)snprintf(inside + used, sizeof inside - used, i > 0 ? ",%zu" : "%zu", word[i]);
    }
    SLQ_TRY(slq_check_range(context, "capacity", capacity, used + sizeof "()", SIZE_MAX));
    snprintf(text, capacity, "(%s)", inside);
    return SIGLQ_OK;
}
