/* The user's own paths, each on its own grid: stored, or supplied by a callback. */
#include <math.h>
#include <string.h>

#include "core/blas.h"
#include "core/check.h"
#include "core/limit.h"
#include "driver/source.h"
#include "signature/step.h"

/* `path` is as the user gave it, with its look-back first. */
static siglq_status check_path(siglq_context *context, const slq_source *source,
                               const slq_path *path)
{
    const size_t lookback = source->lookback;
    SLQ_TRY(slq_check_range(context, "points", path->points, 2, source->max_points + lookback));
    SLQ_TRY(slq_check_times(context, path->times, path->points, 0));
    SLQ_TRY(slq_check_observations(context, source->transforms, source->noises, path->points,
                                   path->values));
    const double start = path->times[lookback];
    const double end = path->times[path->points - 1];
    if (!(fabs(end - start - source->horizon) <= slq_horizon_slack(source->horizon, start))) {
        return SLQ_INVALID(context, "its times%s run from %.15g to %.15g, but the horizon is %.15g",
                           lookback > 0 ? " after the look-back" : "", start, end, source->horizon);
    }
    const size_t uneven = lookback > 0 ? slq_find_uneven(path->times, path->points) : 0;
    if (uneven > 0) {
        return SLQ_INVALID(context, "a look-back needs an even grid, but times[%zu] is %.9g",
                           uneven, path->times[uneven]);
    }
    return SIGLQ_OK;
}

/* Checks a path as the user gave it, and makes it noise from time 0 on. */
static siglq_status normalise(siglq_context *context, const slq_source *source, size_t index,
                              slq_path *path)
{
    if (check_path(context, source, path) != SIGLQ_OK) {
        return SLQ_INVALID(context, "path %zu: %s", index, context->message);
    }
    const size_t lookback = source->lookback;
    const bool raw = !slq_all_zero(source->noises, path->values + lookback * source->noises);
    slq_transform_rows(source->transforms, source->noises, lookback, path->points - lookback,
                       path->values);
    *path = (slq_path){path->times + lookback, path->values + lookback * source->noises,
                       path->points - lookback, raw};
    const size_t last = path->points - 1;
    const double stretch = source->horizon / (path->times[last] - path->times[0]);
    for (size_t i = path->points; i-- > 0;) {
        path->times[i] = fmin((path->times[i] - path->times[0]) * stretch, source->horizon);
    }
    path->times[last] = source->horizon;
    return SIGLQ_OK;
}

static siglq_status read_stored(siglq_context *context, const slq_source *source, void *workspace,
                                size_t index, slq_path *path)
{
    (void)context;
    (void)workspace;
    const slq_path *stored = (const slq_path *)source->data + index;
    const size_t history = source->lookback * source->noises;
    path->points = stored->points;
    path->raw = stored->raw;
    memcpy(path->times, stored->times, stored->points * sizeof(double));
    memcpy(path->values - history, stored->values - history,
           (history + stored->points * source->noises) * sizeof(double));
    return SIGLQ_OK;
}

static siglq_status store(siglq_context *context, slq_source source, size_t paths,
                          const size_t *points, const double *times, const double *values,
                          siglq_driver **driver)
{
    const size_t noises = source.noises;
    size_t total = 0;
    SLQ_CLEAR_OUTPUT(driver);
    SLQ_TRY(slq_check_noise(context, noises, source.horizon));
    const siglq_transform *transforms = source.transforms;
    SLQ_NOT_NULL(points, times, values, transforms);
    SLQ_TRY(slq_check_transforms(context, transforms, noises));
    SLQ_TRY(slq_check_points(context, paths, points, 2, noises, &total));
    SLQ_TRY(slq_check_memory(context, "a copy of the paths",
                             sizeof(double) * (double)total * (double)(noises + 1) +
                                 sizeof(slq_path) * (double)paths));
    SLQ_ARENA(arena);
    slq_path *stored = SLQ_NEW(&arena, paths, slq_path);
    double *own_times = slq_duplicate(&arena, times, total, sizeof *times);
    double *own_values = slq_duplicate(&arena, values, total * noises, sizeof *values);
    SLQ_TRY(slq_arena_check(context, &arena));

    source.data = stored;
    source.read = read_stored;
    /* With differences alone, the paths may be noise already. */
    source.observed = memcmp(transforms, slq_differences, noises * sizeof *transforms) != 0;
    for (size_t i = 0, start = 0; i < paths; start += points[i++]) {
        if (points[i] - 2 < source.lookback) {
            return SLQ_INVALID(context,
                               "path %zu has %zu points, too few for a look-back of %zu steps; a "
                               "look-back of %zu would fit",
                               i, points[i], source.lookback, points[i] - 2);
        }
        source.max_points = slq_max(source.max_points, points[i] - source.lookback);
        stored[i] = (slq_path){own_times + start, own_values + start * noises, points[i], false};
        SLQ_TRY(normalise(context, &source, i, &stored[i]));
    }
    return slq_driver_create(context, &arena, &source, paths, driver);
}

siglq_status siglq_driver_create_paths(siglq_context *context, size_t noises, double horizon,
                                       size_t paths, const size_t *points, const double *times,
                                       const double *values, siglq_driver **driver)
{
    SLQ_ENTER();
    const slq_source source = {.noises = noises, .horizon = horizon, .transforms = slq_differences};
    return store(context, source, paths, points, times, values, driver);
}

siglq_status siglq_driver_create_observed(siglq_context *context, size_t noises, double horizon,
                                          size_t paths, const size_t *points, const double *times,
                                          const double *values, const siglq_transform *transforms,
                                          size_t lookback, siglq_driver **driver)
{
    SLQ_ENTER();
    const slq_source source = {
        .noises = noises, .horizon = horizon, .lookback = lookback, .transforms = transforms};
    return store(context, source, paths, points, times, values, driver);
}

typedef struct supplier {
    siglq_path_fn callback;
    void *user_data;
} supplier;

static siglq_status read_supplied(siglq_context *context, const slq_source *source, void *workspace,
                                  size_t index, slq_path *path)
{
    (void)workspace;
    const supplier *user = source->data;
    path->points = 0;
    const int code = user->callback(user->user_data, index, path->times, path->values,
                                    source->max_points, &path->points);
    if (code != 0) {
        return SLQ_FAIL(context, SIGLQ_IO_ERROR, "path %zu: the callback returned %d", index, code);
    }
    return normalise(context, source, index, path);
}

siglq_status siglq_driver_create_callback(siglq_context *context, size_t noises, double horizon,
                                          size_t paths, size_t max_points, siglq_path_fn callback,
                                          void *user_data, siglq_driver **driver)
{
    SLQ_ENTER();
    SLQ_CLEAR_OUTPUT(driver);
    SLQ_TRY(slq_check_noise(context, noises, horizon));
    SLQ_TRY(slq_check_range(context, "paths", paths, 1, SIZE_MAX));
    SLQ_TRY(
        slq_check_range(context, "max_points", max_points, 2, SIZE_MAX / sizeof(double) / noises));
    if (callback == NULL) {
        return SLQ_INVALID(context, "callback is NULL");
    }
    SLQ_ARENA(arena);
    const supplier user = {callback, user_data};
    const slq_source source = {.noises = noises,
                               .horizon = horizon,
                               .data = slq_duplicate(&arena, &user, 1, sizeof user),
                               .read = read_supplied,
                               .max_points = max_points};
    return slq_driver_create(context, &arena, &source, paths, driver);
}
