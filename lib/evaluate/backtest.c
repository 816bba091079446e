/* Backtests: the cost of a control over sampled paths, with its error and its risk.
 *
 * A path's share of the variance is (Y - centre)'V (Y - centre), with the mean of Y for the centre.
 * One pass with any centre gives that mean, and the mean cost. Each path's own cost takes a second.
 */
#include "evaluate/backtest.h"

#include <string.h>

#include "core/blas.h"
#include "core/check.h"
#include "evaluate/runner.h"
#include "evaluate/tally.h"

enum {
    CONTROL,
    BASELINE,
    PAYOFF,             /* beside those two, among the tallies of states */
    DIFFERENCE = PAYOFF /* and among those of costs */
};

typedef struct trial {
    const siglq_problem *problem;
    const siglq_driver *driver;
    const siglq_control *controls[2]; /* the baseline may be NULL */
    double *path_costs[2];            /* either may be NULL */

    const slq_runner_kernel *kernel;
    slq_dynamics dynamics;
    double *centres; /* 2 x states */

    slq_tally costs[3];
    slq_tally *states; /* 3 x states: of Y under each control, and of the payoff */
    slq_tail tail;
    double saturated; /* steps */
    double unmet;
} trial;

typedef struct worker {
    slq_runner runner;
    slq_tally *states;
    double *offset; /* states: Y - centre */
    double saturated;
    double unmet;
    size_t first; /* of the chunk's paths */
    size_t count;
    double costs[2][SLQ_MAX_CHUNK];
} worker;

static size_t most_words(const trial *self)
{
    const siglq_control *baseline = self->controls[BASELINE];
    return slq_max(self->controls[CONTROL]->features.words,
                   baseline != NULL ? baseline->features.words : 0);
}

static double worker_bytes(const siglq_problem *problem, const siglq_driver *driver, double words)
{
    return sizeof(worker) + slq_runner_bytes(problem, driver, words, false) +
           4 * sizeof(slq_tally) * (double)problem->states;
}

double slq_backtest_bytes(const siglq_problem *problem, const siglq_driver *driver, double words)
{
    return slq_dynamics_bytes(problem) + worker_bytes(problem, driver, words) +
           slq_sweep_bytes(driver);
}

static void *open_worker(void *data, slq_arena *arena)
{
    const trial *self = data;
    const size_t steps =
        slq_max(self->controls[CONTROL]->steps, siglq_control_get_steps(self->controls[BASELINE]));
    const slq_runner runner = slq_runner_create(arena, self->kernel, &self->dynamics, self->driver,
                                                most_words(self), steps, false);
    slq_tally *states = SLQ_NEW(arena, 3 * self->problem->states, slq_tally);
    double *offset = SLQ_NEW(arena, self->problem->states, double);
    worker *own = SLQ_NEW(arena, 1, worker);
    if (own != NULL) {
        own->runner = runner;
        own->states = states;
        own->offset = offset;
    }
    return own;
}

/* offset' V offset. */
static double weigh(const siglq_problem *problem, const double *offset)
{
    double sum = 0;
    for (size_t r = 0; r < problem->variance_rank; r++) {
        const double part =
            slq_dot(problem->states, problem->variance_root + r * problem->states, offset);
        sum += part * part;
    }
    return sum;
}

static void count_path(const trial *self, worker *own, size_t which, size_t lane)
{
    const slq_runner *runner = &own->runner;
    const size_t states = self->problem->states;
    const size_t lanes = self->kernel->lanes;
    for (size_t i = 0; i < states; i++) {
        const double y = runner->z[i * lanes + lane];
        own->offset[i] = y - self->centres[which * states + i];
        slq_tally_add(&own->states[which * states + i], y);
        if (which == CONTROL) {
            slq_tally_add(&own->states[PAYOFF * states + i],
                          runner->bundle.payoff[i * lanes + lane]);
        }
    }
    own->costs[which][own->count + lane] = runner->cost[lane] + weigh(self->problem, own->offset);
    if (which == CONTROL) {
        own->saturated += runner->saturated[lane];
        own->unmet += runner->unmet[lane];
    }
}

static siglq_status run_group(siglq_context *context, void *data, void *visitor, slq_group *group)
{
    const trial *self = data;
    worker *own = visitor;
    own->first = group->first - own->count;
    SLQ_TRY(slq_bundle_load(context, &own->runner.bundle, group));
    for (size_t which = 0; which < 2 && self->controls[which] != NULL; which++) {
        SLQ_TRY(slq_runner_run(context, &own->runner, self->controls[which], group));
        for (size_t lane = 0; lane < group->count; lane++) {
            count_path(self, own, which, lane);
        }
        SLQ_TRY(slq_check_result(context, "the cost of a path", own->costs[which] + own->count,
                                 group->count));
    }
    own->count += group->count;
    return SIGLQ_OK;
}

