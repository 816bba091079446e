/* The certificate for fractional noise: the best control that cannot see the future, exactly.
 *
 * The increments are C xi, with C the Cholesky factor of their covariance and xi independent: the
 * innovations. Foresight (see engine/foresight.h) is linear in xi, and the best causal control adds
 * v_i = E[phi_i | the past] to the gain: the terms of phi_i in xi_j with j < i. So for any control
 *
 *     cost - optimum = E sum of |u_i - G_i (X_i, 1) - v_i|^2 in the norm of Omega_i,
 *
 * which a few paths estimate to a small share of itself. */
#include <string.h>

#include "core/blas.h"
#include "core/check.h"
#include "driver/fractional.h"
#include "engine/foresight.h"
#include "engine/quadratic.h"
#include "evaluate/certify.h"
#include "evaluate/match.h"
#include "evaluate/tally.h"
#include "problem/root.h"
#include "riccati/gain.h"
#include "rollout/rollout.h"

typedef struct certificate {
    const siglq_control *control;
    const siglq_driver *driver;
    size_t lanes;
    size_t steps;
    const siglq_context *context;
    slq_ledger ledger;
    slq_foresight foresight;
    double *gains;
    double *factor;  /* steps x steps: C' in the upper triangle */
    double *weights; /* noises x steps x K x steps: v on xi, times the root of Omega */
    double *roots;   /* steps x K x K: upper triangles, with Omega = root' root */
    double optimum;

    /* For the one thread that runs the paths. Each array has a column for each lane. */
    slq_rollout rollout;
    double *innovations; /* steps */
    double *best;        /* steps x K: v, times the root of Omega */
    double *stray;       /* order + K: the optimal (X, 1) less the one in hand, and then e */
    double *next;        /* order: the same, a step later */
    slq_tally excess;
    slq_tally squared_distance;
} certificate;

static double need(const siglq_control *control, const siglq_problem *problem,
                   const siglq_driver *driver, size_t steps)
{
    const double count = (double)steps;
    const double width = (double)slq_dynamics_width(problem);
    const double controls = (double)problem->controls;
    /* Paths of fewer steps than the driver's are overstated, to be on the safe side. */
    const double share = fmin(1, 4 * count / (double)(driver->source->max_points - 1));
    return sizeof(double) * count *
               (count * (1 + controls * (double)problem->noises) +
                width * (width + 3 * SLQ_MAX_LANES)) +
           slq_foresight_bytes(problem, steps) + slq_gain_bytes(problem, steps) +
           slq_ledger_bytes(problem) +
           (slq_sweep_bytes(driver) +
            slq_rollout_bytes(problem, driver, (double)control->features.count, SLQ_KEEP_TRACE)) *
               share;
}

static siglq_status check_memory(siglq_context *context, const siglq_control *control,
                                 const siglq_problem *problem, const siglq_driver *driver)
{
    const size_t steps = driver->source->max_points - 1;
    if (slq_check_memory(context, "the certificate", need(control, problem, driver, steps)) ==
        SIGLQ_OK) {
        return SIGLQ_OK;
    }
    size_t fits = 0;
    for (size_t high = steps; high - fits > 1;) {
        const size_t middle = fits + (high - fits) / 2;
        if (slq_memory_fits(context, need(control, problem, driver, middle))) {
            fits = middle;
        } else {
            high = middle;
        }
    }
    return SLQ_FAIL(context, SIGLQ_OVER_LIMIT, "%s; %zu steps would fit", context->message, fits);
}

static siglq_status factor_covariance(siglq_context *context, const certificate *self)
{
    const size_t steps = self->steps;
    const double hurst = self->driver->source->hurst;
    const double variance = pow(self->ledger.dynamics.horizon / (double)steps, 2 * hurst);
    for (size_t lag = 0; lag < steps; lag++) {
        self->factor[lag] = variance * slq_fractional_covariance(hurst, lag);
    }
    for (size_t i = 1; i < steps; i++) {
        memcpy(self->factor + i * steps + i, self->factor, (steps - i) * sizeof(double));
    }
    if (!slq_cholesky(steps, self->factor)) {
        return SLQ_FAIL(context, SIGLQ_NUMERICAL_ERROR,
                        "at Hurst index %.15g, rounding makes the steps' covariance singular",
                        hurst);
    }
    return SIGLQ_OK;
}

