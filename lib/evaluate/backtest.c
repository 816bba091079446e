/* Backtests: the cost of a control over sampled paths, with its error, its risk and its terms.
 *
 * A path's share of the variance is (Y - centre)'V (Y - centre), with the mean of Y for the centre.
 * One pass with any centre gives that mean, and the mean cost. Each path's own cost takes a second.
 */
#include "evaluate/backtest.h"

#include "core/check.h"
#include "evaluate/trial.h"
#include "limit/polytope.h"
#include "rollout/objective.h"

static siglq_status find_mean(siglq_context *context, const slq_comparison *comparison,
                              double *mean)
{
    SLQ_ARENA(arena);
    slq_trial trial;
    SLQ_TRY(slq_trial_create(context, &arena, comparison, &trial));
    SLQ_TRY(slq_trial_run(context, &trial));
    for (size_t i = 0; i < comparison->problem->states; i++) {
        trial.centres[i] -= trial.states[i].mean;
    }
    *mean =
        trial.costs[SLQ_CONTROL].mean - slq_variance_cost(comparison->problem, trial.centres, NULL);
    return SIGLQ_OK;
}

/* What a backtest keeps, at the price of memory that grows with the paths. */
typedef struct keeping {
    bool costs; /* of each path under each control */
    bool tail;
} keeping;

/* Leaves every path's cost right. */
static siglq_status run_exactly(siglq_context *context, slq_arena *arena,
                                const slq_comparison *comparison, keeping keep, slq_trial *trial)
{
    const siglq_problem *problem = comparison->problem;
    const size_t paths = comparison->driver->paths;
    SLQ_TRY(slq_trial_create(context, arena, comparison, trial));
    if (problem->variance_rank > 0) {
        SLQ_TRY(slq_trial_run(context, trial));
        for (size_t i = 0; i < 2 * problem->states; i++) {
            trial->centres[i] = trial->states[i].mean;
        }
    }
    for (size_t which = 0; which < 2 && keep.costs; which++) {
        if (comparison->path_costs[which] == NULL) {
            trial->comparison.path_costs[which] = SLQ_NEW(arena, paths, double);
        }
    }
    const double bytes = slq_backtest_bytes(problem, comparison->driver,
                                            (double)comparison->controls[0]->features.count,
                                            comparison->trajectories != NULL);
    if (keep.tail && comparison->ranks.sum == NULL &&
        slq_memory_fits(context, bytes + slq_tail_bytes(paths))) {
        trial->tail = slq_tail_create(arena, paths);
    }
    SLQ_TRY(slq_arena_check(context, arena));
    return slq_trial_run(context, trial);
}

/* Tallies the scores whose means are the objectives of the two controls, and their differences. */
static siglq_status score(siglq_context *context, const slq_comparison *self, slq_tally scores[3])
{
    const size_t paths = self->driver->paths;
    double total = (double)paths;
    slq_scoring scorings[2];
    SLQ_TRY(slq_ranks_sum(context, &self->ranks, &total, 1));
    for (size_t which = 0; which < 2; which++) {
        SLQ_TRY(slq_scoring_find(context, &self->ranks, self->problem, self->path_costs[which],
                                 paths, total, &scorings[which]));
    }
    for (size_t i = 0; i < paths; i++) {
        const double own = slq_score(&scorings[SLQ_CONTROL], self->path_costs[SLQ_CONTROL][i]);
        const double other = slq_score(&scorings[SLQ_BASELINE], self->path_costs[SLQ_BASELINE][i]);
        slq_tally_add(&scores[SLQ_CONTROL], own);
        slq_tally_add(&scores[SLQ_BASELINE], other);
        slq_tally_add(&scores[SLQ_DIFFERENCE], own - other);
    }
    return slq_tallies_share(context, &self->ranks, scores, 3);
}

