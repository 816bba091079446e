/* The inside of a driver: a range of paths of a shared source. A new kind of driver is a file that
 * fills in a source. */
#ifndef SLQ_DRIVER_SOURCE_H
#define SLQ_DRIVER_SOURCE_H

#include <stdatomic.h>

#include "feature/transform.h"

/* Room for one path, and then the path, from time 0 to the horizon. The rows of the source's
 * look-back lie before `values`. */
typedef struct slq_path {
    double *times;
    double *values;
    size_t points;
    bool raw; /* it was given starting away from 0 */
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
    size_t lookback;
    const siglq_transform *transforms; /* of each noise; a constructor may leave differences NULL */
    bool observed;                     /* the paths are observations, not noise already */
    bool even;                         /* every path is on the even grid of max_points */
    double hurst;                      /* of fractional noise, and otherwise 0 */

    /* Of a series, and otherwise 0. */
    double overlap;        /* the windows that each step belongs to */
    size_t neighbours;     /* the most windows after any one that share data with it */
    const bool *continues; /* for each window: it takes up where the one before ends */
    bool endless;          /* some do, and so does every one that overlaps the one before */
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
    return (siglq_driver){driver->source, driver->first + first, paths, {0}};
}

/* Room for one path of a sampled source. Reports a lack of memory through the arena. */
slq_path slq_path_create(slq_arena *arena, const slq_source *source);
double slq_path_bytes(const slq_source *source);

/* Reads one path into `path`, which `arena` then owns. */
siglq_status slq_driver_read_one(siglq_context *context, slq_arena *arena,
                                 const siglq_driver *driver, size_t index, slq_path *path);

/* The first of `points` times that is not on the even grid between their ends, or 0 if all are. */
size_t slq_find_uneven(const double *times, size_t points);

/* Finds whether the paths are surely not noise under `transform`, which is not the driver's. Paths
 * that were given starting at 0 may be noise already, though not levels. */
siglq_status slq_driver_contradicts(siglq_context *context, const siglq_driver *driver,
                                    siglq_transform transform, bool *contradicts);

siglq_status slq_check_sampled(siglq_context *context, const siglq_driver *driver,
                               const char *purpose);

/* Ends a constructor: the driver gets a copy of `source`, which takes over `arena`. */
siglq_status slq_driver_create(siglq_context *context, slq_arena *arena, const slq_source *source,
                               size_t paths, siglq_driver **driver);

/* siglq_driver_create_windows(). `continues` says of each window whether it takes up where the one
 * before ends. If it is NULL, those do that start on that one's last row. */
siglq_status slq_driver_create_windows(siglq_context *context, size_t noises, double horizon,
                                       size_t rows, const double *values,
                                       const siglq_transform *transforms, size_t lookback,
                                       size_t window, size_t paths, const size_t *starts,
                                       const bool *continues, siglq_driver **driver);

/* Brownian motion, for a driver on the stack. */
slq_source slq_brownian_source(size_t noises, double horizon);

#endif