static void commit(void *data, void *visitor)
{
    trial *self = data;
    worker *own = visitor;
    for (size_t i = 0; i < own->count; i++) {
        slq_tally_add(&self->costs[CONTROL], own->costs[CONTROL][i]);
        slq_tally_add(&self->costs[BASELINE], own->costs[BASELINE][i]);
        slq_tally_add(&self->costs[DIFFERENCE], own->costs[CONTROL][i] - own->costs[BASELINE][i]);
        slq_tail_add(&self->tail, own->costs[CONTROL][i]);
    }
    for (size_t which = 0; which < 2; which++) {
        if (self->path_costs[which] != NULL) {
            memcpy(self->path_costs[which] + own->first, own->costs[which],
                   own->count * sizeof(double));
        }
    }
    for (size_t i = 0; i < 3 * self->problem->states; i++) {
        if (own->states[i].count > 0) {
            slq_tally_absorb(&self->states[i], &own->states[i]);
        }
    }
    self->saturated += own->saturated;
    self->unmet += own->unmet;
    own->saturated = own->unmet = 0;
    own->count = 0;
}

static siglq_status run_pass(siglq_context *context, trial *self)
{
    const slq_sweep sweep = {
        .stage = "backtesting",
        .lanes = self->kernel->lanes,
        .step_cycles = slq_runner_cycles(&self->dynamics, most_words(self)),
        .shared_bytes = slq_dynamics_bytes(self->problem),
        .worker_bytes = worker_bytes(self->problem, self->driver, (double)most_words(self)),
        .data = self,
        .open = open_worker,
        .visit = run_group,
        .commit = commit};
    memset(self->costs, 0, sizeof self->costs);
    memset(self->states, 0, 3 * self->problem->states * sizeof *self->states);
    self->saturated = self->unmet = 0;
    SLQ_TRY(slq_sweep_run(context, self->driver, &sweep));
    return slq_check_result(context, "the mean cost", &self->costs[CONTROL].mean, 1);
}

/* `self` has its problem, its driver and its controls. */
static siglq_status start(siglq_context *context, slq_arena *arena, trial *self)
{
    const size_t states = self->problem->states;
    self->kernel = SLQ_PICK_KERNEL(context, slq_runner_kernel);
    self->centres = SLQ_NEW(arena, 2 * states, double);
    self->states = SLQ_NEW(arena, 3 * states, slq_tally);
    SLQ_TRY(slq_dynamics_create(context, arena, self->problem, &self->dynamics));
    for (size_t i = 0; i < 2 * states; i++) {
        self->centres[i] = self->dynamics.start[i % states];
    }
    return SIGLQ_OK;
}

/* One pass that leaves the mean cost right. */
static siglq_status run_for_mean(siglq_context *context, slq_arena *arena, trial *self)
{
    SLQ_TRY(start(context, arena, self));
    SLQ_TRY(run_pass(context, self));
    for (size_t i = 0; i < self->problem->states; i++) {
        self->centres[i] -= self->states[i].mean;
    }
    self->costs[CONTROL].mean -= weigh(self->problem, self->centres);
    return SIGLQ_OK;
}

siglq_status slq_backtest_cost(siglq_context *context, const siglq_control *control,
                               const siglq_problem *problem, const siglq_driver *driver,
                               double *cost)
{
    SLQ_ARENA(arena);
    trial self = {.problem = problem, .driver = driver, .controls = {control}};
    SLQ_TRY(run_for_mean(context, &arena, &self));
    *cost = self.costs[CONTROL].mean;
    return SIGLQ_OK;
}

/* Sets the cost and the share of saturated steps, and warns `listener` of limits that were not met.
 */
static void report_cost(const trial *self, const char *paths, siglq_result *result,
                        siglq_result *listener)
{
    const siglq_control *control = self->controls[CONTROL];
    const double steps = (double)control->steps * (double)self->driver->paths;
    slq_result_set(result, SIGLQ_FIGURE_COST, self->costs[CONTROL].mean);
    if (control->band_count > 0) {
        slq_result_set(result, SIGLQ_FIGURE_SATURATED, self->saturated / steps);
    }
    if (self->unmet > 0) {
        slq_result_warn(listener, SIGLQ_WARNING_LIMIT_UNMET,
                        "on %.0f of the %.0f steps of the %s, a state's limit could not be met "
                        "within the limits of its control",
                        self->unmet, steps, paths);
    }
}

