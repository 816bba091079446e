/* The expected signature of any driver; for a sampled one, the mean over its paths. */
#include "driver/mean.h"

#include <string.h>

#include "core/blas.h"
#include "core/check.h"
#include "driver/sweep.h"
#include "signature/plan.h"
#include "words/words.h"

enum {
    CREDIT_PATHS = 256 /* that share the shortcut's credit */
};

typedef struct summation {
    slq_plan plan;
    double time;
    double *total;
} summation;

typedef struct worker {
    slq_lanes lanes;
    double *sum;
} worker;

static double worker_bytes(size_t letters, size_t level)
{
    return slq_lanes_bytes(letters, level) + sizeof(double) * slq_words_estimate(letters, level);
}

static double shared_bytes(size_t letters, size_t level)
{
    return slq_plan_bytes(letters, level) + sizeof(double) * slq_words_estimate(letters, level);
}

double slq_expect_bytes(const siglq_driver *driver, size_t level)
{
    const size_t letters = driver->source->noises + 1;
    if (!slq_driver_is_sampled(driver)) {
        return sizeof(double) * slq_words_estimate(letters, level);
    }
    return shared_bytes(letters, level) + worker_bytes(letters, level) + slq_sweep_bytes(driver);
}

static void *open_worker(void *data, slq_arena *arena)
{
    const summation *self = data;
    worker own = {.lanes = slq_lanes_create(arena, &self->plan)};
    own.lanes.credit = SLQ_NEW(arena, self->plan.shape.level + 1, double);
    own.sum = SLQ_NEW(arena, self->plan.shape.words, double);
    return slq_duplicate(arena, &own, 1, sizeof own);
}

/* Ends a path at `time`, which is positive. */
static slq_track cut_path(const slq_path *path, size_t noises, double time)
{
    size_t last = path->points - 1;
    while (path->times[last - 1] >= time) {
        last--;
    }
    if (path->times[last] > time) {
        const double share =
            (time - path->times[last - 1]) / (path->times[last] - path->times[last - 1]);
        double *before = path->values + (last - 1) * noises;
        for (size_t d = 0; d < noises; d++) {
            before[noises + d] = before[d] + share * (before[noises + d] - before[d]);
        }
        path->times[last] = time;
    }
    return (slq_track){path->times, path->values, last};
}

static siglq_status add_group(siglq_context *context, void *data, void *visitor, slq_group *group)
{
    (void)context;
    const summation *self = data;
    const worker *own = visitor;
    slq_track tracks[SLQ_MAX_LANES] = {0};
    for (size_t lane = 0; lane < group->count; lane++) {
        tracks[lane] = cut_path(&group->paths[lane], self->plan.shape.channels, self->time);
    }
    slq_plan_run(&self->plan, tracks, &own->lanes);
    for (size_t w = 0; w < self->plan.shape.words; w++) {
        const double *lanes = own->lanes.signature + w * self->plan.kernel->lanes;
        for (size_t lane = 0; lane < group->count; lane++) {
            own->sum[w] += lanes[lane];
        }
    }
    return SIGLQ_OK;
}

static void commit(void *data, void *visitor)
{
    const summation *self = data;
    const worker *own = visitor;
    slq_add_scaled(self->plan.shape.words, 1, own->sum, self->total);
    memset(own->lanes.credit, 0, (self->plan.shape.level + 1) * sizeof *own->lanes.credit);
    memset(own->sum, 0, self->plan.shape.words * sizeof *own->sum);
}

/* total = the sum of the paths' signatures on [0, time]. */
static siglq_status sum_signatures(siglq_context *context, const siglq_driver *driver, double time,
                                   size_t level, double *total)
{
    const slq_source *source = driver->source;
    const size_t letters = source->noises + 1;
    const slq_shape shape = {source->noises, letters, level, slq_words(letters, level)};
    memset(total, 0, shape.words * sizeof *total);
    if (level == 0 || time == 0) {
        total[0] = (double)driver->paths;
        return SIGLQ_OK;
    }
    SLQ_ARENA(arena);
    const double paths = (double)driver->paths;
    const double steps = (double)source->max_points - 1;
    summation self = {slq_plan_create(context, &arena, shape, paths, paths * steps, true), time,
                      total};
    SLQ_TRY(slq_arena_check(context, &arena));
    const slq_sweep sweep = {.stage = "averaging signatures",
                             .lanes = self.plan.kernel->lanes,
                             .step_cycles = slq_plan_cycles(&self.plan, steps) / steps,
                             .least_chunk = self.plan.recovery.terms != NULL ? CREDIT_PATHS : 0,
                             .shared_bytes = shared_bytes(letters, level),
                             .worker_bytes = worker_bytes(letters, level),
                             .data = &self,
                             .open = open_worker,
                             .visit = add_group,
                             .commit = commit};
    return slq_sweep_run(context, driver, &sweep);
}

siglq_status slq_driver_expect(siglq_context *context, const siglq_driver *driver, double time,
                               size_t level, double *expected)
{
    const size_t words = slq_words(driver->source->noises + 1, level);
    if (slq_driver_is_sampled(driver)) {
        SLQ_TRY(sum_signatures(context, driver, time, level, expected));
        for (size_t w = 0; w < words; w++) {
            expected[w] /= (double)driver->paths;
        }
    } else {
        SLQ_TRY(driver->source->expect(context, driver->source, time, level, expected));
    }
    return slq_check_result(context, "the expected signature", expected, words);
}

static double expect_need(const void *driver, size_t level)
{
    return slq_expect_bytes(driver, level);
}

/* Checks a tensor that is to receive signatures, and allocates an array of its length. */
static siglq_status prepare(siglq_context *context, slq_arena *arena, const siglq_driver *driver,
                            const siglq_tensor *tensor, double **values)
{
    if (siglq_tensor_get_letters(tensor) != driver->source->noises + 1) {
        return SLQ_INVALID(context, "the tensor has %zu letters, but time and the noises make %zu",
                           siglq_tensor_get_letters(tensor), driver->source->noises + 1);
    }
    SLQ_TRY(slq_check_level(context, "level", siglq_tensor_get_level(tensor), expect_need, driver));
    *values = SLQ_NEW(arena, siglq_tensor_get_length(tensor), double);
    return slq_arena_check(context, arena);
}

siglq_status siglq_driver_compute_expected(siglq_context *context, const siglq_driver *driver,
                                           siglq_tensor *expected)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, driver, expected);
    SLQ_ARENA(arena);
    double *values = NULL;
    SLQ_TRY(prepare(context, &arena, driver, expected, &values));
    SLQ_TRY(slq_driver_expect(context, driver, driver->source->horizon,
                              siglq_tensor_get_level(expected), values));
    return siglq_tensor_set_values(context, expected, values, siglq_tensor_get_length(expected));
}

siglq_status siglq_driver_accumulate_signatures(siglq_context *context, const siglq_driver *driver,
                                                siglq_tensor *sum)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, driver, sum);
    SLQ_TRY(slq_check_sampled(context, driver, "a sum of signatures"));
    SLQ_ARENA(arena);
    double *values = NULL;
    const size_t length = siglq_tensor_get_length(sum);
    SLQ_TRY(prepare(context, &arena, driver, sum, &values));
    SLQ_TRY(sum_signatures(context, driver, driver->source->horizon, siglq_tensor_get_level(sum),
                           values));
    slq_add_scaled(length, 1, siglq_tensor_get_values(sum), values);
    SLQ_TRY(slq_check_result(context, "the sum of signatures", values, length));
    return siglq_tensor_set_values(context, sum, values, length);
}
