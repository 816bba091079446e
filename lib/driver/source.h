/* The inside of a driver: a range of paths of a shared source. A new kind of driver is a file that
 * fills in a source. */
#ifndef SLQ_DRIVER_SOURCE_H
#define SLQ_DRIVER_SOURCE_H

#include <float.h>
#include <math.h>
#include <stdatomic.h>

#include <siglq/driver.h>

#include "core/arena.h"

/* Room for one path, and then the path: measured from its first sample and ending at the horizon.
 */
typedef struct slq_path {
    double *times;
    double *values;
    size_t points;
} slq_path;

typedef struct slq_source slq_source;
struct slq_source {
    slq_arena arena;
    atomic_size_t drivers; /* that share it */
    size_t noises;
    double horizon;
    bool brownian; /* in law, whether sampled or not */
    const void *data;

    /* A source that is not sampled has this: the expected signature at `time`. */
    siglq_status (*expect)(siglq_context *context, const slq_source *source, double time,
                           size_t level, double *expected);

    /* A sampled source has the rest. `open`, if not NULL, makes one reader's workspace of at most
     * `reader_bytes`, and reports a lack of memory through the arena. */
    siglq_status (*read)(siglq_context *context, const slq_source *source, void *workspace,
                         size_t index, slq_path *path);
    void *(*open)(const siglq_context *context, slq_arena *arena, const slq_source *source);
    double reader_bytes;
    size_t max_points;
    siglq_transform transform;
    double overlap; /* of a series: the windows that each step belongs to. Otherwise 0. */
};

struct siglq_driver {
    slq_source *source;
    size_t first;
    size_t paths;
    slq_arena arena;
};

static inline bool slq_driver_is_sampled(const siglq_driver *driver)
{
    return driver->source->read != NULL;
}

/* Brownian motion in closed form. */
static inline bool slq_driver_is_brownian(const siglq_driver *driver)
{
    return driver->source->brownian && !slq_driver_is_sampled(driver);
}

/* A slice that lives no longer than `driver` and is not freed. */
static inline siglq_driver slq_driver_part(const siglq_driver *driver, size_t first, size_t paths)
{
    return (siglq_driver){driver->source, driver->first + first, paths, {NULL, 0}};
}

/* The paths after any one that share data with it. */
size_t slq_driver_neighbours(const siglq_driver *driver);

/* The checks that every constructor starts with. */
siglq_status slq_check_noise(siglq_context *context, size_t noises, double horizon);

siglq_status slq_check_sampled(siglq_context *context, const siglq_driver *driver,
                               const char *purpose);

/* Ends a constructor: the driver gets a copy of `source`, which takes over `arena`. */
siglq_status slq_driver_create(siglq_context *context, slq_arena *arena, const slq_source *source,
                               size_t paths, siglq_driver **driver);

/* Brownian motion, for a driver on the stack. */
slq_source slq_brownian_source(size_t noises, double horizon);

/* The noise for the observation `value`, given the first one. */
static inline double slq_transform(siglq_transform transform, double first, double value)
{
    if (transform == SIGLQ_TRANSFORM_DIFFERENCE) {
        return value - first;
    }
    return transform == SIGLQ_TRANSFORM_RELATIVE ? (value - first) / first : log(value / first);
}

/* How far a span of time from `start` may be from the horizon and still be it: times may have been
 * saved in single precision, or come from a clock far from zero. */
static inline double slq_horizon_slack(double horizon, double start)
{
    return 1e-6 * horizon + 2 * DBL_EPSILON * fabs(start);
}

enum {
    SLQ_MAX_DIMENSION = 1024
};

#endif
