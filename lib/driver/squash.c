/* Measures each column of a driver's paths by its medians. */
#include "driver/squash.h"

#include "core/check.h"
#include "core/limit.h"

static const double NORMAL_DEVIATION = 1.4826; /* over the median distance from the median */

/* Lays out the samples column by column, `pitch` apart, and counts them. */
static siglq_status collect(siglq_context *context, const siglq_driver *driver, size_t pitch,
                            double *samples, size_t *count)
{
    const slq_source *source = driver->source;
    SLQ_ARENA(arena);
    slq_path path = slq_path_create(&arena, source);
    void *reader = source->open != NULL ? source->open(context, &arena, source) : NULL;
    SLQ_TRY(slq_arena_check(context, &arena));
    for (size_t p = 0; p < driver->paths; p++) {
        if (p % 1024 == 0) {
            SLQ_TRY(
                slq_progress(context, "measuring the noise", (double)p / (double)driver->paths));
        }
        SLQ_TRY(source->read(context, source, reader, driver->first + p, &path));
        for (size_t i = 0; i < path.points * source->noises; i++) {
            samples[i % source->noises * pitch + *count + i / source->noises] = path.values[i];
        }
        *count += path.points;
    }
    return SIGLQ_OK;
}

/* It overwrites the values. */
static siglq_status measure(siglq_context *context, const slq_ranks *ranks, double *values,
                            size_t count, double total, double *centre, double *scale)
{
    SLQ_TRY(slq_ranks_median(context, ranks, values, count, total, centre));
    double moments[2] = {0, 0};
    for (size_t i = 0; i < count; i++) {
        const double offset = values[i] - *centre;
        moments[0] += offset / total;
        moments[1] += offset * offset / total;
        values[i] = fabs(offset);
    }
    SLQ_TRY(slq_ranks_sum(context, ranks, moments, 2));
    SLQ_TRY(slq_ranks_median(context, ranks, values, count, total, scale));
    const double deviation = sqrt(moments[1] - moments[0] * moments[0]);
    if (*scale > 0) {
        *scale *= NORMAL_DEVIATION;
    } else {
        *scale = deviation > 0 ? deviation : 1;
    }
    return SIGLQ_OK;
}

siglq_status slq_squash_measure(siglq_context *context, const slq_ranks *ranks,
                                const siglq_driver *driver, double *squash)
{
    const size_t columns = driver->source->noises;
    const size_t points = driver->source->max_points;
    SLQ_TRY(slq_check_memory(context, "finding the medians by which to squash",
                             sizeof(double) * (double)driver->paths * (double)points *
                                 (double)columns));
    const size_t pitch = driver->paths * points;
    SLQ_ARENA(arena);
    double *samples = SLQ_NEW(&arena, pitch * columns, double);
    SLQ_TRY(slq_arena_check(context, &arena));
    size_t count = 0;
    SLQ_TRY(collect(context, driver, pitch, samples, &count));
    double total = (double)count;
    SLQ_TRY(slq_ranks_sum(context, ranks, &total, 1));
    for (size_t c = 0; c < columns; c++) {
        SLQ_TRY(measure(context, ranks, samples + c * pitch, count, total, &squash[2 * c],
                        &squash[2 * c + 1]));
    }
    return slq_check_result(context, "the scale of a noise", squash, 2 * columns);
}