/* Runs the recursion on every innovation of one noise at once, a column for each. The expected cost
 * under the gain is the sum of theirs, and each weight takes its square from that. */
static siglq_status add_noise(siglq_context *context, certificate *self, size_t noise,
                              double *arrays)
{
    const slq_foresight *foresight = &self->foresight;
    const size_t steps = self->steps;
    const size_t order = self->ledger.dynamics.order;
    const size_t controls = self->ledger.dynamics.controls;
    double *input = arrays;
    double *increments = input + order * steps;
    double *output = increments + steps;
    memset(input, 0, order * steps * sizeof *input);
    for (size_t i = steps; i-- > 0;) {
        SLQ_TRY(slq_progress(context, "finding the optimum", 1 - (double)(i + 1) / (double)steps));
        const double *recursion =
            foresight->recursions + i * foresight->outputs * foresight->inputs;
        for (size_t j = 0; j < steps; j++) {
            increments[j] = j <= i ? self->factor[j * steps + i] : 0;
        }
        memset(output, 0, foresight->outputs * steps * sizeof *output);
        slq_add_product(foresight->outputs, steps, order, 1,
                        slq_plain(recursion, foresight->inputs), slq_plain(input, steps), output,
                        steps);
        slq_add_product(foresight->outputs, steps, 1, 1,
                        slq_plain(recursion + order + noise, foresight->inputs),
                        slq_plain(increments, steps), output, steps);
        memcpy(input, output, order * steps * sizeof *input);
        self->optimum += slq_dot(steps, increments, output + (order + controls + noise) * steps);

        double *weights = self->weights + (noise * steps + i) * controls * steps;
        for (size_t k = 0; k < controls; k++) {
            slq_add_scaled(i, -1, output + (order + k) * steps, weights + k * steps);
        }
        slq_solve_triangle(controls, i,
                           slq_transposed(self->roots + i * controls * controls, controls), weights,
                           steps);
        self->optimum -= slq_dot(controls * steps, weights, weights);
    }
    return SIGLQ_OK;
}

static siglq_status find_optimum(siglq_context *context, slq_arena *arena, certificate *self)
{
    const slq_dynamics *dynamics = &self->ledger.dynamics;
    const size_t steps = self->steps;
    const size_t order = dynamics->order;
    const size_t controls = dynamics->controls;
    self->gains = SLQ_NEW(arena, steps * controls * order, double);
    self->factor = SLQ_NEW(arena, steps * steps, double);
    self->weights = SLQ_NEW(arena, dynamics->noises * steps * controls * steps, double);
    double *values = SLQ_NEW(arena, (steps + 1) * order * order, double);
    double *arrays = SLQ_NEW(arena, (order + 1 + dynamics->width) * steps, double);
    SLQ_TRY(slq_arena_check(context, arena));

    slq_gain_task task = {
        .problem = dynamics->problem, .steps = steps, .gains = self->gains, .values = values};
    SLQ_TRY(slq_gain_solve(context, &task));
    SLQ_TRY(slq_foresight_create(context, arena, dynamics, steps, self->gains, values,
                                 &self->foresight));
    SLQ_TRY(factor_covariance(context, self));
    self->roots = self->foresight.curvatures;
    for (size_t i = steps; i-- > 0;) {
        double *root = self->roots + i * controls * controls;
        SLQ_TRY(slq_factor_curvature(context, dynamics->problem,
                                     slq_grid_time(dynamics->horizon, steps, i), root));
        for (size_t k = 1; k < controls; k++) {
            memset(root + k * controls, 0, k * sizeof *root);
        }
    }
    memcpy(arrays, dynamics->start, dynamics->states * sizeof *arrays);
    arrays[dynamics->states] = 1;
    for (size_t i = 0; i < order; i++) {
        self->optimum += arrays[i] * slq_dot(order, self->foresight.value + i * order, arrays);
    }
    for (size_t d = 0; d < dynamics->noises; d++) {
        SLQ_TRY(add_noise(context, self, d, arrays));
    }
    return slq_check_result(context, "the optimal cost", &self->optimum, 1);
}