siglq_status slq_backtest_objective(siglq_context *context, const slq_comparison *comparison,
                                    double *objective)
{
    siglq_context quiet = *context;
    quiet.progress = NULL;
    SLQ_ARENA(arena);
    slq_trial trial;
    slq_tally scores[3] = {{0}};
    siglq_status status = run_exactly(&quiet, &arena, comparison, (keeping){.costs = true}, &trial);
    status = status == SIGLQ_OK ? score(&quiet, &trial.comparison, scores) : status;
    *objective = status == SIGLQ_OK ? scores[SLQ_CONTROL].mean : HUGE_VAL;
    if (status != SIGLQ_OK && status != SIGLQ_NUMERICAL_ERROR) {
        return SLQ_FAIL(context, status, "%s", quiet.message);
    }
    return SIGLQ_OK;
}

/* The first state that x0 puts outside the control's limits for time 0, or SIZE_MAX. Its band only
 * looks to the sample ahead, and has its slack in units of the control. */
static size_t find_outside(const siglq_control *control, const double *start)
{
    for (size_t b = 0; b < control->band_count; b++) {
        const slq_band *band = &control->bands[b];
        if (band->variable < control->states) {
            const double x = start[band->variable];
            const double leeway =
                fmax(2 * SLQ_LEEWAY * fabs(x), band->slack / fabs(band->slopes[band->variable]));
            if (x < band->limits[0] - leeway || x > band->limits[1] + leeway) {
                return band->variable;
            }
        }
    }
    return SIZE_MAX;
}

