/* The reasons to look twice at a solve. */
#include "fit/warnings.h"

#include <math.h>

#include <gsl/gsl_statistics_double.h>

#include "core/blas.h"
#include "core/check.h"
#include "problem/model.h"

enum {
    RATE_SAMPLES = 16 /* times at which a drift that varies is looked at */
};

static const double DISAGREEMENT = 0.01; /* of the truncated objective with the true cost */
static const double SAME_COST = 1e-11;
static const double CLEAR_GAIN = 2; /* standard errors */
static const double GREAT_GROWTH = 100;
static const double SEVERALFOLD = 3;

static void warn_of_constraints(const siglq_problem *problem, const siglq_quadratic *quadratic,
                                siglq_result *result)
{
    size_t c = 0;
    for (const slq_constraint *next = problem->constraints; next != NULL; next = next->next, c++) {
        const double value = result->arrays[SIGLQ_ARRAY_CONSTRAINT_VALUES].values[c];
        const double bound = fmin(fmax(value, next->lower), next->upper);
        const double uncontrolled = quadratic->rows[(c + 1) * (quadratic->unknowns + 1) - 1];
        if (uncontrolled != 0 &&
            fabs(value - bound) > SLQ_NOTICEABLE * fabs(bound != 0 ? bound : uncontrolled)) {
            slq_result_warn(result, SIGLQ_WARNING_ROUNDING,
                            "rounding leaves constraint %zu at %.9g, where its bound is %.9g", c,
                            value, bound);
            return;
        }
    }
}

void slq_warn_of_minimum(const siglq_problem *problem, const siglq_quadratic *quadratic,
                         const slq_minimum *minimum, bool chosen, siglq_result *result)
{
    if (quadratic->truncated && quadratic->control.features.level >= quadratic->state_level) {
        slq_result_warn(result, SIGLQ_WARNING_LOW_STATE_LEVEL,
                        "the control level %zu is not below the state level %zu, so the truncated "
                        "state does not feel the control's top coefficients",
                        quadratic->control.features.level, quadratic->state_level);
    }
    if (!chosen &&
        minimum->missed_gain > SLQ_NOTICEABLE * fabs(minimum->value) + minimum->rounding) {
        slq_result_warn(result, SIGLQ_WARNING_ROUNDING,
                        "rounding hides %zu of the %zu coefficients, which could lower the "
                        "objective by %.1g or more. " SLQ_ROUNDING_CAUSES,
                        quadratic->unknowns - minimum->rank, quadratic->unknowns,
                        minimum->missed_gain);
    } else if (quadratic->paths > 0 && !chosen &&
               minimum->rank < quadratic->control.controls *
                                   slq_features_count_independent(&quadratic->control.features)) {
        slq_result_warn(result, SIGLQ_WARNING_SINGULAR,
                        "the paths determine only %zu of the %zu coefficients, and the rest are "
                        "set to 0: use more paths or steps, a lower level, or a ridge",
                        minimum->rank, quadratic->unknowns);
    }
    warn_of_constraints(problem, quadratic, result);
}

static double rounding_of(const siglq_result *result)
{
    return result->known[SIGLQ_FIGURE_ROUNDING] ? result->figures[SIGLQ_FIGURE_ROUNDING] : 0;
}

siglq_status slq_warn_of_instability(siglq_context *context, const siglq_problem *problem,
                                     siglq_result *result)
{
    const size_t n = problem->states;
    const size_t terms = slq_problem_terms(problem, SIGLQ_DYNAMICS_B2);
    const size_t samples =
        terms > 1 || problem->tables[SIGLQ_DYNAMICS_B2].rows > 0 ? RATE_SAMPLES : terms;
    SLQ_ARENA(arena);
    double *drift = SLQ_NEW(&arena, n * n, double);
    double *rates = SLQ_NEW(&arena, 5 * n, double);
    SLQ_TRY(slq_arena_check(context, &arena));
    double exponent = 0; /* of the largest growth from any time to the end of a sample */
    double largest = 0;
    for (size_t i = 0; i < samples; i++) {
        const double span = problem->horizon / (double)samples;
        slq_problem_evaluate(problem, SIGLQ_DYNAMICS_B2, ((double)i + 0.5) * span, drift);
        if (slq_all_finite(drift, n * n) && slq_eigenvalues(n, drift, rates, rates + 2 * n)) {
            exponent = fmax(exponent + span * gsl_stats_max(rates, 1, n), 0);
            largest = fmax(largest, exponent);
        }
    }
    if (largest > log(GREAT_GROWTH)) {
        slq_result_warn(result, SIGLQ_WARNING_UNSTABLE,
                        "the dynamics magnify an error about 1e%.0f times over the horizon, and an "
                        "open-loop control cannot correct one: solve with feedback",
                        largest / M_LN10);
    }
    return SIGLQ_OK;
}

