/* The rules on which options of a solve combine. What each engine serves is stated beside it. */
#include "fit/options.h"

#include <string.h>

#include "core/check.h"
#include "driver/source.h"

typedef struct rule {
    bool broken;
    const char *message;
} rule;

static siglq_status check_rules(siglq_context *context, const rule *rules, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (rules[i].broken) {
            return SLQ_INVALID(context, "%s", rules[i].message);
        }
    }
    return SIGLQ_OK;
}

#define NO_TOLERANCE(reason)                                                                       \
    "a tolerance cannot be used here, because " reason ": set a control level"

static siglq_status check_options(siglq_context *context, const siglq_solver *solver,
                                  const siglq_problem *problem, const siglq_driver *driver)
{
    const bool sampled = slq_driver_is_sampled(driver);
    const bool tolerance = solver->level_rule == SLQ_LEVEL_TOLERANCE;
    const bool automatic = solver->level_rule == SLQ_LEVEL_AUTO;
    const bool regulator = solver->feedback && slq_driver_is_brownian(driver);
    const bool limits = problem->limits != NULL;
    const bool descent = !slq_problem_is_quadratic(problem);
    const bool shared = solver->ranks.sum != NULL;
    const rule rules[] = {
        {solver->level_rule == SLQ_LEVEL_UNSET && !regulator,
         "the solver has neither a control level nor a tolerance, and is not to choose a level"},
        {tolerance && solver->feedback, NO_TOLERANCE("feedback has no level that closes the gap")},
        {tolerance && !slq_driver_is_brownian(driver),
         NO_TOLERANCE("the optimum is known only for Brownian noise in closed form")},
        {tolerance && problem->constraint_count > 0,
         NO_TOLERANCE("the optimum is not known under constraints")},
        {tolerance && solver->truncated, NO_TOLERANCE("a state level keeps the gap from closing")},
        {tolerance && solver->ridge > 0, NO_TOLERANCE("a ridge keeps the gap from closing")},
        {solver->feedback && solver->truncated,
         "feedback cannot go with a state level: it acts on the exact state"},
        {automatic && solver->truncated,
         "choosing the control level cannot go with a state level: the truncated objective is no "
         "measure of a control"},
        {limits && !solver->feedback,
         "limits need feedback: an open-loop control does not know its state"},
        {limits && problem->constraint_count > 0,
         "limits cannot go with constraints: clipping would undo what the constraints fix"},
        {descent && !limits && (!solver->feedback || !sampled),
         "spreads, carry and a shortfall need feedback, and sampled paths"},
        {problem->objective.shortfall > 0 && problem->variance_rank > 0,
         "a shortfall cannot go with a variance, which is no cost of one path"},
        {solver->steps > 0 && !regulator,
         "a number of steps is only for feedback on Brownian motion in closed form"},
        {regulator && solver->steps == 0 && !slq_solver_validates(solver),
         "feedback needs a grid: give sampled paths, or a number of steps for the plain "
         "regulator"},
        {regulator && (solver->control_level > 0 || solver->has_ridge) &&
             !slq_solver_validates(solver),
         "the plain regulator has control level 0 and no ridge: Brownian noise leaves nothing to "
         "predict"},
        {!sampled && (solver->has_degree || solver->memories > 0),
         "a noise degree or a memory needs sampled paths, and this driver has none"},
        {(solver->squash || solver->period > 0) && (!sampled || solver->truncated),
         "squashing or a season needs sampled paths, and cannot go with a state level"},
        {shared &&
             (!sampled || solver->truncated || solver->holdout > 0 || slq_solver_validates(solver)),
         "a solve by several processes needs sampled paths, and cannot go with a state level, a "
         "holdout or an automatic choice"},
    };
    SLQ_TRY(check_rules(context, rules, sizeof rules / sizeof *rules));
    if (solver->covariance != NULL && solver->noises != problem->noises) {
        return SLQ_INVALID(context,
                           "the solver's covariance is for %zu noises, but the problem has %zu",
                           solver->noises, problem->noises);
    }
    const size_t history = slq_max(solver->lookback, solver->period * solver->cycles);
    if (history > driver->source->lookback) {
        return SLQ_INVALID(context, "the %s needs %zu steps of history, but the paths have %zu",
                           history > solver->lookback ? "season" : "look-back", history,
                           driver->source->lookback);
    }
    if (slq_solver_validates(solver)) {
        SLQ_TRY(slq_check_sampled(context, driver,
                                  automatic ? "choosing the control level" : "choosing the ridge"));
    }
    return solver->holdout > 0 ? slq_check_sampled(context, driver, "a holdout") : SIGLQ_OK;
}

