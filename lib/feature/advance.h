/* Resets the features, and advances them by one step. Include one_path.h or many_paths.h first.
 *
 * A memory Y is the signature's own entry for its letter, so S is all the state that there is. */
#ifndef SLQ_FEATURE_ADVANCE_H
#define SLQ_FEATURE_ADVANCE_H

#include <string.h>

#include "feature/features.h"

/* One step. `increment` has room for every letter, and holds the changes of time and of the noises.
 * `decays` is for the step's length. `to` may be `from`, and `scratch` is that of slq_extend(). */
static inline void slq_features_advance(const slq_features *features, const double *decays,
                                        slq_real *increment, const slq_signature *from,
                                        slq_signature *to, slq_real *scratch)
{
    const size_t noises = features->noises;
    for (size_t m = 0, letter = 1 + noises; m < features->memories; m++) {
        for (size_t d = 0; d < noises; d++, letter++) {
            increment[letter] = slq_multiply_add(slq_real_of(decays[m]),
                                                 slq_letter_entry(from, letter), increment[1 + d]);
        }
    }
    slq_extend(features, increment, from, to, scratch);
}

/* The features at time 0. `noise` holds a row for each step of the look-back, each `step` long, and
 * then one for time 0. `unit` is 1, or 0 for no path at all. */
static inline void slq_features_reset(const slq_features *features, slq_real unit, double step,
                                      const slq_real *noise, slq_real *increment,
                                      slq_signature *signature, slq_real *scratch)
{
    const size_t noises = features->noises;
    slq_set_constant(features, unit, signature);
    if (features->jumps) {
        memset(increment, 0, features->letters * sizeof *increment);
        for (size_t d = 0; d < noises; d++) {
            if (features->transforms[d] == SIGLQ_TRANSFORM_LEVEL) {
                increment[1 + d] = noise[d];
            }
        }
        slq_extend(features, increment, signature, signature, scratch);
    }
    for (size_t i = 0; i < features->lookback; i++, noise += noises) {
        increment[0] = slq_real_of(step);
        for (size_t d = 0; d < noises; d++) {
            increment[1 + d] = noise[noises + d] - noise[d];
        }
        slq_features_advance(features, features->decays, increment, signature, signature, scratch);
    }
}

#endif
