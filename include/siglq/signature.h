/* Signatures of sampled paths, taken as linear between samples.
 *
 * A path is `points` >= 1 samples of `channels` values: `values` is points x channels. If `times`
 * is NULL the letters are the channels. Otherwise it holds `points` increasing times, time is
 * letter 0, and there are channels + 1 letters. A signature is `words` doubles in word order, the
 * leading 1 included, where `words` comes from siglq_word_count(letters, level). A path of one
 * point has signature 1. The rules at the top of core.h apply.
 *
 * A context keeps the workspace of its last siglq_signature_compute() or _compute_batch(), so a
 * call of the same channels and level is faster, with the same result. It keeps at most 16 MiB, and
 * at most 1% of its memory limit. Other calls do not count that against the limit. */
#ifndef SIGLQ_SIGNATURE_H
#define SIGLQ_SIGNATURE_H

#include <siglq/core.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Computes the signature of one path; `length` is words. A long path is shared among threads. */
SIGLQ_API siglq_status siglq_signature_compute(siglq_context *context, size_t channels,
                                               size_t level, size_t points, const double *times,
                                               const double *values, double *signature,
                                               size_t length);

/* Computes the signatures of `paths` >= 1 paths. Path i has points[i] samples, and the paths lie
 * one after another in `values`, and in `times` if it is given. `signatures` is paths x words. */
SIGLQ_API siglq_status siglq_signature_compute_batch(siglq_context *context, size_t channels,
                                                     size_t level, size_t paths,
                                                     const size_t *points, const double *times,
                                                     const double *values, double *signatures,
                                                     size_t length);

/* Computes the signature of one path up to each of its samples. `signatures` is points x words. */
SIGLQ_API siglq_status siglq_signature_compute_prefixes(siglq_context *context, size_t channels,
                                                        size_t level, size_t points,
                                                        const double *times, const double *values,
                                                        double *signatures, size_t length);

/* Chen's product: the signature of the path that runs through `first` and then `second`. All three
 * arrays have `length` = words entries, and `joined` may be either of the others. */
SIGLQ_API siglq_status siglq_signature_join(siglq_context *context, size_t letters, size_t level,
                                            const double *first, const double *second,
                                            double *joined, size_t length);

/* Extends `signature` (`length` = words entries), in place, by one straight step whose `increment`
 * has `letters` entries: the way to follow a stream. A failure leaves `signature` as it was. */
SIGLQ_API siglq_status siglq_signature_extend(siglq_context *context, size_t letters, size_t level,
                                              const double *increment, double *signature,
                                              size_t length);

#ifdef __cplusplus
}
#endif

#endif
