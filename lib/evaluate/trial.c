/* One pass of a backtest. */
#include "evaluate/trial.h"

#include <string.h>

#include "core/blas.h"
#include "core/check.h"
#include "rollout/objective.h"

typedef struct worker {
    slq_rollout rollout;
    slq_tally *states;
    double *offset; /* states: Y - centre */
    double *ends;   /* 2 x states: Y under each control, on the last path */
    double counts[SLQ_COUNTS];
    size_t first; /* of the chunk's paths */
    size_t count;
    double costs[2][SLQ_MAX_CHUNK];
} worker;

static size_t most_features(const slq_comparison *self)
{
    const siglq_control *baseline = self->controls[SLQ_BASELINE];
    return slq_max(self->controls[SLQ_CONTROL]->features.count,
                   baseline != NULL ? baseline->features.count : 0);
}

static double worker_bytes(const siglq_problem *problem, const siglq_driver *driver,
                           double features, bool traced)
{
    return sizeof(worker) + 4 * sizeof(slq_tally) * (double)problem->states +
           slq_rollout_bytes(problem, driver, features, traced ? SLQ_KEEP_TRACE : SLQ_KEEP_NOTHING);
}

double slq_backtest_bytes(const siglq_problem *problem, const siglq_driver *driver, double features,
                          bool traced)
{
    const double costs = problem->objective.stated ? 2 * (double)driver->paths : 0;
    return slq_ledger_bytes(problem) + worker_bytes(problem, driver, features, traced) +
           slq_sweep_bytes(driver) + sizeof(double) * costs;
}

static void *open_worker(void *data, slq_arena *arena)
{
    const slq_trial *self = data;
    const slq_comparison *comparison = &self->comparison;
    const size_t states = comparison->problem->states;
    const size_t steps = slq_max(comparison->controls[SLQ_CONTROL]->steps,
                                 siglq_control_get_steps(comparison->controls[SLQ_BASELINE]));
    const slq_rollout rollout = slq_rollout_create(
        self->context, arena, &self->ledger, comparison->driver, most_features(comparison), steps,
        comparison->trajectories != NULL ? SLQ_KEEP_TRACE : SLQ_KEEP_NOTHING);
    slq_tally *tallies = SLQ_NEW(arena, 3 * states, slq_tally);
    double *offset = SLQ_NEW(arena, states, double);
    double *ends = SLQ_NEW(arena, 2 * states, double);
    worker *own = SLQ_NEW(arena, 1, worker);
    if (own != NULL) {
        own->rollout = rollout;
        own->states = tallies;
        own->offset = offset;
        own->ends = ends;
        if (comparison->opening != NULL) {
            memcpy(own->ends, comparison->opening, states * sizeof(double));
        }
    }
    return own;
}

static void count_path(const slq_trial *self, worker *own, size_t which, size_t lane)
{
    const siglq_problem *problem = self->comparison.problem;
    const slq_rollout *rollout = &own->rollout;
    const size_t states = problem->states;
    const size_t lanes = rollout->kernel->lanes;
    for (size_t i = 0; i < states; i++) {
        const double y = rollout->z[i * lanes + lane];
        own->ends[which * states + i] = y;
        own->offset[i] = y - self->centres[which * states + i];
        slq_tally_add(&own->states[which * states + i], y);
        if (which == SLQ_CONTROL) {
            slq_tally_add(&own->states[SLQ_PAYOFF * states + i],
                          rollout->bundle.payoff[i * lanes + lane]);
        }
    }
    own->costs[which][own->count + lane] =
        rollout->cost[lane] + slq_variance_cost(problem, own->offset, NULL);
    if (which == SLQ_CONTROL) {
        own->counts[SLQ_SATURATED_STEPS] += rollout->saturated[lane];
        own->counts[SLQ_UNMET_STEPS] += rollout->unmet[lane];
        own->counts[SLQ_UNMET_PATHS] += rollout->unmet[lane] > 0;
    }
}

static siglq_status write_trajectory(siglq_context *context, const slq_trial *self,
                                     const slq_rollout *rollout, const slq_group *group,
                                     size_t lane)
{
    const slq_trajectories *out = self->comparison.trajectories;
    const slq_dynamics *dynamics = &self->ledger.dynamics;
    const size_t declared = slq_declared_states(dynamics->problem);
    const size_t lanes = rollout->kernel->lanes;
    const size_t path = group->first + lane;
    const size_t points = group->paths[lane].points;
    out->points[path] = points;
    double *states = out->states + path * out->capacity * declared;
    double *controls = out->controls + path * out->capacity * dynamics->controls;
    for (size_t sample = 0; sample < points; sample++) {
        const double *z = rollout->trace + sample * dynamics->width * lanes + lane;
        const double *held = sample + 1 < points ? z : z - dynamics->width * lanes;
        for (size_t i = 0; i < declared; i++) {
            states[sample * declared + i] = z[i * lanes];
        }
        for (size_t k = 0; k < dynamics->controls; k++) {
            controls[sample * dynamics->controls + k] = held[(dynamics->order + k) * lanes];
        }
    }
    SLQ_TRY(slq_check_result(context, "the control", controls, points * dynamics->controls));
    return slq_check_result(context, "the state", states, points * declared);
}

/* With carry a group is one window, which may take up where the last one ended. */
static void carry_on(const slq_trial *self, worker *own, size_t which, const slq_group *group)
{
    const slq_comparison *comparison = &self->comparison;
    const siglq_driver *driver = comparison->driver;
    const size_t states = comparison->problem->states;
    slq_rollout *rollout = &own->rollout;
    rollout->continues[0] = group->first > 0
                                ? driver->source->continues[driver->first + group->first]
                                : comparison->opening != NULL;
    for (size_t i = 0; i < states; i++) {
        rollout->opening[i * rollout->kernel->lanes] = own->ends[which * states + i];
    }
}

