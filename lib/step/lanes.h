/* What the kernels that follow sampled paths share. Every array has one path a lane. */
#ifndef SLQ_STEP_LANES_H
#define SLQ_STEP_LANES_H

#include <float.h>

#include "feature/many_paths.h"
#include "step/bundle.h"
#include "step/map.h"

#include "control/law.h"
#include "feature/advance.h"

/* Fills the matrices for the first `share` of a step. `increment` holds the step's length and then
 * the noise's increments. False if the step is too stiff. */
bool SLQ_KERNEL(slq_step_map_compute)(const slq_dynamics *dynamics, slq_step_map *map,
                                      slq_vector time, const slq_vector *increment,
                                      slq_vector share);

/* The same for the whole of step `index`, which has the same `times` in every lane, by way of the
 * map's records. */
bool SLQ_KERNEL(slq_step_map_recall)(const slq_dynamics *dynamics, slq_step_map *map, size_t index,
                                     const slq_vector *times, const slq_vector *increment);

/* Loads the length of step `index` of a bundle, and then the changes of the noises in `rows`. */
SLQ_INLINE void slq_load_changes(const slq_bundle *bundle, const double *rows, size_t index,
                                 slq_vector *increment)
{
    const slq_vector *times = (const slq_vector *)bundle->times + index;
    const slq_vector *values = (const slq_vector *)rows + index * bundle->columns;
    increment[0] = times[1] - times[0];
    for (size_t d = 0; d < bundle->dynamics->noises; d++) {
        increment[d + 1] = values[bundle->columns + d] - values[d];
    }
}

SLQ_INLINE const double *slq_seen_rows(const slq_features *features, const slq_bundle *bundle)
{
    return features->squash != NULL ? bundle->seen : bundle->values;
}

/* All of a control's features at time 0 of a bundle, and zero in a lane without a path. `increment`
 * has room for every letter, and `scratch` for every word. */
SLQ_INLINE void slq_start_features(const siglq_control *control, const slq_bundle *bundle,
                                   slq_vector *increment, slq_vector *signature,
                                   slq_vector *scratch)
{
    const slq_features *features = &control->features;
    const slq_vector *now = (const slq_vector *)slq_seen_rows(features, bundle);
    if (features->squash != NULL) {
        slq_bundle_squash(bundle, features);
    }
    slq_features_reset(features, *(const slq_vector *)bundle->alive,
                       control->horizon / (double)bundle->steps,
                       now - features->lookback * bundle->columns, increment, signature, scratch);
    slq_features_fill_extras(features, now, signature + features->words);
}

/* Takes them over step `index`. `to` may be `from`, and `increment` is only room. */
SLQ_INLINE void slq_advance_features(const siglq_control *control, const slq_bundle *bundle,
                                     size_t index, slq_vector *increment, const slq_vector *from,
                                     slq_vector *to, slq_vector *scratch)
{
    const slq_features *features = &control->features;
    const double *rows = slq_seen_rows(features, bundle);
    slq_load_changes(bundle, rows, index, increment);
    slq_features_advance(features, features->decays, increment, from, to, scratch);
    slq_features_fill_extras(features, (const slq_vector *)rows + (index + 1) * bundle->columns,
                             to + features->words);
}

/* Loads step `index` of a bundle into `increment`, and makes the matrices hold for it. Lengths that
 * differ by the rounding of their times count as equal, but only within a bundle: which one came
 * before it depends on the threads. */
SLQ_INLINE bool slq_step_map_take(const slq_dynamics *dynamics, slq_step_map *map,
                                  const slq_bundle *bundle, size_t index, slq_vector *increment)
{
    const slq_vector *times = (const slq_vector *)bundle->times + index;
    slq_vector *length = (slq_vector *)map->length;
    slq_load_changes(bundle, bundle->values, index, increment);
    if (index > 0 && map->known &&
        slq_largest_lane(slq_abs(increment[0] - *length)) <= 2 * DBL_EPSILON * dynamics->horizon) {
        return true;
    }
    *length = increment[0];
    map->known = dynamics->additive && dynamics->uniform;
    if (index < map->remembered &&
        slq_largest_lane(slq_abs(times[0] - times[0][0]) + slq_abs(times[1] - times[1][0])) == 0) {
        return SLQ_KERNEL(slq_step_map_recall)(dynamics, map, index, times, increment);
    }
    return SLQ_KERNEL(slq_step_map_compute)(dynamics, map, times[0], increment, slq_splat(1));
}

/* Writes the increments of an additive noise after u in z. */
SLQ_INLINE void slq_fill_noise(const slq_dynamics *dynamics, const slq_vector *increments,
                               slq_vector *z)
{
    for (size_t d = 0; d < dynamics->increments; d++) {
        z[dynamics->order + dynamics->controls + d] = increments[d];
    }
}

SLQ_INLINE slq_vector slq_lanes_dot(size_t length, const slq_vector *a, const slq_vector *b)
{
    slq_vector sum = slq_splat(0);
    for (size_t i = 0; i < length; i++) {
        sum = SLQ_FMA(a[i], b[i], sum);
    }
    return sum;
}

/* to = base + sum over k of weights[k * spacing] rows[k], for rows of `length` entries that follow
 * one another. `base` may be `to`, or NULL for zero. */
SLQ_INLINE void slq_lanes_combine(size_t length, size_t count, const slq_vector *weights,
                                  size_t spacing, const slq_vector *rows, const slq_vector *base,
                                  slq_vector *to)
{
    enum {
        TILE = 4
    };
    size_t j = 0;
    for (; j + TILE <= length; j += TILE) {
        slq_vector sums[TILE];
        SLQ_UNROLL
        for (size_t i = 0; i < TILE; i++) {
            sums[i] = base != NULL ? base[j + i] : slq_splat(0);
        }
        for (size_t k = 0; k < count; k++) {
            SLQ_UNROLL
            for (size_t i = 0; i < TILE; i++) {
                sums[i] = SLQ_FMA(weights[k * spacing], rows[k * length + j + i], sums[i]);
            }
        }
        SLQ_UNROLL
        for (size_t i = 0; i < TILE; i++) {
            to[j + i] = sums[i];
        }
    }
    for (; j < length; j++) {
        slq_vector sum = base != NULL ? base[j] : slq_splat(0);
        for (size_t k = 0; k < count; k++) {
            sum = SLQ_FMA(weights[k * spacing], rows[k * length + j], sum);
        }
        to[j] = sum; /* NOLINT(clang-analyzer-core.NullDereference): `to` is never NULL */
    }
}

#endif
