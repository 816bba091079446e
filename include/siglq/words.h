/* Words: the indices of signatures, tensors and control coefficients.
 *
 * A word is a sequence of letters from 0 to letters - 1. Words are ordered by length, then
 * lexicographically, the empty word first: with two letters, (), (0), (1), (0,0), (0,1), ...
 * Where a path has a time letter it is letter 0, and letters 1 to D are the noise.
 * A level is the greatest length in a set of words, and is at most 64.
 * The rules at the top of core.h apply. */
#ifndef SIGLQ_WORDS_H
#define SIGLQ_WORDS_H

#include <siglq/core.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Counts the words of length 0 to `level`: 1 + letters + ... + letters^level.
 * SIGLQ_OVER_LIMIT: the level is above 64, or that many doubles would overflow a size_t. */
SIGLQ_API siglq_status siglq_word_count(siglq_context *context, size_t letters, size_t level,
                                        size_t *count);

/* Finds the index of `word`, which has `length` letters and may be NULL if it has none.
 * SIGLQ_OVER_LIMIT: as for siglq_word_count() at that length. */
SIGLQ_API siglq_status siglq_word_encode(siglq_context *context, size_t letters, const size_t *word,
                                         size_t length, size_t *index);

/* Writes the word at `index` into `word`, which has room for `capacity` letters (64 is always
 * enough), and its length into `length`. SIGLQ_OVER_LIMIT: as for siglq_word_count(). */
SIGLQ_API siglq_status siglq_word_decode(siglq_context *context, size_t letters, size_t index,
                                         size_t *word, size_t capacity, size_t *length);

/* Writes the word at `index` as text, such as "()" or "(0,1,1)", with a final NUL. `text` has room
 * for `capacity` bytes (256 is always enough). SIGLQ_OVER_LIMIT: as for siglq_word_count(). */
SIGLQ_API siglq_status siglq_word_format(siglq_context *context, size_t letters, size_t index,
                                         char *text, size_t capacity);

#ifdef __cplusplus
}
#endif

#endif
