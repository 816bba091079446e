/* What all drivers have in common: their making, slicing and reading. */
#include "driver/source.h"

#include <math.h>
#include <string.h>

#include "core/check.h"
#include "core/limit.h"

/* Counts up to here are exact as doubles, with room to spare. */
static const double MOST_PATHS = 1e12;

/* In steps: times that were written with few digits are still even. */
static const double UNEVEN = 1e-3;

size_t slq_find_uneven(const double *times, size_t points)
{
    const double span = times[points - 1] - times[0];
    const double step = span / (double)(points - 1);
    const double slack = fmin(UNEVEN * step + slq_horizon_slack(span, times[0]), step / 4);
    for (size_t i = 1; i + 1 < points; i++) {
        if (fabs(times[i] - times[0] - (double)i * step) > slack) {
            return i;
        }
    }
    return 0;
}

double slq_path_bytes(const slq_source *source)
{
    return sizeof(double) * ((double)source->max_points + (double)source->lookback) *
           (double)(source->noises + 1);
}

slq_path slq_path_create(slq_arena *arena, const slq_source *source)
{
    slq_path path = {.times = SLQ_NEW(arena, source->max_points, double)};
    double *rows = SLQ_NEW(arena, (source->lookback + source->max_points) * source->noises, double);
    path.values = rows != NULL ? rows + source->lookback * source->noises : NULL;
    return path;
}

siglq_status slq_check_sampled(siglq_context *context, const siglq_driver *driver,
                               const char *purpose)
{
    if (!slq_driver_is_sampled(driver)) {
        return SLQ_INVALID(context, "%s needs sampled paths, and this driver has none", purpose);
    }
    return SIGLQ_OK;
}

static siglq_status share(siglq_context *context, siglq_driver part, siglq_driver **driver)
{
    SLQ_ARENA(arena);
    siglq_driver *self = slq_duplicate(&arena, &part, 1, sizeof part);
    SLQ_TRY(slq_arena_check(context, &arena));
    slq_arena_move(&self->arena, &arena);
    atomic_fetch_add(&self->source->drivers, 1);
    *driver = self;
    return SIGLQ_OK;
}

siglq_status slq_driver_create(siglq_context *context, slq_arena *arena, const slq_source *source,
                               size_t paths, siglq_driver **driver)
{
    if ((double)paths > MOST_PATHS) {
        return SLQ_FAIL(context, SIGLQ_OVER_LIMIT, "paths is %zu, but the limit is %.0f", paths,
                        MOST_PATHS);
    }
    slq_source *shared = slq_duplicate(arena, source, 1, sizeof *source);
    const siglq_transform *transforms =
        source->transforms == NULL
            ? slq_differences
            : slq_duplicate(arena, source->transforms, source->noises, sizeof *transforms);
    SLQ_TRY(slq_arena_check(context, arena));
    shared->transforms = transforms;
    atomic_init(&shared->drivers, 0);
    SLQ_TRY(share(context, (siglq_driver){shared, 0, paths, {0}}, driver));
    slq_arena_move(&shared->arena, arena);
    return SIGLQ_OK;
}

siglq_status siglq_driver_slice(siglq_context *context, const siglq_driver *driver, size_t first,
                                size_t paths, siglq_driver **slice)
{
    SLQ_ENTER();
    SLQ_CLEAR_OUTPUT(slice);
    SLQ_NOT_NULL(context, driver);
    SLQ_TRY(slq_check_sampled(context, driver, "a slice"));
    SLQ_TRY(slq_check_range(context, "first", first, 0, driver->paths - 1));
    SLQ_TRY(slq_check_range(context, "paths", paths, 1, driver->paths - first));
    return share(context, slq_driver_part(driver, first, paths), slice);
}

void siglq_driver_free(siglq_driver *driver)
{
    if (driver == NULL) {
        return;
    }
    if (atomic_fetch_sub(&driver->source->drivers, 1) == 1) {
        slq_arena_free(&driver->source->arena);
    }
    slq_arena_free(&driver->arena);
}

size_t siglq_driver_get_noises(const siglq_driver *driver)
{
    return driver != NULL ? driver->source->noises : 0;
}

double siglq_driver_get_horizon(const siglq_driver *driver)
{
    return driver != NULL ? driver->source->horizon : 0;
}

size_t siglq_driver_get_paths(const siglq_driver *driver)
{
    return driver != NULL ? driver->paths : 0;
}

size_t siglq_driver_get_max_points(const siglq_driver *driver)
{
    return driver != NULL ? driver->source->max_points : 0;
}

siglq_status slq_driver_read_one(siglq_context *context, slq_arena *arena,
                                 const siglq_driver *driver, size_t index, slq_path *path)
{
    const slq_source *source = driver->source;
    SLQ_TRY(slq_check_range(context, "index", index, 0, driver->paths - 1));
    SLQ_TRY(
        slq_check_memory(context, "reading a path", source->reader_bytes + slq_path_bytes(source)));
    *path = slq_path_create(arena, source);
    void *workspace = source->open != NULL ? source->open(context, arena, source) : NULL;
    SLQ_TRY(slq_arena_check(context, arena));
    SLQ_TRY(source->read(context, source, workspace, driver->first + index, path));
    return slq_check_result(context, "the path", path->values, path->points * source->noises);
}

siglq_status slq_driver_contradicts(siglq_context *context, const siglq_driver *driver,
                                    siglq_transform transform, bool *contradicts)
{
    *contradicts = driver->source->observed || transform == SIGLQ_TRANSFORM_LEVEL;
    if (*contradicts || !slq_driver_is_sampled(driver)) {
        return SIGLQ_OK;
    }
    SLQ_ARENA(arena);
    slq_path path = {.raw = false};
    SLQ_TRY(slq_driver_read_one(context, &arena, driver, 0, &path));
    *contradicts = path.raw;
    return SIGLQ_OK;
}

siglq_status siglq_driver_read_path(siglq_context *context, const siglq_driver *driver,
                                    size_t index, double *times, double *values, size_t capacity,
                                    size_t *points)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, driver, times, values, points);
    const slq_source *source = driver->source;
    SLQ_TRY(slq_check_sampled(context, driver, "reading a path"));
    SLQ_TRY(slq_check_range(context, "capacity", capacity, source->max_points, SIZE_MAX));
    SLQ_ARENA(arena);
    slq_path path;
    SLQ_TRY(slq_driver_read_one(context, &arena, driver, index, &path));
    memcpy(times, path.times, path.points * sizeof *times);
    memcpy(values, path.values, path.points * source->noises * sizeof *values);
    *points = path.points;
    return SIGLQ_OK;
}