/* Sets the share of saturated steps, and warns `listener` of limits that were not met. */
static void report_limits(const slq_trial *trial, const char *paths, siglq_result *result,
                          siglq_result *listener)
{
    const siglq_control *control = trial->comparison.controls[SLQ_CONTROL];
    const double steps = (double)control->steps * trial->costs[SLQ_CONTROL].count;
    const size_t outside = find_outside(control, trial->ledger.dynamics.start);
    if (control->band_count > 0) {
        slq_result_set(result, SIGLQ_FIGURE_SATURATED, trial->counts[SLQ_SATURATED_STEPS] / steps);
    }
    if (trial->counts[SLQ_UNMET_STEPS] > 0) {
        slq_result_warn(listener, SIGLQ_WARNING_LIMIT_UNMET,
                        "on %.0f of the %.0f steps of the %s, in %.0f of the %.0f paths, a limit "
                        "could not be met within the limits of its control. "
                        "Missing a limit is free unless a cost charges for it",
                        trial->counts[SLQ_UNMET_STEPS], steps, paths,
                        trial->counts[SLQ_UNMET_PATHS], trial->costs[SLQ_CONTROL].count);
    } else if (outside != SIZE_MAX && trial->comparison.opening == NULL) {
        char label[SLQ_LABEL_SIZE];
        slq_result_warn(listener, SIGLQ_WARNING_LIMIT_UNMET, "%s starts outside its limits",
                        slq_problem_label(trial->comparison.problem, outside, label));
    }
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

static siglq_status report_risk(siglq_context *context, slq_arena *arena, slq_trial *trial,
                                siglq_result *result)
{
    const siglq_problem *problem = trial->comparison.problem;
    const size_t declared = slq_declared_states(problem);
    slq_result_set(result, SIGLQ_FIGURE_TAIL, slq_tail_mean(&trial->tail));
    if (siglq_problem_has_payoff(problem)) {
        SLQ_TRY(report_states(context, arena, trial->states + SLQ_PAYOFF * problem->states,
                              declared, SIGLQ_ARRAY_PAYOFF_MEAN, result));
    }
    return report_states(context, arena, trial->states, declared, SIGLQ_ARRAY_TERMINAL_MEAN,
                         result);
}

/* The control does not depend on the cost, so a term is the backtest with that cost alone. */
static siglq_status report_terms(siglq_context *context, slq_arena *arena,
                                 const slq_comparison *comparison, siglq_result *result)
{
    const size_t count = comparison->problem->cost_count;
    double *terms = SLQ_NEW(arena, count, double);
    SLQ_TRY(slq_arena_check(context, arena));
    for (size_t i = 0; i < count; i++) {
        SLQ_ARENA(scratch);
        siglq_problem part;
        const slq_comparison alone = {.problem = &part,
                                      .driver = comparison->driver,
                                      .controls = {comparison->controls[SLQ_CONTROL]},
                                      .opening = comparison->opening};
        SLQ_TRY(slq_problem_with_cost(context, &scratch, comparison->problem, i, &part));
        SLQ_TRY(find_mean(context, &alone, &terms[i]));
    }
    result->arrays[SIGLQ_ARRAY_TERMS] = (slq_result_array){terms, count};
    return SIGLQ_OK;
}

siglq_status slq_backtest_fitted(siglq_context *context, slq_arena *arena,
                                 const slq_comparison *comparison, siglq_result *result,
                                 bool *broken)
{
    SLQ_ARENA(scratch);
    slq_trial trial;
    const bool hedge = siglq_problem_has_payoff(comparison->problem);
    SLQ_TRY(run_exactly(context, &scratch, comparison, (keeping){.tail = hedge}, &trial));
    if (!result->known[SIGLQ_FIGURE_COST]) {
        slq_result_set(result, SIGLQ_FIGURE_COST, trial.costs[SLQ_CONTROL].mean);
    }
    report_limits(&trial, "fitted paths", result, result);
    *broken = trial.counts[SLQ_UNMET_STEPS] > 0;
    return hedge ? report_risk(context, arena, &trial, result) : SIGLQ_OK;
}

siglq_status slq_backtest_whole(siglq_context *context, slq_arena *arena,
                                const slq_comparison *comparison, siglq_result *result,
                                siglq_result *listener)
{
    const siglq_problem *problem = comparison->problem;
    const bool scored = problem->objective.stated;
    const double overlap = comparison->driver->source->overlap;
    SLQ_ARENA(scratch);
    slq_trial trial;
    slq_tally scores[3] = {{0}};
    SLQ_TRY(run_exactly(context, &scratch, comparison, (keeping){scored, true}, &trial));
    SLQ_TRY(scored ? score(context, &trial.comparison, scores) : SIGLQ_OK);

    const double absent = (double)NAN;
    slq_result_set(result, SIGLQ_FIGURE_COST, trial.costs[SLQ_CONTROL].mean);
    slq_result_set(result, SIGLQ_FIGURE_OBJECTIVE, scored ? scores[SLQ_CONTROL].mean : absent);
    slq_result_set(result, SIGLQ_FIGURE_STANDARD_ERROR,
                   slq_tally_error(&trial.costs[SLQ_CONTROL], overlap));
    slq_result_set(result, SIGLQ_FIGURE_PATHS, (double)comparison->driver->paths);
    slq_result_set(result, SIGLQ_FIGURE_CONTROL_LEVEL,
                   (double)comparison->controls[SLQ_CONTROL]->features.level);
    if (comparison->controls[SLQ_BASELINE] != NULL) {
        const slq_tally *difference = &(scored ? scores : trial.costs)[SLQ_DIFFERENCE];
        slq_result_set(result, SIGLQ_FIGURE_BASELINE_COST, trial.costs[SLQ_BASELINE].mean);
        slq_result_set(result, SIGLQ_FIGURE_BASELINE_OBJECTIVE,
                       scored ? scores[SLQ_BASELINE].mean : absent);
        slq_result_set(result, SIGLQ_FIGURE_PAIRED_ERROR, slq_tally_error(difference, overlap));
    }
    report_limits(&trial, listener == result ? "backtest" : "holdout", result, listener);
    SLQ_TRY(report_risk(context, arena, &trial, result));
    slq_arena_free(&scratch);
    return problem->cost_count > 0 ? report_terms(context, arena, comparison, result) : SIGLQ_OK;
}
