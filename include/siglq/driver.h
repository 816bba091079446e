/* Drivers: what is known of the noise W, of `noises` components, on [0, horizon].
 *
 * A driver is Brownian motion in closed form, an expected signature, or a set of sampled paths.
 * The last kind is called a sampled driver. Its paths are linear between samples, and each runs
 * from time 0 to the horizon. The noise starts at 0, unless its transform is the level. A driver
 * never changes once made. Signatures here have noises + 1 letters, time first. The rules at the
 * top of core.h apply. */
#ifndef SIGLQ_DRIVER_H
#define SIGLQ_DRIVER_H

#include <siglq/core.h>
#include <siglq/tensor.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct siglq_driver siglq_driver;

/* How an observation P becomes noise, given the one at time 0, P0. */
typedef enum siglq_transform {
    SIGLQ_TRANSFORM_DIFFERENCE = 0, /* W = P - P0 */
    SIGLQ_TRANSFORM_RELATIVE = 1,   /* W = P / P0 - 1, for positive P */
    SIGLQ_TRANSFORM_LOG = 2,        /* W = log(P / P0), for positive P */
    /* Since 1.1.0. W = P, for a signal whose level matters. A control's signature starts with a
     * jump from 0 to the first value that it sees, and the state starts at x0 + sigma0(0) W(0). */
    SIGLQ_TRANSFORM_LEVEL = 3,
    /* Since 1.1.0. W = the sum of P since time 0, where P is the change or return into its row. */
    SIGLQ_TRANSFORM_SUM = 4,
    /* Since 1.2.0. The column is no noise but one of the problem's inputs, which the control sees
     * as it is. A driver counts such columns among its noises, and has them last. */
    SIGLQ_TRANSFORM_INPUT = 5
} siglq_transform;

/* Supplies path `index`: writes its times, its values (points x noises) and its number of points,
 * at most `capacity`, and returns 0, or anything else to fail the call with SIGLQ_IO_ERROR.
 * It is asked for paths in any order and more than once, and must give the same path each time.
 * With a context of several threads it is called from all of them at once. It must return
 * normally. */
typedef int (*siglq_path_fn)(void *user_data, size_t index, double *times, double *values,
                             size_t capacity, size_t *points);

/* Makes standard Brownian motion, whose moments are known in closed form. */
SIGLQ_API siglq_status siglq_driver_create_brownian(siglq_context *context, size_t noises,
                                                    double horizon, siglq_driver **driver);

/* Makes a driver from the expected signature of (t, W) on [0, horizon]. It serves the truncated
 * scheme only. The empty word's coefficient must be 1, and that of the time letter the horizon. */
SIGLQ_API siglq_status siglq_driver_create_expected(siglq_context *context, size_t noises,
                                                    double horizon, const siglq_tensor *expected,
                                                    siglq_driver **driver);

/* Makes `paths` paths of fractional Brownian motion with independent components, Hurst index in
 * (0, 1) and `steps` even steps (at most 2^26). They are drawn when needed, by the exact method of
 * Davies and Harte, and never stored. Path i of a seed does not depend on `paths`, the threads or
 * the kernel. */
SIGLQ_API siglq_status siglq_driver_create_fractional(siglq_context *context, size_t noises,
                                                      double horizon, double hurst, size_t steps,
                                                      size_t paths, uint64_t seed,
                                                      siglq_driver **driver);

/* Makes a driver from a copy of `paths` paths, laid out as for siglq_signature_compute_batch().
 * Each has two points or more, on its own increasing grid. Its last time less its first must be
 * the horizon to one part in a million, and the grid is stretched to make that exact. */
SIGLQ_API siglq_status siglq_driver_create_paths(siglq_context *context, size_t noises,
                                                 double horizon, size_t paths, const size_t *points,
                                                 const double *times, const double *values,
                                                 siglq_driver **driver);

/* Makes a driver that asks `callback` for its `paths` paths, so that they need not fit in memory.
 * Each has at most `max_points` points and is checked, when it is read, by the rules of
 * siglq_driver_create_paths(). `user_data` must outlive the driver and its slices. */
