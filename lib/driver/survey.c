/* The grid of a driver's paths, and how much they vary. */
#include "driver/survey.h"

#include <string.h>

#include "core/blas.h"
#include "core/check.h"
#include "driver/sweep.h"

#define NEEDS_GRID "feedback, a memory and a look-back need all paths on one even grid"

typedef struct survey {
    const siglq_driver *driver;
    size_t noises;
    size_t steps;
    size_t length; /* of the moments */
    double *moments;
} survey;

siglq_status slq_count_steps(siglq_context *context, const siglq_driver *driver, size_t *steps)
{
    SLQ_ARENA(arena);
    slq_path path = {.points = driver->source->max_points};
    if (!driver->source->even) {
        SLQ_TRY(slq_driver_read_one(context, &arena, driver, 0, &path));
    }
    *steps = path.points - 1;
    return SIGLQ_OK;
}

siglq_status slq_check_grid(siglq_context *context, const slq_source *source, const slq_path *path,
                            size_t index, size_t steps)
{
    if (path->points != steps + 1) {
        return SLQ_INVALID(context,
                           "path %zu has %zu steps, but the control's grid has %zu: " NEEDS_GRID,
                           index, path->points - 1, steps);
    }
    const size_t uneven = source->even ? 0 : slq_find_uneven(path->times, path->points);
    if (uneven > 0) {
        return SLQ_INVALID(
            context, "path %zu has sample %zu at time %.9g, and not at %.9g: " NEEDS_GRID, index,
            uneven, path->times[uneven], slq_grid_time(source->horizon, steps, uneven));
    }
    return SIGLQ_OK;
}

static void *open_worker(void *data, slq_arena *arena)
{
    return SLQ_NEW(arena, ((const survey *)data)->length, double);
}

static siglq_status add_group(siglq_context *context, void *data, void *visitor, slq_group *group)
{
    const survey *self = data;
    const size_t noises = self->noises;
    const size_t columns = self->driver->source->noises;
    double *sums = visitor;
    for (size_t lane = 0; lane < group->count; lane++) {
        const slq_path *path = &group->paths[lane];
        SLQ_TRY(slq_check_grid(context, self->driver->source, path,
                               self->driver->first + group->first + lane, self->steps));
        const double *first = path->values;
        const double *last = first + self->steps * columns;
        for (size_t d = 0; d < noises; d++) {
            for (size_t e = 0; e < noises; e++) {
                sums[d * noises + e] += (last[d] - first[d]) * (last[e] - first[e]);
            }
            for (const double *value = first + d; value < last; value += columns) {
                sums[noises * noises + d] += (value[columns] - *value) * (value[columns] - *value);
            }
        }
    }
    return SIGLQ_OK;
}

static void commit(void *data, void *visitor)
{
    const survey *self = data;
    slq_add_scaled(self->length, 1, visitor, self->moments);
    memset(visitor, 0, self->length * sizeof(double));
}

siglq_status slq_survey(siglq_context *context, const slq_ranks *ranks, const siglq_driver *driver,
                        size_t noises, size_t steps, double *moments)
{
    const slq_source *source = driver->source;
    if (source->hurst > 0) {
        for (size_t d = 0; d < noises; d++) {
            moments[d * noises + d] = pow(source->horizon, 2 * source->hurst - 1);
            moments[noises * noises + d] =
                pow(source->horizon / (double)steps, 2 * source->hurst - 1);
        }
        return SIGLQ_OK;
    }
    survey self = {driver, noises, steps, (noises + 1) * noises, moments};
    const slq_sweep sweep = {.stage = "surveying the paths",
                             .lanes = SLQ_MAX_LANES,
                             .step_cycles = 4 * SLQ_MAX_LANES * (double)noises,
                             .worker_bytes = sizeof(double) * (double)self.length,
                             .data = &self,
                             .open = open_worker,
                             .visit = add_group,
                             .commit = commit};
    SLQ_TRY(slq_sweep_run(context, driver, &sweep));
    double paths = (double)driver->paths;
    SLQ_TRY(slq_ranks_sum(context, ranks, &paths, 1));
    SLQ_TRY(slq_ranks_sum(context, ranks, moments, self.length));
    slq_scale(self.length, 1 / (paths * source->horizon), moments);
    return slq_check_result(context, "the noise's variance", moments, self.length);
}
