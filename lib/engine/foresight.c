/* The matrices of the backward recursion along a known path. */
#include "engine/foresight.h"

#include <string.h>

#include "core/blas.h"
#include "core/check.h"
#include "step/map.h"

typedef struct builder {
    const slq_dynamics *dynamics;
    double *phi;     /* order x width */
    double *z;       /* width x width */
    double *product; /* order x width */
} builder;

double slq_foresight_bytes(const siglq_problem *problem, size_t steps)
{
    const double width = (double)slq_dynamics_width(problem);
    const double controls = (double)problem->controls;
    const double order = (double)problem->states + 1;
    return slq_step_map_bytes(problem, 0) +
           sizeof(double) *
               ((double)steps * (width * (width - controls) + controls * controls + order * order) +
                4 * width * width);
}

/* The columns of Z = R + Phi'P Phi for u and dW. */
static void form_step(const builder *self, const slq_grid_map *map, const double *p)
{
    const size_t order = self->dynamics->order;
    const size_t width = self->dynamics->width;
    memcpy(self->phi, map->move, (order - 1) * width * sizeof(double));
    for (size_t i = 0; i < order; i++) {
        self->phi[i * width + i] = 1 + (i + 1 < order ? map->move[i * width + i] : 0);
    }
    memcpy(self->z, map->cost, width * width * sizeof(double));
    memset(self->product, 0, order * width * sizeof(double));
    slq_add_product(order, width - order, order, 1, slq_plain(p, order),
                    slq_plain(self->phi + order, width), self->product, width);
    slq_add_product(width, width - order, order, 1, slq_transposed(self->phi, width),
                    slq_plain(self->product, width), self->z + order, width);
}

static void fill_recursion(const builder *self, const double *gain, size_t inputs,
                           double *recursion)
{
    const size_t order = self->dynamics->order;
    const size_t width = self->dynamics->width;
    const size_t first_noise = order + self->dynamics->controls;
    for (size_t i = 0; i < width; i++) {
        for (size_t j = 0; j < order; j++) {
            recursion[i * inputs + j] = (i < first_noise ? 1 : 2) * self->phi[j * width + i];
        }
        memcpy(recursion + i * inputs + order, self->z + i * width + first_noise,
               (inputs - order) * sizeof(double));
    }
    slq_add_product(order, inputs, self->dynamics->controls, 1, slq_transposed(gain, order),
                    slq_plain(recursion + order * inputs, inputs), recursion, inputs);
}

siglq_status slq_foresight_create(siglq_context *context, slq_arena *arena,
                                  const slq_dynamics *dynamics, size_t steps, const double *gains,
                                  const double *values, slq_foresight *foresight)
{
    const size_t order = dynamics->order;
    const size_t width = dynamics->width;
    const size_t controls = dynamics->controls;
    const size_t inputs = order + dynamics->noises;
    *foresight = (slq_foresight){.inputs = inputs, .outputs = width, .value = values};
    foresight->recursions = SLQ_NEW(arena, steps * width * inputs, double);
    foresight->curvatures = SLQ_NEW(arena, steps * controls * controls, double);
    SLQ_ARENA(scratch);
    slq_grid_map map = slq_grid_map_create(context, &scratch, dynamics, steps);
    builder self = {.dynamics = dynamics, .phi = SLQ_NEW(&scratch, order * width, double)};
    self.z = SLQ_NEW(&scratch, width * width, double);
    self.product = SLQ_NEW(&scratch, order * width, double);
    SLQ_TRY(slq_arena_check(context, arena));
    SLQ_TRY(slq_arena_check(context, &scratch));

    for (size_t step = steps; step-- > 0;) {
        const double *gain = gains + step * controls * order;
        SLQ_TRY(slq_grid_map_load(context, &map, step));
        form_step(&self, &map, values + (step + 1) * order * order);
        double *curvature = foresight->curvatures + step * controls * controls;
        for (size_t k = 0; k < controls; k++) {
            memcpy(curvature + k * controls, self.z + (order + k) * width + order,
                   controls * sizeof *curvature);
        }
        slq_symmetrise(controls, 0.5, curvature, controls);
        fill_recursion(&self, gain, inputs, foresight->recursions + step * width * inputs);
    }
    return SIGLQ_OK;
}