SIGLQ_API siglq_status siglq_driver_create_callback(siglq_context *context, size_t noises,
                                                    double horizon, size_t paths, size_t max_points,
                                                    siglq_path_fn callback, void *user_data,
                                                    siglq_driver **driver);

/* Cuts a copy of one history (`values` is rows x noises, oldest row first) into paths. Path i is
 * rows i * stride to i * stride + window, laid evenly over [0, horizon] and measured from its first
 * row by `transform`. The driver knows which windows overlap, and validation keeps those apart. */
SIGLQ_API siglq_status siglq_driver_create_series(siglq_context *context, size_t noises,
                                                  double horizon, size_t rows, const double *values,
                                                  size_t window, size_t stride,
                                                  siglq_transform transform, siglq_driver **driver);

/* Like siglq_driver_create_series(), with one of `transforms` for each noise, a look-back, and
 * windows wherever the caller wants them. Time 0 of path i is row starts[i], and it ends `window`
 * rows later. The `paths` starts must rise. A control that is fitted to this driver also sees the
 * `lookback` rows before time 0, so no start is below that. Since 1.1.0. */
SIGLQ_API siglq_status siglq_driver_create_windows(siglq_context *context, size_t noises,
                                                   double horizon, size_t rows,
                                                   const double *values,
                                                   const siglq_transform *transforms,
                                                   size_t lookback, size_t window, size_t paths,
                                                   const size_t *starts, siglq_driver **driver);

/* Like siglq_driver_create_paths(), for observations that one of `transforms` for each noise turns
 * into noise. The first `lookback` steps of each path are its history before time 0, and the rest
 * spans the horizon; `points` counts both, and only differences of times matter. With a look-back,
 * a path's times must be evenly spaced. Since 1.1.0. */
SIGLQ_API siglq_status siglq_driver_create_observed(siglq_context *context, size_t noises,
                                                    double horizon, size_t paths,
                                                    const size_t *points, const double *times,
                                                    const double *values,
                                                    const siglq_transform *transforms,
                                                    size_t lookback, siglq_driver **driver);

/* Makes a driver of `paths` >= 1 paths of a sampled driver, from path `first` on. The two share
 * their data, and may be freed in either order. */
SIGLQ_API siglq_status siglq_driver_slice(siglq_context *context, const siglq_driver *driver,
                                          size_t first, size_t paths, siglq_driver **slice);

/* Frees a driver. */
SIGLQ_API void siglq_driver_free(siglq_driver *driver);

/* The number of noise components. */
SIGLQ_API size_t siglq_driver_get_noises(const siglq_driver *driver);

/* The horizon. */
SIGLQ_API double siglq_driver_get_horizon(const siglq_driver *driver);

/* The number of paths: 0 unless the driver is sampled. */
SIGLQ_API size_t siglq_driver_get_paths(const siglq_driver *driver);

/* A bound on the points of any one path: 0 unless the driver is sampled. */
SIGLQ_API size_t siglq_driver_get_max_points(const siglq_driver *driver);

/* Reads path `index` of a sampled driver into `times` (room for `capacity`) and `values` (room for
 * capacity x noises), and its number of points into `points`. `capacity` is at least
 * siglq_driver_get_max_points(). A look-back is left out. */
SIGLQ_API siglq_status siglq_driver_read_path(siglq_context *context, const siglq_driver *driver,
                                              size_t index, double *times, double *values,
                                              size_t capacity, size_t *points);

/* Fills `expected`, to its level, with the expected signature at the horizon: Fawcett's formula,
 * the tensor supplied, or the mean over the paths. */
SIGLQ_API siglq_status siglq_driver_compute_expected(siglq_context *context,
                                                     const siglq_driver *driver,
                                                     siglq_tensor *expected);

/* Adds the signatures of all the paths of a sampled driver to `sum`, in constant memory. Start from
 * the zero tensor and add batch after batch; merge sums with siglq_tensor_add(). The empty word's
 * coefficient counts the paths, so scaling by its reciprocal gives the mean. */
SIGLQ_API siglq_status siglq_driver_accumulate_signatures(siglq_context *context,
                                                          const siglq_driver *driver,
                                                          siglq_tensor *sum);

#ifdef __cplusplus
}
#endif

#endif
