/* Feedback on additive noise, as a regression of foresight on the features (see foresight.h):
 *
 *     H = the sum over steps of Omega (x) E[S S'],     gamma = the sum of E[pull S'].
 *
 * The work does not grow with the states, nothing large cancels, and theta does not depend on x0.
 */
#include "engine/regression.h"

#include <string.h>

#include "core/blas.h"
#include "engine/quadratic.h"

static const double MOST_HELD = 1 << 25; /* the bytes of the paths that a worker takes together */

typedef struct assembly {
    slq_regression regression;
    const slq_regression_kernel *kernel;
    const siglq_driver *driver;
    double *sums;
} assembly;

static double bundle_bytes(const slq_request *request)
{
    return slq_bundle_bytes(request->problem, request->driver) +
           sizeof(double) * SLQ_MAX_LANES * (double)request->driver->source->max_points *
               (double)request->problem->controls;
}

static size_t depth_for(const slq_request *request)
{
    return (size_t)fmin(fmax(MOST_HELD / bundle_bytes(request), 1), SLQ_REGRESSION_DEPTH);
}

static size_t count_pairs(size_t controls)
{
    return controls * (controls + 1) / 2;
}

static double sums_bytes(const slq_request *request)
{
    const size_t controls = request->problem->controls;
    const double words = slq_features_estimate(&request->control.features) + 2 * SLQ_TILE;
    const double slots =
        (double)slq_min(count_pairs(controls), request->driver->source->max_points);
    return sizeof(double) * words * (slots * words / 2 + (double)(controls + SLQ_TILE));
}

static double worker_bytes(const slq_request *request)
{
    const double row = slq_features_estimate(&request->control.features) +
                       (double)slq_dynamics_width(request->problem) * (SLQ_MAX_NOISE_LETTERS + 1);
    return sums_bytes(request) + (double)depth_for(request) * bundle_bytes(request) +
           sizeof(double) * SLQ_MAX_LANES * (SLQ_REGRESSION_DEPTH + 1) * row;
}

static double shared_bytes(const slq_request *request)
{
    const size_t steps = request->driver->source->max_points;
    return slq_dynamics_bytes(request->problem) + 2 * sums_bytes(request) +
           2 * slq_foresight_bytes(request->problem, steps);
}

static double scratch_bytes(const slq_request *request)
{
    return shared_bytes(request) + worker_bytes(request) + slq_sweep_bytes(request->driver);
}

static void *open_worker(void *data, slq_arena *arena)
{
    const assembly *self = data;
    const slq_regression *regression = &self->regression;
    const siglq_control *control = regression->control;
    const size_t lanes = self->kernel->lanes;
    slq_regression_worker worker = {.loaded = 0};
    for (size_t b = 0; b < regression->depth; b++) {
        worker.bundles[b] =
            slq_bundle_create(arena, &regression->dynamics, self->driver, control->steps, lanes);
    }
    worker.pulls =
        SLQ_NEW(arena, regression->depth * control->steps * control->controls * lanes, double);
    worker.rows = SLQ_NEW(arena, regression->depth * (regression->columns + 1) * lanes, double);
    worker.scratch = SLQ_NEW(
        arena,
        (control->features.count + control->features.letters + 2 * regression->dynamics.width) *
            lanes,
        double);
    worker.sums = SLQ_NEW(arena, slq_regression_length(regression), double);
    return slq_duplicate(arena, &worker, 1, sizeof worker);
}

static siglq_status add_group(siglq_context *context, void *data, void *visitor, slq_group *group)
{
    const assembly *self = data;
    slq_regression_worker *worker = visitor;
    SLQ_TRY(slq_bundle_load(context, &worker->bundles[worker->loaded++], group));
    if (worker->loaded == self->regression.depth || group->last) {
        self->kernel->add(&self->regression, worker);
        worker->loaded = 0;
    }
    return SIGLQ_OK;
}

static void commit(void *data, void *visitor)
{
    const assembly *self = data;
    const slq_regression_worker *worker = visitor;
    const size_t length = slq_regression_length(&self->regression);
    slq_add_scaled(length, 1, worker->sums, self->sums);
    memset(worker->sums, 0, length * sizeof(double));
}

/* The entry of a row of tiles that lies `row` down and `column` along it. */
static double tile_entry(const assembly *self, const double *tiles, size_t row, size_t column)
{
    const size_t width = self->kernel->tile_columns;
    return tiles[(column / width * SLQ_TILE + row) * width + column % width];
}

