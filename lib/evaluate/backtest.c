/* Backtests: the mean cost of a control over sampled paths, with its error, and its trajectories.
 */
#include "evaluate/backtest.h"

#include <math.h>
#include <string.h>

#include "core/check.h"
#include "words/words.h"

/* A running mean and sum of squared deviations (Welford). */
typedef struct tally {
    double count;
    double mean;
    double squares;
} tally;

typedef struct trial {
    const slq_backtest_kernel *kernel;
    slq_dynamics dynamics;
    const siglq_driver *driver;
    const siglq_control *controls[2]; /* the second is the baseline, or NULL */
    size_t words;                     /* of the larger */
    double *path_costs;
    tally costs[2];
    tally differences;
} trial;

typedef struct worker {
    slq_runner runner;
    size_t first; /* of the chunk's paths */
    size_t count;
    double costs[2][SLQ_MAX_CHUNK + SLQ_MAX_LANES];
} worker;

static void count_in(tally *self, double value)
{
    const double deviation = value - self->mean;
    self->mean += deviation / ++self->count;
    self->squares += deviation * (value - self->mean);
}

/* Windows that overlap count for the independent ones that they cover. */
static double standard_error(const tally *self, const siglq_driver *driver)
{
    const double independent = 1 + (self->count - 1) / fmax(driver->source->overlap, 1);
    return sqrt(self->squares / self->count / (independent - 1));
}

static double worker_bytes(const siglq_problem *problem, const siglq_driver *driver, size_t level)
{
    const size_t width = problem->states + problem->controls + problem->noises + 1;
    return sizeof(worker) + slq_step_map_bytes(problem, driver->source->max_points) +
           slq_bundle_bytes(driver) +
           sizeof(double) * SLQ_MAX_LANES *
               (2 * slq_words_estimate(problem->noises + 1, level) + 3 * (double)width);
}

double slq_backtest_bytes(const siglq_problem *problem, const siglq_driver *driver, size_t level)
{
    return slq_dynamics_bytes(problem) + worker_bytes(problem, driver, level) +
           slq_sweep_bytes(driver);
}

static void *open_worker(void *data, slq_arena *arena)
{
    const trial *self = data;
    const size_t lanes = self->kernel->lanes;
    slq_runner runner = {.bundle = slq_bundle_create(arena, self->driver, lanes)};
    runner.map =
        slq_step_map_create(arena, &self->dynamics, lanes, self->driver->source->max_points);
    runner.scratch = SLQ_NEW(
        arena, (2 * self->words + 2 * self->dynamics.width + self->dynamics.noises + 1) * lanes,
        double);
    worker *own = SLQ_NEW(arena, 1, worker);
    if (own != NULL) {
        own->runner = runner;
    }
    return own;
}

static siglq_status run_group(siglq_context *context, void *data, void *visitor, slq_group *group)
{
    const trial *self = data;
    worker *own = visitor;
    own->first = group->first - own->count;
    slq_bundle_load(&own->runner.bundle, group, self->dynamics.noises, self->kernel->lanes);
    for (size_t i = 0; i < 2 && self->controls[i] != NULL; i++) {
        double *costs = own->costs[i] + own->count;
        if (!self->kernel->run(&self->dynamics, self->controls[i], &own->runner, costs, NULL,
                               NULL)) {
            return slq_dynamics_too_stiff(context, group);
        }
        SLQ_TRY(slq_check_result(context, "the cost of a path", costs, group->count));
    }
    own->count += group->count;
    return SIGLQ_OK;
}

static void commit(void *data, void *visitor)
{
    trial *self = data;
    worker *own = visitor;
    for (size_t i = 0; i < own->count; i++) {
        count_in(&self->costs[0], own->costs[0][i]);
        count_in(&self->costs[1], own->costs[1][i]);
        count_in(&self->differences, own->costs[0][i] - own->costs[1][i]);
    }
    if (self->path_costs != NULL) {
        memcpy(self->path_costs + own->first, own->costs[0], own->count * sizeof(double));
    }
    own->count = 0;
}

static siglq_status start_trial(siglq_context *context, slq_arena *arena,
                                const siglq_control *control, const siglq_control *baseline,
                                const siglq_problem *problem, const siglq_driver *driver,
                                trial *self)
{
    *self = (trial){.kernel = SLQ_PICK_KERNEL(context, slq_backtest_kernel),
                    .driver = driver,
                    .controls = {control, baseline},
                    .words = slq_max(control->words, baseline != NULL ? baseline->words : 0)};
    return slq_dynamics_create(context, arena, problem, &self->dynamics);
}