siglq_status slq_backtest_fitted(siglq_context *context, const siglq_problem *problem,
                                 const siglq_driver *driver, siglq_result *result)
{
    SLQ_ARENA(arena);
    trial self = {.problem = problem, .driver = driver, .controls = {&result->control}};
    SLQ_TRY(run_for_mean(context, &arena, &self));
    report_cost(&self, "fitted paths", result, result);
    return SIGLQ_OK;
}

/* Sets the array of means, and that of deviations which follows it, unless they overflow. */
static siglq_status report_states(siglq_context *context, slq_arena *arena,
                                  const slq_tally *tallies, size_t states, siglq_array array,
                                  siglq_result *result)
{
    double *values = SLQ_NEW(arena, 2 * states, double);
    SLQ_TRY(slq_arena_check(context, arena));
    for (size_t i = 0; i < states; i++) {
        values[i] = tallies[i].mean;
        values[states + i] = slq_tally_deviation(&tallies[i]);
    }
    if (slq_all_finite(values, 2 * states)) {
        result->arrays[array] = (slq_result_array){values, states};
        result->arrays[array + 1] = (slq_result_array){values + states, states};
    }
    return SIGLQ_OK;
}

/* Fills `result`, whose arrays `arena` owns. */
static siglq_status run_whole(siglq_context *context, slq_arena *arena, trial *self,
                              const char *paths, siglq_result *result, siglq_result *listener)
{
    const siglq_problem *problem = self->problem;
    const siglq_driver *driver = self->driver;
    const size_t states = problem->states;
    SLQ_ARENA(scratch);
    SLQ_TRY(start(context, &scratch, self));
    if (problem->variance_rank > 0) {
        SLQ_TRY(run_pass(context, self));
        for (size_t i = 0; i < 2 * states; i++) {
            self->centres[i] = self->states[i].mean;
        }
    }
    if (slq_memory_fits(context, slq_backtest_bytes(problem, driver, (double)most_words(self)) +
                                     slq_tail_bytes(driver->paths))) {
        self->tail = slq_tail_create(&scratch, driver->paths);
        SLQ_TRY(slq_arena_check(context, &scratch));
    }
    SLQ_TRY(run_pass(context, self));

    const double overlap = driver->source->overlap;
    report_cost(self, paths, result, listener);
    slq_result_set(result, SIGLQ_FIGURE_STANDARD_ERROR,
                   slq_tally_error(&self->costs[CONTROL], overlap));
    slq_result_set(result, SIGLQ_FIGURE_TAIL, slq_tail_mean(&self->tail));
    slq_result_set(result, SIGLQ_FIGURE_PATHS, (double)driver->paths);
    slq_result_set(result, SIGLQ_FIGURE_CONTROL_LEVEL,
                   (double)self->controls[CONTROL]->features.level);
    if (self->controls[BASELINE] != NULL) {
        slq_result_set(result, SIGLQ_FIGURE_BASELINE_COST, self->costs[BASELINE].mean);
        slq_result_set(result, SIGLQ_FIGURE_PAIRED_ERROR,
                       slq_tally_error(&self->costs[DIFFERENCE], overlap));
    }
    if (siglq_problem_has_payoff(problem)) {
        SLQ_TRY(report_states(context, arena, self->states + PAYOFF * states, states,
                              SIGLQ_ARRAY_PAYOFF_MEAN, result));
    }
    return report_states(context, arena, self->states, states, SIGLQ_ARRAY_TERMINAL_MEAN, result);
}

siglq_status slq_backtest_holdout(siglq_context *context, slq_arena *arena,
                                  const siglq_problem *problem, const siglq_driver *driver,
                                  siglq_result *result)
{
    trial self = {.problem = problem,
                  .driver = driver,
                  .controls = {&result->control, siglq_result_get_baseline(result)}};
    SLQ_TRY(slq_result_create(context, arena, &result->holdout));
    return run_whole(context, arena, &self, "holdout", result->holdout, result);
}

siglq_status slq_backtest_whole(siglq_context *context, slq_arena *arena,
                                const slq_comparison *comparison, siglq_result *result)
{
    trial self = {.problem = comparison->problem, .driver = comparison->driver};
    memcpy(self.controls, comparison->controls, sizeof self.controls);
    memcpy(self.path_costs, comparison->path_costs, sizeof self.path_costs);
    return run_whole(context, arena, &self, "backtest", result, result);
}
