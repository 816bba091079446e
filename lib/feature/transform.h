/* How observations become noise. */
#ifndef SLQ_FEATURE_TRANSFORM_H
#define SLQ_FEATURE_TRANSFORM_H

#include <float.h>
#include <math.h>

#include <siglq/driver.h>

#include "core/arena.h"

enum {
    SLQ_MAX_DIMENSION = 1024
};

/* The transforms of paths that are noise already. */
extern const siglq_transform slq_differences[SLQ_MAX_DIMENSION];

/* One transform for every noise. Reports a lack of memory through the arena. */
siglq_transform *slq_repeat_transform(slq_arena *arena, siglq_transform transform, size_t noises);

const char *slq_transform_name(siglq_transform transform);

/* The checks that every constructor of a driver, a problem or a control starts with. */
siglq_status slq_check_noise(siglq_context *context, size_t noises, double horizon);

siglq_status slq_check_transforms(siglq_context *context, const siglq_transform *transforms,
                                  size_t noises);

/* That `values`, rows x noises, are finite, and positive where their transform needs that. */
siglq_status slq_check_observations(siglq_context *context, const siglq_transform *transforms,
                                    size_t noises, size_t rows, const double *values);

static inline bool slq_needs_positive(siglq_transform transform)
{
    return transform == SIGLQ_TRANSFORM_RELATIVE || transform == SIGLQ_TRANSFORM_LOG;
}

/* The noise for the observation `value`, given the observation at time 0 and the noise one sample
 * before. */
static inline double slq_transform(siglq_transform transform, double origin, double before,
                                   double value)
{
    if (transform == SIGLQ_TRANSFORM_DIFFERENCE) {
        return value - origin;
    }
    if (slq_needs_positive(transform)) {
        return transform == SIGLQ_TRANSFORM_LOG ? log(value / origin) : (value - origin) / origin;
    }
    return transform == SIGLQ_TRANSFORM_SUM ? before + value : value;
}

/* Turns `lookback` + `points` rows of observations into noise, in place. Time 0 is row `lookback`.
 */
void slq_transform_rows(const siglq_transform *transforms, size_t noises, size_t lookback,
                        size_t points, double *rows);

/* How far a span of time from `start` may be from the horizon and still be it: times may have been
 * saved in single precision, or come from a clock far from zero. */
static inline double slq_horizon_slack(double horizon, double start)
{
    return 1e-6 * horizon + 2 * DBL_EPSILON * fabs(start);
}

/* Sample `index` of an even grid. */
static inline double slq_grid_time(double horizon, size_t steps, size_t index)
{
    return (double)index / (double)steps * horizon;
}

#endif
