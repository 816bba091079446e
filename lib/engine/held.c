/* The exact state on sampled paths, with the control held between samples: the mean over the paths
 * of each one's cost, as a quadratic in theta.
 *
 * z is carried along each path as an affine function of theta, and each step adds its cost. For V
 * the mean of Y is summed too, and its square is taken off at the end. So memory does not grow with
 * the paths, and sums over different paths add. */
#include "engine/held.h"

#include <math.h>
#include <string.h>

#include "core/blas.h"
#include "core/check.h"
#include "engine/quadratic.h"

static const double CANCELLED = 1e-13; /* a sum this far below its terms is only rounding */

typedef struct assembly {
    slq_held held;
    const slq_held_kernel *kernel;
    const slq_request *request;
    siglq_quadratic *quadratic;
    double *sizes; /* see slq_held_worker */
} assembly;

static double worker_bytes(const slq_request *request)
{
    const siglq_problem *problem = request->problem;
    const double columns = slq_unknowns_estimate(request) + SLQ_TILE + 1;
    const double constraints = (double)(problem->constraint_count + problem->variance_rank);
    const double rows = 2 * (double)(problem->states + problem->controls + SLQ_HELD_DEPTH + 4);
    return slq_step_map_bytes(problem, request->driver->source->max_points) +
           slq_step_map_bytes(problem, 0) + 2 * slq_bundle_bytes(problem, request->driver) +
           sizeof(double) * (columns * (columns + constraints) + SLQ_MAX_LANES * rows * columns);
}

static double scratch_bytes(const slq_request *request)
{
    return slq_dynamics_bytes(request->problem) + worker_bytes(request) +
           slq_sweep_bytes(request->driver);
}

static void *open_worker(void *data, slq_arena *arena)
{
    const assembly *self = data;
    const slq_held *held = &self->held;
    const slq_dynamics *dynamics = &held->dynamics;
    const siglq_driver *driver = self->request->driver;
    const size_t lanes = self->kernel->lanes;
    slq_held_worker worker = {
        .bundle = slq_bundle_create(arena, dynamics, driver, held->control->steps, lanes)};
    worker.map = slq_step_map_create(arena, dynamics, lanes, driver->source->max_points);
    worker.partial = slq_step_map_create(arena, dynamics, lanes, 0);
    for (size_t i = 0; i < 2; i++) {
        worker.z[i] =
            SLQ_NEW(arena, (dynamics->states + dynamics->controls) * held->columns * lanes, double);
    }
    worker.left = SLQ_NEW(arena, SLQ_HELD_DEPTH * (held->columns + 1) * lanes, double);
    worker.right = SLQ_NEW(arena, SLQ_HELD_DEPTH * (held->columns + 1) * lanes, double);
    worker.scratch = SLQ_NEW(arena, slq_held_scratch(held) * lanes, double);
    worker.matrix = SLQ_NEW(arena, held->columns * held->columns, double);
    worker.sizes = SLQ_NEW(arena, dynamics->controls, double);
    worker.rows = SLQ_NEW(
        arena, (self->quadratic->constraints + self->quadratic->means) * held->columns, double);
    return slq_duplicate(arena, &worker, 1, sizeof worker);
}

static siglq_status add_group(siglq_context *context, void *data, void *visitor, slq_group *group)
{
    const assembly *self = data;
    slq_held_worker *worker = visitor;
    SLQ_TRY(slq_bundle_load(context, &worker->bundle, group));
    return self->kernel->add(&self->held, worker) ? SIGLQ_OK : slq_bundle_too_stiff(context, group);
}

static void commit(void *data, void *visitor)
{
    const assembly *self = data;
    slq_held_worker *worker = visitor;
    siglq_quadratic *total = self->quadratic;
    const size_t n = total->unknowns;
    const size_t columns = self->held.columns;
    for (size_t i = 0; i < n; i++) {
        slq_add_scaled(n - i, 1, worker->matrix + i * columns + i, total->matrix + i * n + i);
        total->vector[i] += worker->matrix[i * columns + n];
    }
    *total->constant += worker->constant;
    for (size_t i = 0; i < total->constraints + total->means; i++) {
        slq_add_scaled(n + 1, 1, worker->rows + i * columns, total->rows + i * (n + 1));
    }
    memset(worker->matrix, 0, columns * columns * sizeof(double));
    memset(worker->rows, 0, (total->constraints + total->means) * columns * sizeof(double));
    worker->constant = 0;
    slq_add_scaled(self->held.dynamics.controls, 1, worker->sizes, self->sizes);
    memset(worker->sizes, 0, self->held.dynamics.controls * sizeof(double));
}

/* Where the curvature in a constant control is only rounding, it becomes 0, so that a solve can
 * tell that the cost is flat. */
static void clear_rounding(const assembly *self)
{
    const siglq_quadratic *quadratic = self->quadratic;
    for (size_t k = 0; k < self->held.dynamics.controls; k++) {
        double *curvature = quadratic->matrix + k * quadratic->words * (quadratic->unknowns + 1);
        if (fabs(*curvature) < CANCELLED * self->sizes[k] / (double)quadratic->paths) {
            *curvature = 0;
        }
    }
}

static siglq_status assemble(siglq_context *context, const slq_request *request,
                             siglq_quadratic *quadratic)
{
    const siglq_problem *problem = request->problem;
    assembly self = {.held = {.control = &request->control,
                              .unknowns = quadratic->unknowns,
                              .columns = slq_pad_to_tile(quadratic->unknowns + 1),
                              .may_be_flat = !slq_problem_needs_definite_b(problem)},
                     .kernel = SLQ_PICK_KERNEL(context, slq_held_kernel),
                     .request = request,
                     .quadratic = quadratic};
    const slq_dynamics *dynamics = &self.held.dynamics;
    SLQ_ARENA(arena);
    SLQ_TRY(slq_dynamics_create(context, &arena, problem, &self.held.dynamics));
    self.sizes = SLQ_NEW(&arena, dynamics->controls, double);
    SLQ_TRY(slq_arena_check(context, &arena));

    const double rows = (double)(dynamics->states + dynamics->controls);
    const double columns = (double)self.held.columns;
    const slq_sweep sweep = {
        .stage = "fitting the paths",
        .lanes = self.kernel->lanes,
        .step_cycles = rows * columns * (columns / 4 + 2 * rows) + slq_step_map_cycles(dynamics),
        .shared_bytes = slq_quadratic_bytes(request) + slq_dynamics_bytes(problem),
        .worker_bytes = worker_bytes(request),
        .data = &self,
        .open = open_worker,
        .visit = add_group,
        .commit = commit};
    SLQ_TRY(slq_sweep_run(context, request->driver, &sweep));
    slq_quadratic_average(quadratic, request->driver->paths);
    clear_rounding(&self);
    return SIGLQ_OK;
}

const slq_engine slq_held_engine = {"a fit to sampled paths", SLQ_SAMPLED_NEEDS, "", scratch_bytes,
                                    assemble};