static siglq_status run_group(siglq_context *context, void *data, void *visitor, slq_group *group)
{
    const slq_trial *self = data;
    const slq_comparison *comparison = &self->comparison;
    worker *own = visitor;
    own->first = group->first - own->count;
    SLQ_TRY(slq_bundle_load(context, &own->rollout.bundle, group));
    for (size_t which = 0; which < 2 && comparison->controls[which] != NULL; which++) {
        if (comparison->problem->carried != NULL) {
            carry_on(self, own, which, group);
        }
        SLQ_TRY(slq_rollout_run(context, &own->rollout, comparison->controls[which], group));
        for (size_t lane = 0; lane < group->count; lane++) {
            count_path(self, own, which, lane);
            if (comparison->trajectories != NULL) {
                SLQ_TRY(write_trajectory(context, self, &own->rollout, group, lane));
            }
        }
        SLQ_TRY(slq_check_result(context, "the cost of a path", own->costs[which] + own->count,
                                 group->count));
    }
    own->count += group->count;
    return SIGLQ_OK;
}

static void commit(void *data, void *visitor)
{
    slq_trial *self = data;
    worker *own = visitor;
    const size_t states = self->comparison.problem->states;
    for (size_t i = 0; i < own->count; i++) {
        const double cost = own->costs[SLQ_CONTROL][i];
        slq_tally_add(&self->costs[SLQ_CONTROL], cost);
        slq_tally_add(&self->costs[SLQ_BASELINE], own->costs[SLQ_BASELINE][i]);
        slq_tally_add(&self->costs[SLQ_DIFFERENCE], cost - own->costs[SLQ_BASELINE][i]);
        slq_tail_add(&self->tail, cost);
    }
    for (size_t which = 0; which < 2; which++) {
        if (self->comparison.path_costs[which] != NULL) {
            memcpy(self->comparison.path_costs[which] + own->first, own->costs[which],
                   own->count * sizeof(double));
        }
    }
    for (size_t i = 0; i < 3 * states; i++) {
        if (own->states[i].count > 0) {
            slq_tally_absorb(&self->states[i], &own->states[i]);
        }
    }
    memcpy(self->ends, own->ends, states * sizeof(double));
    slq_add_scaled(SLQ_COUNTS, 1, own->counts, self->counts);
    memset(own->counts, 0, sizeof own->counts);
    own->count = 0;
}

/* A fit goes on after a candidate that overflows, so the processes must agree that it did. */
static siglq_status share_overflow(siglq_context *context, const slq_ranks *ranks,
                                   siglq_status status)
{
    if (status != SIGLQ_OK && status != SIGLQ_NUMERICAL_ERROR) {
        return status;
    }
    double overflows = status == SIGLQ_NUMERICAL_ERROR;
    SLQ_TRY(slq_ranks_sum(context, ranks, &overflows, 1));
    if (status == SIGLQ_OK && overflows > 0) {
        return SLQ_FAIL(context, SIGLQ_NUMERICAL_ERROR, "a path of another process overflows");
    }
    return status;
}

siglq_status slq_trial_run(siglq_context *context, slq_trial *trial)
{
    const slq_comparison *comparison = &trial->comparison;
    const siglq_problem *problem = comparison->problem;
    const size_t features = most_features(comparison);
    const bool endless = problem->carried != NULL;
    const slq_sweep sweep = {
        .stage = "backtesting",
        .lanes = endless ? 1 : SLQ_PICK_KERNEL(context, slq_rollout_kernel)->lanes,
        .step_cycles = slq_rollout_cycles(&trial->ledger, features),
        .one_thread = endless,
        .shared_bytes = slq_ledger_bytes(problem),
        .worker_bytes = worker_bytes(problem, comparison->driver, (double)features,
                                     comparison->trajectories != NULL),
        .data = trial,
        .open = open_worker,
        .visit = run_group,
        .commit = commit};
    memset(trial->costs, 0, sizeof trial->costs);
    memset(trial->states, 0, 3 * problem->states * sizeof *trial->states);
    memset(trial->counts, 0, sizeof trial->counts);
    SLQ_TRY(share_overflow(context, &comparison->ranks,
                           slq_sweep_run(context, comparison->driver, &sweep)));
    SLQ_TRY(slq_ranks_sum(context, &comparison->ranks, trial->counts, SLQ_COUNTS));
    SLQ_TRY(slq_tallies_share(context, &comparison->ranks, trial->costs, 3));
    SLQ_TRY(slq_tallies_share(context, &comparison->ranks, trial->states, 3 * problem->states));
    return slq_check_result(context, "the mean cost", &trial->costs[SLQ_CONTROL].mean, 1);
}

siglq_status slq_trial_create(siglq_context *context, slq_arena *arena,
                              const slq_comparison *comparison, slq_trial *trial)
{
    const size_t states = comparison->problem->states;
    *trial = (slq_trial){.comparison = *comparison, .context = context};
    trial->centres = SLQ_NEW(arena, 2 * states, double);
    trial->ends = SLQ_NEW(arena, states, double);
    trial->states = SLQ_NEW(arena, 3 * states, slq_tally);
    SLQ_TRY(slq_ledger_create(context, arena, comparison->problem, &trial->ledger));
    for (size_t i = 0; i < 2 * states; i++) {
        trial->centres[i] = trial->ledger.dynamics.start[i % states];
    }
    return SIGLQ_OK;
}
