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

/* The signature at time 0. `noise` holds what the control sees: a row for each step of the
 * look-back, each `step` long, and then one for time 0. `unit` is 1, or 0 for no path at all. */
static inline void slq_features_reset(const slq_features *features, slq_real unit, double step,
                                      const slq_real *noise, slq_real *increment,
                                      slq_signature *signature, slq_real *scratch)
{
    const size_t noises = features->noises;
    const size_t columns = slq_features_columns(features);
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
    for (size_t i = 0; i < features->lookback; i++, noise += columns) {
        increment[0] = slq_real_of(step);
        for (size_t d = 0; d < noises; d++) {
            increment[1 + d] = noise[columns + d] - noise[d];
        }
        slq_features_advance(features, features->decays, increment, signature, signature, scratch);
    }
}

/* Feature `ahead` of the season of noise d. A sample later it is feature `ahead` - 1. */
static inline slq_real slq_season_mean(const slq_features *features, const slq_real *now, size_t d,
                                       size_t ahead)
{
    const size_t columns = slq_features_columns(features);
    slq_real sum = slq_real_of(0);
    for (size_t k = 1; k <= features->cycles; k++) {
        sum += (now - (k * features->period - ahead) * columns)[d];
    }
    return sum * (1 / (double)features->cycles);
}

/* The extras at a sample. `now` is the row that the control sees there, after those that it saw. */
static inline void slq_features_fill_extras(const slq_features *features, const slq_real *now,
                                            slq_real *extras)
{
    const size_t columns = slq_features_columns(features);
    for (size_t c = features->noises; c < columns && !features->ignores_inputs; c++) {
        *extras++ = now[c];
    }
    for (size_t d = 0; d < features->noises; d++) {
        for (size_t ahead = 1; ahead <= features->period; ahead++) {
            *extras++ = slq_season_mean(features, now, d, ahead);
        }
    }
}

#endif