void slq_warn_of_variance(const siglq_problem *problem, const double *moments, siglq_result *result)
{
    const size_t noises = problem->noises;
    for (size_t d = 0; moments != NULL && d < noises; d++) {
        const double assumed = moments[d * noises + d];
        const double found = moments[noises * noises + d];
        if (!slq_noise_is_additive(problem, d) &&
            (found > SEVERALFOLD * assumed || assumed > SEVERALFOLD * found)) {
            slq_result_warn(
                result, SIGLQ_WARNING_VARIANCE,
                "the gain assumes that noise %zu has a variance of %.3g in a unit of "
                "time, but from step to step it has %.3g. Such noise is far from "
                "Brownian, and the gain can do harm: compare with a solve without feedback",
                d, assumed, found);
            return;
        }
    }
}

siglq_status slq_check_rounding(siglq_context *context, const siglq_problem *problem,
                                const siglq_result *result)
{
    const double cost = result->figures[SIGLQ_FIGURE_COST];
    const double rounding = rounding_of(result);
    if (!(rounding > fabs(cost))) {
        return SIGLQ_OK;
    }
    /* A cost that is really 0 is a difference of terms as large as the running cost of a state and
     * a control of ordinary size, and its rounding is nothing beside those. */
    SLQ_ARENA(arena);
    slq_model model;
    siglq_problem piece;
    (void)slq_problem_piece(problem, problem->horizon, &piece);
    SLQ_TRY(slq_model_create(context, &arena, &piece, problem->calculus, problem->horizon, &model));
    double ordinary = 0;
    for (size_t i = 0; i < model.running.terms * model.running.size; i++) {
        ordinary += fabs(model.running.values[i]) *
                    fmax(fabs(model.start[i / model.width % model.width]), 1) *
                    fmax(fabs(model.start[i % model.width]), 1);
    }
    if (rounding <= SLQ_NOTICEABLE * ordinary) {
        return SIGLQ_OK;
    }
    return SLQ_FAIL(context, SIGLQ_NUMERICAL_ERROR,
                    "the cost is lost to rounding: it came out as %.2g, give or take "
                    "%.2g. " SLQ_ROUNDING_CAUSES,
                    cost, rounding);
}

void slq_warn_of_truncation(double objective, siglq_result *result)
{
    const double cost = result->figures[SIGLQ_FIGURE_COST];
    if (fabs(cost - objective) > DISAGREEMENT * fabs(cost) + rounding_of(result)) {
        slq_result_warn(result, SIGLQ_WARNING_TRUNCATION,
                        "the truncated objective, %.6g, is not what this control costs, which is "
                        "%.6g: raise the state level, or solve without one",
                        objective, cost);
    }
}

void slq_warn_of_holdout(siglq_result *result)
{
    const siglq_result *holdout = result->holdout;
    const bool scored = holdout->known[SIGLQ_FIGURE_OBJECTIVE];
    const double cost = holdout->figures[scored ? SIGLQ_FIGURE_OBJECTIVE : SIGLQ_FIGURE_COST];
    const double baseline =
        holdout->figures[scored ? SIGLQ_FIGURE_BASELINE_OBJECTIVE : SIGLQ_FIGURE_BASELINE_COST];
    const double error = holdout->figures[SIGLQ_FIGURE_PAIRED_ERROR];
    if (!(baseline - cost > fmax(CLEAR_GAIN * error, SAME_COST * fabs(baseline))) ||
        !isfinite(error)) {
        slq_result_warn(result, SIGLQ_WARNING_NO_GAIN,
                        "on the holdout the control does no better than the baseline, which "
                        "ignores the noise%s: %s %.6g against %.6g",
                        cost < baseline ? ", beyond sampling error" : "",
                        scored ? "its objective is" : "it costs", cost, baseline);
    }
}