static void *open_worker(void *data, slq_arena *arena)
{
    certificate *self = data;
    const slq_dynamics *dynamics = &self->ledger.dynamics;
    self->rollout = slq_rollout_create(self->context, arena, &self->ledger, self->driver,
                                       self->control->features.count, self->steps, SLQ_KEEP_TRACE);
    self->innovations = SLQ_NEW(arena, self->steps * self->lanes, double);
    self->best = SLQ_NEW(arena, self->steps * dynamics->controls * self->lanes, double);
    self->stray = SLQ_NEW(arena, (dynamics->order + dynamics->controls) * self->lanes, double);
    self->next = SLQ_NEW(arena, dynamics->order * self->lanes, double);
    return self;
}

static void predict(const certificate *self)
{
    const slq_dynamics *dynamics = &self->ledger.dynamics;
    const size_t lanes = self->lanes;
    const size_t rows = self->steps * dynamics->controls;
    memset(self->best, 0, rows * lanes * sizeof(double));
    for (size_t d = 0; d < dynamics->noises; d++) {
        const double *increments =
            self->rollout.trace + (dynamics->order + dynamics->controls + d) * lanes;
        for (size_t i = 0; i < self->steps; i++) {
            memcpy(self->innovations + i * lanes, increments + i * dynamics->width * lanes,
                   lanes * sizeof(double));
        }
        slq_solve_triangle(self->steps, lanes, slq_transposed(self->factor, self->steps),
                           self->innovations, lanes);
        slq_add_product(rows, lanes, self->steps, 1,
                        slq_plain(self->weights + d * rows * self->steps, self->steps),
                        slq_plain(self->innovations, lanes), self->best, lanes);
    }
}

/* Adds to each lane's sum the squares in its column of `values`, which is K x lanes. */
static void add_squares(const certificate *self, const double *values, double *sums)
{
    for (size_t i = 0; i < self->control->controls * self->lanes; i++) {
        sums[i % self->lanes] += values[i] * values[i];
    }
}

/* Adds one step to each lane's excess and squared distance. With e = G (X, 1) + v - u, the optimal
 * control is e + G stray from u. Foresight's recursion holds the transpose of the closed loop's
 * step. */
static void compare_step(const certificate *self, size_t step, double *excess,
                         double *squared_distance)
{
    const slq_foresight *foresight = &self->foresight;
    const size_t lanes = self->lanes;
    const size_t order = self->ledger.dynamics.order;
    const size_t controls = self->ledger.dynamics.controls;
    const double *z = self->rollout.trace + step * self->ledger.dynamics.width * lanes;
    const double *recursion = foresight->recursions + step * foresight->outputs * foresight->inputs;
    const slq_operand root = slq_plain(self->roots + step * controls * controls, controls);
    const slq_operand gain = slq_plain(self->gains + step * controls * order, order);
    const slq_operand stray = slq_plain(self->stray, lanes);
    double *e = self->stray + order * lanes;
    /* It holds root v, root e, e and e + G stray in turn. */
    double *miss = self->best + step * controls * lanes;

    memcpy(e, z + order * lanes, controls * lanes * sizeof *e);
    slq_add_product(controls, lanes, order, -1, gain, slq_plain(z, lanes), e, lanes);
    slq_add_product(controls, lanes, controls, -1, root, slq_plain(e, lanes), miss, lanes);
    add_squares(self, miss, excess);

    slq_solve_triangle(controls, lanes, root, miss, lanes);
    memcpy(e, miss, controls * lanes * sizeof *e);
    slq_add_product(controls, lanes, order, 1, gain, stray, miss, lanes);
    add_squares(self, miss, squared_distance);

    memset(self->next, 0, order * lanes * sizeof *e);
    slq_add_product(order, lanes, order + controls, 1, slq_transposed(recursion, foresight->inputs),
                    stray, self->next, lanes);
    memcpy(self->stray, self->next, order * lanes * sizeof *e);
}

