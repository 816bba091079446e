/* One history, cut into windows. */
#include <string.h>

#include "core/check.h"
#include "core/limit.h"
#include "driver/source.h"

typedef struct series {
    const double *values;
    const size_t *starts; /* the row of each window's time 0 */
} series;

static siglq_status read_window(siglq_context *context, const slq_source *source, void *workspace,
                                size_t index, slq_path *path)
{
    (void)context;
    (void)workspace;
    const series *history = source->data;
    const size_t noises = source->noises;
    const size_t lookback = source->lookback;
    double *rows = path->values - lookback * noises;
    path->points = source->max_points;
    memcpy(rows, history->values + (history->starts[index] - lookback) * noises,
           (lookback + path->points) * noises * sizeof *rows);
    slq_transform_rows(source->transforms, noises, lookback, path->points, rows);
    for (size_t i = 0; i < path->points; i++) {
        path->times[i] = slq_grid_time(source->horizon, path->points - 1, i);
    }
    return SIGLQ_OK;
}

static siglq_status check_length(siglq_context *context, size_t rows, size_t lookback,
                                 size_t window)
{
    SLQ_TRY(slq_check_range(context, "window", window, 1, SIZE_MAX));
    if (rows <= window) {
        return SLQ_INVALID(context, "the series has %zu rows, too few for one window of %zu steps",
                           rows, window);
    }
    if (rows - window <= lookback) {
        return SLQ_INVALID(context,
                           "the series has %zu rows, too few for a look-back of %zu steps before a "
                           "window of %zu; a look-back of %zu would fit",
                           rows, lookback, window, rows - window - 1);
    }
    return SIGLQ_OK;
}

static void measure_overlap(size_t paths, const size_t *starts, slq_source *source)
{
    const size_t window = source->max_points - 1;
    double fresh = 0; /* steps that no earlier window has, after the first window */
    size_t closest = SIZE_MAX;
    for (size_t i = 1; i < paths; i++) {
        fresh += (double)slq_min(starts[i] - starts[i - 1], window);
        closest = slq_min(closest, starts[i] - starts[i - 1]);
    }
    source->neighbours = slq_divide_up(window + source->lookback, closest) - 1;
    source->overlap = paths > 1 ? (double)(paths - 1) * (double)window / fresh : 1;
}

/* Keeps the source's own word on which windows continue, or finds that from their rows. */
static void join_windows(slq_arena *arena, size_t paths, const size_t *starts, slq_source *source)
{
    const size_t window = source->max_points - 1;
    bool *continues = SLQ_NEW(arena, paths, bool);
    bool some = paths == 1;
    bool overlapping = false;
    for (size_t i = 1; continues != NULL && i < paths; i++) {
        const size_t stride = starts[i] - starts[i - 1];
        continues[i] = source->continues != NULL ? source->continues[i] : stride == window;
        some |= continues[i];
        overlapping |= !continues[i] && stride < window;
    }
    source->continues = continues;
    source->endless = some && !overlapping;
}

static siglq_status check_memory(siglq_context *context, size_t rows, size_t noises, size_t paths)
{
    return slq_check_memory(context, "a copy of the series",
                            sizeof(double) * (double)rows * (double)noises +
                                sizeof(size_t) * (double)paths);
}

siglq_status slq_driver_create_windows(siglq_context *context, size_t noises, double horizon,
                                       size_t rows, const double *values,
                                       const siglq_transform *transforms, size_t lookback,
                                       size_t window, size_t paths, const size_t *starts,
                                       const bool *continues, siglq_driver **driver)
{
    SLQ_CLEAR_OUTPUT(driver);
    SLQ_TRY(slq_check_noise(context, noises, horizon));
    SLQ_NOT_NULL(values, transforms, starts);
    SLQ_TRY(check_length(context, rows, lookback, window));
    SLQ_TRY(slq_check_range(context, "paths", paths, 1, rows));
    SLQ_TRY(check_memory(context, rows, noises, paths));
    for (size_t i = 0; i < paths; i++) {
        if (starts[i] < lookback || starts[i] >= rows - window) {
            return SLQ_INVALID(context,
                               "starts[%zu] is %zu, but must be from %zu to %zu to leave room for "
                               "the look-back and the window",
                               i, starts[i], lookback, rows - window - 1);
        }
        if (i > 0 && starts[i] <= starts[i - 1]) {
            return SLQ_INVALID(context, "starts must rise, but starts[%zu] is %zu after %zu", i,
                               starts[i], starts[i - 1]);
        }
    }
    SLQ_TRY(slq_check_transforms(context, transforms, noises));
    SLQ_TRY(slq_check_observations(context, transforms, noises, rows, values));
    SLQ_ARENA(arena);
    const series history = {slq_duplicate(&arena, values, rows * noises, sizeof *values),
                            slq_duplicate(&arena, starts, paths, sizeof *starts)};
    slq_source source = {.noises = noises,
                         .horizon = horizon,
                         .data = slq_duplicate(&arena, &history, 1, sizeof history),
                         .read = read_window,
                         .max_points = window + 1,
                         .lookback = lookback,
                         .transforms = transforms,
                         .observed = true,
                         .even = true,
                         .continues = continues};
    join_windows(&arena, paths, starts, &source);
    measure_overlap(paths, starts, &source);
    return slq_driver_create(context, &arena, &source, paths, driver);
}

siglq_status siglq_driver_create_windows(siglq_context *context, size_t noises, double horizon,
                                         size_t rows, const double *values,
                                         const siglq_transform *transforms, size_t lookback,
                                         size_t window, size_t paths, const size_t *starts,
                                         siglq_driver **driver)
{
    SLQ_ENTER();
    return slq_driver_create_windows(context, noises, horizon, rows, values, transforms, lookback,
                                     window, paths, starts, NULL, driver);
}

siglq_status siglq_driver_create_series(siglq_context *context, size_t noises, double horizon,
                                        size_t rows, const double *values, size_t window,
                                        size_t stride, siglq_transform transform,
                                        siglq_driver **driver)
{
    SLQ_ENTER();
    SLQ_CLEAR_OUTPUT(driver);
    SLQ_TRY(slq_check_noise(context, noises, horizon));
    SLQ_TRY(slq_check_range(context, "stride", stride, 1, SIZE_MAX));
    SLQ_TRY(check_length(context, rows, 0, window));
    const size_t paths = (rows - 1 - window) / stride + 1;
    SLQ_TRY(check_memory(context, rows, noises, paths));
    SLQ_ARENA(arena);
    size_t *starts = SLQ_NEW(&arena, paths, size_t);
    const siglq_transform *transforms = slq_repeat_transform(&arena, transform, noises);
    SLQ_TRY(slq_arena_check(context, &arena));
    for (size_t i = 0; i < paths; i++) {
        starts[i] = i * stride;
    }
    return slq_driver_create_windows(context, noises, horizon, rows, values, transforms, 0, window,
                                     paths, starts, NULL, driver);
}
