/* The truncated tensor algebra.
 *
 * A tensor holds one finite coefficient for each word up to its level, in word order (words.h).
 * The operands of a call have the same letters and any levels. A coefficient above an operand's
 * level counts as zero, and the outcome is truncated at the level of `result`, which may be one
 * of the operands. The rules at the top of core.h apply. */
#ifndef SIGLQ_TENSOR_H
#define SIGLQ_TENSOR_H

#include <siglq/core.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct siglq_tensor siglq_tensor;

/* Makes the zero tensor. */
SIGLQ_API siglq_status siglq_tensor_create(siglq_context *context, size_t letters, size_t level,
                                           siglq_tensor **tensor);

/* Frees a tensor. */
SIGLQ_API void siglq_tensor_free(siglq_tensor *tensor);

/* The number of letters. */
SIGLQ_API size_t siglq_tensor_get_letters(const siglq_tensor *tensor);

/* The level. */
SIGLQ_API size_t siglq_tensor_get_level(const siglq_tensor *tensor);

/* The number of coefficients. */
SIGLQ_API size_t siglq_tensor_get_length(const siglq_tensor *tensor);

/* The coefficients. The tensor owns them, and they stay at this address until it is freed. */
SIGLQ_API const double *siglq_tensor_get_values(const siglq_tensor *tensor);

/* Replaces all the coefficients. */
SIGLQ_API siglq_status siglq_tensor_set_values(siglq_context *context, siglq_tensor *tensor,
                                               const double *values, size_t length);

/* result = a + b. */
SIGLQ_API siglq_status siglq_tensor_add(siglq_context *context, const siglq_tensor *a,
                                        const siglq_tensor *b, siglq_tensor *result);

/* result = factor * a. */
SIGLQ_API siglq_status siglq_tensor_scale(siglq_context *context, const siglq_tensor *a,
                                          double factor, siglq_tensor *result);

/* result = the part of a on words of length `level` or less. */
SIGLQ_API siglq_status siglq_tensor_project(siglq_context *context, const siglq_tensor *a,
                                            size_t level, siglq_tensor *result);

/* The tensor product: result[w] is the sum of a[u] b[v] over w = uv. */
SIGLQ_API siglq_status siglq_tensor_concatenate(siglq_context *context, const siglq_tensor *a,
                                                const siglq_tensor *b, siglq_tensor *result);

/* The shuffle product, for which <a, S> <b, S> = <result, S> on every signature S if the level of
 * `result` is at least the sum of the operands' levels. */
SIGLQ_API siglq_status siglq_tensor_shuffle(siglq_context *context, const siglq_tensor *a,
                                            const siglq_tensor *b, siglq_tensor *result);

/* The pairing <a, b>: the sum of a[w] b[w]. */
SIGLQ_API siglq_status siglq_tensor_pair(siglq_context *context, const siglq_tensor *a,
                                         const siglq_tensor *b, double *value);

/* The exponential under concatenation. */
SIGLQ_API siglq_status siglq_tensor_exp(siglq_context *context, const siglq_tensor *a,
                                        siglq_tensor *result);

/* The logarithm under concatenation. The empty word's coefficient in `a` must be positive. */
SIGLQ_API siglq_status siglq_tensor_log(siglq_context *context, const siglq_tensor *a,
                                        siglq_tensor *result);

/* The inverse under concatenation. The empty word's coefficient in `a` must not be zero. */
SIGLQ_API siglq_status siglq_tensor_invert(siglq_context *context, const siglq_tensor *a,
                                           siglq_tensor *result);

#ifdef __cplusplus
}
#endif

#endif