static siglq_status compare_group(siglq_context *context, void *data, void *visitor,
                                  slq_group *group)
{
    (void)visitor;
    certificate *self = data;
    SLQ_TRY(slq_bundle_load(context, &self->rollout.bundle, group));
    SLQ_TRY(slq_rollout_run(context, &self->rollout, self->control, group));
    predict(self);
    double excess[SLQ_MAX_LANES] = {0};
    double squared_distance[SLQ_MAX_LANES] = {0};
    memset(self->stray, 0, self->ledger.dynamics.order * self->lanes * sizeof(double));
    for (size_t step = 0; step < self->steps; step++) {
        compare_step(self, step, excess, squared_distance);
    }
    for (size_t lane = 0; lane < group->count; lane++) {
        slq_tally_add(&self->excess, excess[lane]);
        slq_tally_add(&self->squared_distance, squared_distance[lane]);
    }
    return SIGLQ_OK;
}

/* The one worker has added to the totals itself. */
static void commit(void *data, void *visitor)
{
    (void)data;
    (void)visitor;
}

siglq_status siglq_control_certify_fractional(siglq_context *context, const siglq_control *control,
                                              const siglq_problem *problem,
                                              const siglq_driver *driver, siglq_result **result)
{
    SLQ_ENTER();
    SLQ_CLEAR_OUTPUT(result);
    SLQ_NOT_NULL(context, control, problem, driver);
    if (driver->source->hurst == 0) {
        return SLQ_INVALID(context, "this certificate needs fractional paths, whose law is known");
    }
    SLQ_TRY(slq_check_needs(context, problem, control, slq_regression_engine.serves,
                            "the certificate for fractional noise", "the optimum is not known"));
    SLQ_TRY(slq_backtest_check(context, control, problem, driver));
    SLQ_TRY(check_memory(context, control, problem, driver));

    SLQ_ARENA(scratch);
    certificate self = {.context = context,
                        .control = control,
                        .driver = driver,
                        .lanes = SLQ_PICK_KERNEL(context, slq_rollout_kernel)->lanes,
                        .steps = driver->source->max_points - 1};
    SLQ_TRY(slq_ledger_create(context, &scratch, problem, &self.ledger));
    SLQ_TRY(find_optimum(context, &scratch, &self));
    const slq_sweep sweep = {.stage = "certifying",
                             .lanes = self.lanes,
                             .step_cycles =
                                 slq_rollout_cycles(&self.ledger, control->features.count) +
                                 (double)(self.steps * problem->noises * (problem->controls + 1)),
                             .one_thread = true,
                             .data = &self,
                             .open = open_worker,
                             .visit = compare_group,
                             .commit = commit};
    SLQ_TRY(slq_sweep_run(context, driver, &sweep));
    const double cost = self.optimum + self.excess.mean;
    const double distance =
        sqrt(self.squared_distance.mean * problem->horizon / (double)self.steps);
    SLQ_TRY(slq_check_result(context, "the cost", (double[]){cost, distance}, 2));

    SLQ_ARENA(arena);
    siglq_result *made = NULL;
    SLQ_TRY(slq_result_create(context, &arena, &made));
    slq_result_set(made, SIGLQ_FIGURE_CONTROL_LEVEL, (double)control->features.level);
    slq_result_set(made, SIGLQ_FIGURE_PATHS, (double)driver->paths);
    slq_result_set(made, SIGLQ_FIGURE_COST, cost);
    slq_result_set(made, SIGLQ_FIGURE_STANDARD_ERROR, slq_tally_error(&self.excess, 1));
    slq_result_set(made, SIGLQ_FIGURE_OPTIMAL_COST, self.optimum);
    slq_result_set(made, SIGLQ_FIGURE_GAP_ERROR,
                   slq_tally_error(&self.excess, 1) / fabs(self.optimum));
    slq_result_set(made, SIGLQ_FIGURE_DISTANCE, distance);
    slq_find_gap(made);
    return slq_result_hand_over(&arena, made, result);
}
