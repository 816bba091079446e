/* The reasons to look twice at a solve. */
#include "fit/warnings.h"

#include <math.h>

static const double DISAGREEMENT = 0.01; /* of the truncated objective with the true cost */
static const double NOTICEABLE = 1e-6;   /* rounding, relative to what it spoils */
static const double SAME_COST = 1e-11;
static const double CLEAR_GAIN = 2; /* standard errors */

#define CAUSES                                                                                     \
    "Its usual causes are a high level, unstable dynamics over a long horizon, and a penalty "     \
    "that dwarfs B, for which a constraint may serve"

static void warn_of_constraints(const siglq_problem *problem, const siglq_quadratic *quadratic,
                                siglq_result *result)
{
    size_t c = 0;
    for (const slq_constraint *next = problem->constraints; next != NULL; next = next->next, c++) {
        const double value = result->arrays[SIGLQ_ARRAY_CONSTRAINT_VALUES][c];
        const double bound = fmin(fmax(value, next->lower), next->upper);
        const double uncontrolled = quadratic->rows[(c + 1) * (quadratic->unknowns + 1) - 1];
        if (uncontrolled != 0 &&
            fabs(value - bound) > NOTICEABLE * fabs(bound != 0 ? bound : uncontrolled)) {
            slq_result_warn(result, SIGLQ_WARNING_ROUNDING,
                            "rounding leaves constraint %zu at %.9g, where its bound is %.9g", c,
                            value, bound);
            return;
        }
    }
}

void slq_warn_of_minimum(const siglq_problem *problem, const siglq_quadratic *quadratic,
                         const slq_minimum *minimum, siglq_result *result)
{
    if (quadratic->truncated && quadratic->control_level >= quadratic->state_level) {
        slq_result_warn(result, SIGLQ_WARNING_LOW_STATE_LEVEL,
                        "the control level %zu is not below the state level %zu, so the truncated "
                        "state does not feel the control's top coefficients",
                        quadratic->control_level, quadratic->state_level);
    }
    if (minimum->missed_gain > NOTICEABLE * fabs(minimum->value) + minimum->rounding) {
        slq_result_warn(result, SIGLQ_WARNING_ROUNDING,
                        "rounding hides %zu of the %zu coefficients, which could lower the "
                        "objective by %.1g or more. " CAUSES,
                        quadratic->unknowns - minimum->rank, quadratic->unknowns,
                        minimum->missed_gain);
    } else if (quadratic->paths > 0 && minimum->rank < quadratic->unknowns) {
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

void slq_warn_of_cost(siglq_result *result)
{
    const double cost = result->figures[SIGLQ_FIGURE_COST];
    if (rounding_of(result) > NOTICEABLE * fabs(cost)) {
        slq_result_warn(result, SIGLQ_WARNING_ROUNDING,
                        "the cost, %.6g, is a difference of far larger terms, and rounding may "
                        "have moved it by %.1g. " CAUSES,
                        cost, rounding_of(result));
    }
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
    const double cost = holdout->figures[SIGLQ_FIGURE_COST];
    const double baseline = holdout->figures[SIGLQ_FIGURE_BASELINE_COST];
    const double error = holdout->figures[SIGLQ_FIGURE_PAIRED_ERROR];
    if (!(baseline - cost > fmax(CLEAR_GAIN * error, SAME_COST * fabs(baseline))) ||
        !isfinite(error)) {
        slq_result_warn(result, SIGLQ_WARNING_NO_GAIN,
                        "on the holdout the control does no better than the baseline, which "
                        "ignores the noise%s: it costs %.6g against %.6g",
                        cost < baseline ? ", beyond sampling error" : "", cost, baseline);
    }
}
