/* Sums the regression over a few bundles: backward along each for its pulls, and then forward along
 * all together, so that each step's products have some depth. */
#include "engine/regression.h"

#include "engine/tile_product.h"
#include "step/lanes.h"

/* Writes the pull of each step, and returns the cost under the gain alone. */
static slq_vector find_pulls(const slq_regression *self, const slq_bundle *bundle,
                             slq_vector *pulls, slq_vector *scratch)
{
    const slq_foresight *foresight = &self->foresight;
    const size_t order = self->dynamics.order;
    const size_t controls = self->dynamics.controls;
    const size_t noises = self->dynamics.noises;
    slq_vector *input = scratch;
    slq_vector *output = scratch + foresight->outputs;
    slq_vector cost = slq_splat(0);
    slq_clear(input, order);
    for (size_t step = bundle->steps; step-- > 0;) {
        const double *recursion =
            foresight->recursions + step * foresight->outputs * foresight->inputs;
        const slq_vector *values = (const slq_vector *)bundle->values + step * bundle->columns;
        for (size_t d = 0; d < noises; d++) {
            input[order + d] = values[bundle->columns + d] - values[d];
        }
        for (size_t i = 0; i < foresight->outputs; i++) {
            output[i] =
                slq_weighted_sum(foresight->inputs, recursion + i * foresight->inputs, input);
        }
        for (size_t k = 0; k < controls; k++) {
            pulls[step * controls + k] = output[order + k];
        }
        cost += slq_lanes_dot(noises, input + order, output + order + controls);
        slq_vector *const spare = input;
        input = output;
        output = spare;
    }
    const slq_vector *start = (const slq_vector *)bundle->start;
    for (size_t i = 0; i < order; i++) {
        cost += start[i] *
                (slq_weighted_sum(order, foresight->value + i * order, start) + 2 * input[i]);
    }
    return cost;
}

SLQ_INLINE void add_weighted(double weight, const slq_vector *tile, slq_vector *to)
{
    SLQ_UNROLL
    for (size_t i = 0; i < SLQ_TILE_VECTORS; i++) {
        to[i] = SLQ_FMA(slq_splat(weight), tile[i], to[i]);
    }
}

static void add_step(const slq_regression *self, const slq_regression_worker *worker, size_t step)
{
    const size_t pitch = self->columns + 1;
    const size_t spacing = self->slot_size / SLQ_LANES;
    const size_t controls = self->by_step ? 1 : self->dynamics.controls;
    const double *omega = self->by_step ? &(const double){1}
                                        : self->foresight.curvatures + step * controls * controls;
    const slq_vector *rows = (const slq_vector *)worker->rows;
    slq_vector *gram = (slq_vector *)worker->sums + (self->by_step ? step * spacing : 0);
    slq_vector *pulled = (slq_vector *)worker->sums + self->slots * spacing;
    for (size_t i = 0; i < self->word_columns; i += SLQ_TILE) {
        for (size_t j = i; j < self->columns; j += SLQ_TILE_COLUMNS) {
            slq_vector tile[SLQ_TILE_ENTRIES];
            slq_tile_product(rows + i, rows + j, worker->loaded, pitch, tile);
            if (j >= self->word_columns) {
                add_weighted(1, tile, pulled);
                pulled += SLQ_TILE_VECTORS;
                continue;
            }
            slq_vector *slot = gram;
            for (size_t k = 0; k < controls; k++) {
                for (size_t l = k; l < controls; l++, slot += spacing) {
                    add_weighted(omega[k * controls + l], tile, slot);
                }
            }
            gram += SLQ_TILE_VECTORS;
        }
    }
}

static void add(const slq_regression *self, const slq_regression_worker *worker)
{
    const slq_features *features = &self->control->features;
    const size_t controls = self->dynamics.controls;
    const size_t steps = self->control->steps;
    const size_t pitch = self->columns + 1;
    slq_vector *rows = (slq_vector *)worker->rows;
    slq_vector *pulls = (slq_vector *)worker->pulls;
    slq_vector *increment = (slq_vector *)worker->scratch;
    slq_vector *scratch = increment + features->letters;
    slq_vector cost = slq_splat(0);
    for (size_t b = 0; b < worker->loaded; b++) {
        cost += find_pulls(self, &worker->bundles[b], pulls + b * steps * controls, scratch);
        slq_start_features(self->control, &worker->bundles[b], increment, rows + b * pitch,
                           scratch);
    }
    worker->sums[slq_regression_length(self) - 1] += slq_sum_lanes(cost);
    for (size_t step = 0; step < steps; step++) {
        for (size_t b = 0; b < worker->loaded; b++) {
            slq_vector *row = rows + b * pitch;
            if (step > 0) {
                slq_advance_features(self->control, &worker->bundles[b], step - 1, increment, row,
                                     row, scratch);
            }
            for (size_t k = 0; k < controls; k++) {
                row[self->word_columns + k] = pulls[(b * steps + step) * controls + k];
            }
        }
        add_step(self, worker, step);
    }
}

const slq_regression_kernel SLQ_KERNEL(slq_regression_kernel) = {SLQ_LANES, SLQ_TILE_COLUMNS, add};