siglq_status slq_solver_request(siglq_context *context, const siglq_solver *solver,
                                const siglq_problem *problem, const siglq_driver *driver,
                                slq_request *request)
{
    SLQ_TRY(check_options(context, solver, problem, driver));
    SLQ_TRY(slq_problem_check_driver(context, problem, driver));
    *request = slq_request_create(problem, driver, solver->control_level);
    request->truncated = solver->truncated;
    request->state_level = solver->state_level;
    request->squash = solver->squash;
    request->ranks = solver->ranks;
    if (solver->feedback) {
        request->control.states = problem->states;
        request->control.valued = problem->valued;
        request->control.valued_noises = problem->valued_noises;
    }
    request->control.endless = problem->carried != NULL;
    slq_features *features = &request->control.features;
    features->degree = solver->has_degree ? solver->degree : SIZE_MAX;
    features->memories = solver->memories;
    memcpy(features->spans, solver->spans, sizeof features->spans);
    features->period = solver->period;
    features->cycles = solver->cycles;
    features->lookback = solver->has_lookback ? solver->lookback : features->lookback;
    return slq_request_take_transforms(context, request);
}

siglq_status slq_solver_check_single(siglq_context *context, const siglq_solver *solver)
{
    if (solver->level_rule == SLQ_LEVEL_TOLERANCE || slq_solver_validates(solver) ||
        solver->holdout > 0 || solver->steps > 0 || solver->ranks.sum != NULL) {
        return SLQ_INVALID(context, "the plain regulator, choosing the level, a tolerance, a "
                                    "holdout, a sum over processes or choosing "
                                    "the ridge needs a driver, not a quadratic");
    }
    return SIGLQ_OK;
}

siglq_status slq_solver_check_quadratic(siglq_context *context, const siglq_solver *solver,
                                        const siglq_problem *problem,
                                        const siglq_quadratic *quadratic)
{
    const slq_features *features = &quadratic->control.features;
    SLQ_TRY(slq_solver_check_single(context, solver));
    const rule rules[] = {
        {(solver->level_rule == SLQ_LEVEL_FIXED && solver->control_level != features->level) ||
             (solver->truncated &&
              !(quadratic->truncated && solver->state_level == quadratic->state_level)),
         "the solver's levels are not those of the quadratic"},
        {solver->feedback && quadratic->control.states == 0,
         "the solver has feedback, but the quadratic was assembled without"},
        {(solver->has_degree && slq_min(solver->degree, features->level) != features->degree) ||
             (solver->has_memory && features->degree > 0 &&
              (solver->memories != features->memories ||
               memcmp(solver->spans, features->spans, solver->memories * sizeof(double)) != 0)),
         "the solver's noise degree or memory is not that of the quadratic"},
        {(solver->squash && features->squash == NULL) ||
             (solver->period > 0 &&
              (solver->period != features->period || solver->cycles != features->cycles)) ||
             (solver->has_lookback && solver->lookback != features->lookback),
         "the solver's squashing, season or look-back is not that of the quadratic"},
        {!slq_problem_is_quadratic(problem),
         "limits, spreads, carry and a shortfall need a solve on the paths, not a quadratic"},
        {quadratic->problem_hash != slq_problem_hash(problem),
         "the quadratic was assembled from another problem"},
    };
    SLQ_TRY(check_rules(context, rules, sizeof rules / sizeof *rules));
    return siglq_problem_check(context, problem);
}