siglq_status slq_backtest(siglq_context *context, const siglq_control *control,
                          const siglq_control *baseline, const siglq_problem *problem,
                          const siglq_driver *driver, double *path_costs, siglq_result *result)
{
    SLQ_ARENA(arena);
    trial self;
    SLQ_TRY(start_trial(context, &arena, control, baseline, problem, driver, &self));
    self.path_costs = path_costs;
    const slq_sweep sweep = {
        .stage = "backtesting",
        .lanes = self.kernel->lanes,
        .step_cycles = (double)((control->controls + 6) * self.words +
                                2 * self.dynamics.width * self.dynamics.width) +
                       slq_dynamics_cycles(&self.dynamics),
        .shared_bytes = slq_dynamics_bytes(problem),
        .worker_bytes = worker_bytes(problem, driver,
                                     slq_max(control->level, siglq_control_get_level(baseline))),
        .data = &self,
        .open = open_worker,
        .visit = run_group,
        .commit = commit};
    SLQ_TRY(slq_sweep_run(context, driver, &sweep));
    SLQ_TRY(slq_check_result(context, "the mean cost", &self.costs[0].mean, 1));

    slq_result_set(result, SIGLQ_FIGURE_COST, self.costs[0].mean);
    slq_result_set(result, SIGLQ_FIGURE_STANDARD_ERROR, standard_error(&self.costs[0], driver));
    slq_result_set(result, SIGLQ_FIGURE_PATHS, (double)driver->paths);
    slq_result_set(result, SIGLQ_FIGURE_CONTROL_LEVEL, (double)control->level);
    if (baseline != NULL) {
        slq_result_set(result, SIGLQ_FIGURE_BASELINE_COST, self.costs[1].mean);
        slq_result_set(result, SIGLQ_FIGURE_PAIRED_ERROR,
                       standard_error(&self.differences, driver));
    }
    return SIGLQ_OK;
}

static siglq_status check_trial(siglq_context *context, const siglq_control *control,
                                const siglq_problem *problem, const siglq_driver *driver)
{
    SLQ_NOT_NULL(context, control, problem, driver);
    SLQ_TRY(slq_check_sampled(context, driver, "a backtest"));
    SLQ_TRY(slq_control_check(context, control, problem));
    SLQ_TRY(slq_problem_check_driver(context, problem, driver));
    return slq_check_memory(context, "the backtest",
                            slq_backtest_bytes(problem, driver, control->level));
}

static siglq_status report_trial(siglq_context *context, const siglq_control *control,
                                 const siglq_control *baseline, const siglq_problem *problem,
                                 const siglq_driver *driver, double *path_costs,
                                 siglq_result **result)
{
    SLQ_ARENA(arena);
    siglq_result *made = NULL;
    SLQ_TRY(slq_result_create(context, &arena, &made));
    SLQ_TRY(slq_backtest(context, control, baseline, problem, driver, path_costs, made));
    const siglq_transform given = driver->source->transforms[0];
    const siglq_transform fitted =
        control->transform != given || baseline == NULL ? control->transform : baseline->transform;
    if (driver->source->overlap > 0 && fitted != given) {
        static const char *const names[] = {"difference", "relative", "log", "level", "sum"};
        slq_result_warn(made, SIGLQ_WARNING_OTHER_TRANSFORM,
                        "the control was made for the %s transform, but is tested with the %s one",
                        names[fitted], names[given]);
    }
    return slq_result_hand_over(&arena, made, result);
}

siglq_status siglq_control_backtest(siglq_context *context, const siglq_control *control,
                                    const siglq_problem *problem, const siglq_driver *driver,
                                    double *path_costs, size_t length, siglq_result **result)
{
    SLQ_ENTER();
    SLQ_CLEAR_OUTPUT(result);
    SLQ_TRY(check_trial(context, control, problem, driver));
    if (path_costs != NULL || length > 0) {
        SLQ_NOT_NULL(path_costs);
        SLQ_TRY(slq_check_shape(context, "path_costs", length, driver->paths, 1));
    }
    return report_trial(context, control, NULL, problem, driver, path_costs, result);
}

siglq_status siglq_control_compare(siglq_context *context, const siglq_control *control,
                                   const siglq_control *baseline, const siglq_problem *problem,
                                   const siglq_driver *driver, siglq_result **result)
{
    SLQ_ENTER();
    SLQ_CLEAR_OUTPUT(result);
    SLQ_NOT_NULL(context, baseline);
    SLQ_TRY(check_trial(context, control, problem, driver));
    SLQ_TRY(check_trial(context, baseline, problem, driver));
    return report_trial(context, control, baseline, problem, driver, NULL, result);
}

siglq_status siglq_control_simulate(siglq_context *context, const siglq_control *control,
                                    const siglq_problem *problem, const siglq_driver *driver,
                                    size_t index, double *states, double *controls, size_t capacity,
                                    size_t *points)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, states, controls, points);
    SLQ_TRY(check_trial(context, control, problem, driver));
    const size_t most = driver->source->max_points;
    SLQ_TRY(slq_check_range(context, "capacity", capacity, most, SIZE_MAX));
    SLQ_ARENA(arena);
    trial self;
    SLQ_TRY(start_trial(context, &arena, control, NULL, problem, driver, &self));
    worker *own = open_worker(&self, &arena);
    slq_group group = {.first = index, .count = 1};
    slq_path *path = group.paths;
    path->times = SLQ_NEW(&arena, most, double);
    path->values = SLQ_NEW(&arena, most * control->noises, double);
    SLQ_TRY(slq_arena_check(context, &arena));

    SLQ_TRY(siglq_driver_read_path(context, driver, index, path->times, path->values, most,
                                   &path->points));
    slq_bundle_load(&own->runner.bundle, &group, control->noises, self.kernel->lanes);
    if (!self.kernel->run(&self.dynamics, control, &own->runner, own->costs[0], states, controls)) {
        return slq_dynamics_too_stiff(context, &group);
    }
    *points = path->points;
    SLQ_TRY(slq_check_result(context, "the control", controls, path->points * control->controls));
    return slq_check_result(context, "the state", states, path->points * problem->states);
}