/* Writes the block of H for the controls k and l, from a slot's worth of sums. */
static void unpack_block(const assembly *self, const double *tiles, size_t k, size_t l,
                         const siglq_quadratic *quadratic)
{
    const size_t n = quadratic->unknowns;
    const size_t words = quadratic->words;
    double *block = quadratic->matrix + k * words * n + l * words;
    for (size_t top = 0; top < words; top += SLQ_TILE) {
        for (size_t v = top; v < slq_min(top + SLQ_TILE, words); v++) {
            for (size_t w = v; w < words; w++) {
                block[v * n + w] = block[w * n + v] = tile_entry(self, tiles, v - top, w - top);
            }
        }
        tiles += SLQ_TILE * (self->regression.word_columns - top);
    }
}

/* If the slots are by step, `mixed` has room for one for each control. */
static void unpack(const assembly *self, double *mixed, const siglq_quadratic *quadratic)
{
    const slq_regression *regression = &self->regression;
    const size_t controls = regression->dynamics.controls;
    const size_t size = regression->slot_size;
    const double *pulled = self->sums + regression->slots * size;
    const double *slots = self->sums;
    for (size_t k = 0; k < controls; k++) {
        if (regression->by_step) {
            memset(mixed, 0, (controls - k) * size * sizeof *mixed);
            slq_add_product(controls - k, size, regression->slots, 1,
                            slq_transposed(regression->foresight.curvatures + k * controls + k,
                                           controls * controls),
                            slq_plain(self->sums, size), mixed, size);
            slots = mixed;
        }
        for (size_t l = k; l < controls; l++, slots += size) {
            unpack_block(self, slots, k, l, quadratic);
        }
        for (size_t w = 0; w < quadratic->words; w++) {
            const size_t top = w - w % SLQ_TILE;
            quadratic->vector[k * quadratic->words + w] = tile_entry(
                self, pulled + top * (regression->columns - regression->word_columns), w - top, k);
        }
    }
    *quadratic->constant = self->sums[slq_regression_length(regression) - 1];
}

static siglq_status assemble(siglq_context *context, const slq_request *request,
                             siglq_quadratic *quadratic)
{
    const siglq_control *control = &request->control;
    const size_t padded = slq_pad_to_tile(quadratic->words);
    const size_t pairs = count_pairs(control->controls);
    assembly self = {.regression = {.control = control,
                                    .by_step = control->steps < pairs,
                                    .slots = slq_min(control->steps, pairs),
                                    .slot_size = padded * (padded + SLQ_TILE) / 2,
                                    .word_columns = padded,
                                    .columns = padded + slq_pad_to_tile(control->controls),
                                    .depth = depth_for(request)},
                     .kernel = SLQ_PICK_KERNEL(context, slq_regression_kernel),
                     .driver = request->driver};
    slq_regression *regression = &self.regression;
    SLQ_ARENA(arena);
    SLQ_TRY(slq_dynamics_create(context, &arena, request->problem, &regression->dynamics));
    SLQ_TRY(slq_foresight_create(context, &arena, &regression->dynamics, control->steps,
                                 control->gains, request->values, &regression->foresight));
    self.sums = SLQ_NEW(&arena, slq_regression_length(regression), double);
    double *mixed = SLQ_NEW(
        &arena, regression->by_step ? control->controls * regression->slot_size : 0, double);
    SLQ_TRY(slq_arena_check(context, &arena));

    const double columns = (double)regression->columns;
    const double width = (double)regression->dynamics.width;
    const slq_sweep sweep = {.stage = "fitting the paths",
                             .lanes = self.kernel->lanes,
                             .step_cycles = columns * (columns / 4 + 4) + width * width,
                             .least_chunk = self.kernel->lanes * 4 * SLQ_REGRESSION_DEPTH,
                             .shared_bytes = slq_quadratic_bytes(request) + shared_bytes(request),
                             .worker_bytes = worker_bytes(request),
                             .data = &self,
                             .open = open_worker,
                             .visit = add_group,
                             .commit = commit};
    SLQ_TRY(slq_sweep_run(context, request->driver, &sweep));
    unpack(&self, mixed, quadratic);
    slq_quadratic_average(quadratic, request->driver->paths);
    return SIGLQ_OK;
}

const slq_engine slq_regression_engine = {"the regression",
                                          SLQ_ADDITIVE_NEEDS | SLQ_CONTROL_NEEDS |
                                              SLQ_NEED(SLQ_NEED_TABLE) |
                                              SLQ_NEED(SLQ_NEED_SETTLEMENT),
                                          "", scratch_bytes, assemble};
