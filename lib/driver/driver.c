/* What all drivers have in common: their making, slicing and reading. */
#include "driver/source.h"

#include <math.h>

#include "core/check.h"
#include "core/limit.h"

/* Counts up to here are exact as doubles, with room to spare. */
static const double MOST_PATHS = 1e12;

size_t slq_driver_neighbours(const siglq_driver *driver)
{
    return (size_t)ceil(fmax(driver->source->overlap, 1)) - 1;
}

siglq_status slq_check_noise(siglq_context *context, size_t noises, double horizon)
{
    SLQ_NOT_NULL(context);
    SLQ_TRY(slq_check_range(context, "noises", noises, 1, SLQ_MAX_DIMENSION));
    return slq_check_positive(context, "horizon", horizon);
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
    SLQ_TRY(slq_arena_check(context, arena));
    atomic_init(&shared->drivers, 0);
    SLQ_TRY(share(context, (siglq_driver){shared, 0, paths, {NULL, 0}}, driver));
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

siglq_status siglq_driver_read_path(siglq_context *context, const siglq_driver *driver,
                                    size_t index, double *times, double *values, size_t capacity,
                                    size_t *points)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, driver, times, values, points);
    const slq_source *source = driver->source;
    SLQ_TRY(slq_check_sampled(context, driver, "reading a path"));
    SLQ_TRY(slq_check_range(context, "index", index, 0, driver->paths - 1));
    SLQ_TRY(slq_check_range(context, "capacity", capacity, source->max_points, SIZE_MAX));
    SLQ_TRY(slq_check_memory(context, "reading a path", source->reader_bytes));

    SLQ_ARENA(arena);
    void *workspace = source->open != NULL ? source->open(context, &arena, source) : NULL;
    SLQ_TRY(slq_arena_check(context, &arena));
    slq_path path = {0};
    path.times = times;
    path.values = values;
    SLQ_TRY(source->read(context, source, workspace, driver->first + index, &path));
    *points = path.points;
    return slq_check_result(context, "the path", values, path.points * source->noises);
}
