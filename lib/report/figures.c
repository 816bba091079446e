/* Puts the figures of a result, its holdout and its certificate into lines. */
#include "problem/payoff.h"
#include "report/subject.h"

static bool warns(const siglq_result *result, siglq_warning kind)
{
    for (size_t i = 0; i < result->warning_count; i++) {
        if (result->warnings[i].kind == kind) {
            return true;
        }
    }
    return false;
}

/* The line of a figure, if the result has it. */
static void write_figure(slq_text *draft, const siglq_result *result, siglq_figure figure,
                         const char *label, int digits, const char *remark)
{
    if (result->known[figure]) {
        slq_write(draft, "\n%s\t%.*g\t%s", label, digits, result->figures[figure], remark);
    }
}

static const char *count_paths(const slq_text *draft, const siglq_result *result, const char *noun)
{
    return slq_report_count(draft, (size_t)result->figures[SIGLQ_FIGURE_PATHS], noun);
}

/* Each named cost, under the cost that they add up to. */
static void write_terms(slq_text *draft, const siglq_problem *problem, const siglq_result *result)
{
    const slq_result_array *terms = &result->arrays[SIGLQ_ARRAY_TERMS];
    for (size_t i = 0; i < terms->length; i++) {
        slq_write(draft, "\n  %s\t%.6g",
                  slq_report_name(draft, siglq_problem_get_cost_name(problem, i)),
                  terms->values[i]);
    }
}

static const char *weigh(const slq_text *draft, double weight)
{
    return weight == 1 ? "" : slq_format(draft->work, "%g * ", weight);
}

/* The objective, as a problem in words states it. */
static void write_formula(slq_text *draft, const slq_objective *objective)
{
    if (objective->mean != 0) {
        slq_write(draft, "%smean%s", weigh(draft, objective->mean),
                  objective->shortfall != 0 ? " + " : "");
    }
    if (objective->shortfall != 0) {
        slq_write(draft, "%sshortfall(%g)", weigh(draft, objective->shortfall), objective->share);
    }
}

/* What a solve minimised, where that is not the cost. */
static void write_objective(slq_text *draft, const slq_subject *subject)
{
    const siglq_result *result = subject->result;
    const double objective = result->figures[SIGLQ_FIGURE_OBJECTIVE];
    if (result->known[SIGLQ_FIGURE_STATE_LEVEL]) {
        slq_write(draft, "\nObjective\t%.10g\ttruncated: not the cost of the control", objective);
    } else if (subject->problem->objective.stated) {
        slq_write(draft, "\nObjective\t%.10g\t", objective);
        write_formula(draft, &subject->problem->objective);
        slq_write(draft, "%s", result->penalised ? ", plus the ridge penalty" : "");
    } else if (result->penalised) {
        slq_write(draft, "\nObjective\t%.10g\tthe cost plus the ridge penalty", objective);
    }
}

/* The cost of a solve, or of a test in closed form. */
static void write_cost(slq_text *draft, const slq_subject *subject)
{
    const siglq_result *result = subject->result;
    const double cost = result->figures[SIGLQ_FIGURE_COST];
    if (!result->known[SIGLQ_FIGURE_COST]) {
        slq_write(draft, "\nCost\tnot known; save the control and backtest it");
    } else if (result->known[SIGLQ_FIGURE_PATHS]) {
        slq_write(draft, "\nCost\t%.10g\tin sample: mean over the %s", cost,
                  count_paths(draft, result, "fitted path"));
    } else if (warns(result, SIGLQ_WARNING_ROUNDING)) {
        slq_write(draft, "\nCost\t%.10g\tin closed form, but see the warning on rounding", cost);
    } else {
        slq_write(draft, "\nCost\t%.10g\texact", cost);
    }
    write_terms(draft, subject->problem, result);
}

/* How much better than its baseline the control is: in the objective if there is one. */
static double find_gain(const siglq_result *result)
{
    const double *figures = result->figures;
    return result->known[SIGLQ_FIGURE_BASELINE_OBJECTIVE]
               ? figures[SIGLQ_FIGURE_BASELINE_OBJECTIVE] - figures[SIGLQ_FIGURE_OBJECTIVE]
               : figures[SIGLQ_FIGURE_BASELINE_COST] - figures[SIGLQ_FIGURE_COST];
}

/* A backtest, or with `held` a holdout. */
static void write_test(slq_text *draft, const siglq_problem *problem, const siglq_result *result,
                       bool held)
{
    const double *figures = result->figures;
    slq_write(draft, "\n%s\t%.10g\tmean over %s", held ? "Holdout cost" : "Cost",
              figures[SIGLQ_FIGURE_COST],
              count_paths(draft, result, held ? "unseen path" : "path"));
    if (result->known[SIGLQ_FIGURE_STANDARD_ERROR]) {
        slq_write(draft, ", standard error %.3g", figures[SIGLQ_FIGURE_STANDARD_ERROR]);
    }
    write_terms(draft, problem, result);
    write_figure(draft, result, SIGLQ_FIGURE_BASELINE_COST, "Baseline cost", 10,
                 held ? "on the same paths, ignoring the noise" : "on the same paths");
    if (result->known[SIGLQ_FIGURE_OBJECTIVE]) {
        slq_write(draft, "\n%s\t%.10g\t", held ? "Holdout obj." : "Objective",
                  figures[SIGLQ_FIGURE_OBJECTIVE]);
        write_formula(draft, &problem->objective);
    }
    write_figure(draft, result, SIGLQ_FIGURE_BASELINE_OBJECTIVE, "Baseline obj.", 10, "");
    if (result->known[SIGLQ_FIGURE_BASELINE_COST]) {
        slq_write(draft, "\nGain\t%.4g", find_gain(result));
    }
    if (result->known[SIGLQ_FIGURE_PAIRED_ERROR]) {
        slq_write(draft, "\t%sbaseline less control, paired error %.3g",
                  result->known[SIGLQ_FIGURE_BASELINE_OBJECTIVE] ? "in the objective: " : "",
                  figures[SIGLQ_FIGURE_PAIRED_ERROR]);
    }
}

static const char *explain_gap(const slq_text *draft, const siglq_solver *solver,
                               const siglq_result *optimum)
{
    const double *figures = optimum->figures;
    if (optimum->known[SIGLQ_FIGURE_GAP_ERROR]) {
        return slq_format(draft->work, "relative, on %.0f fresh paths, standard error %.2g",
                          figures[SIGLQ_FIGURE_PATHS], figures[SIGLQ_FIGURE_GAP_ERROR]);
    }
    const bool unmet = solver != NULL && solver->level_rule == SLQ_LEVEL_TOLERANCE &&
                       figures[SIGLQ_FIGURE_GAP] > solver->tolerance;
    return unmet ? "the tolerance was not met" : "relative to the optimum";
}

static void write_optimum(slq_text *draft, const slq_subject *subject)
{
    const siglq_result *result = subject->result;
    const siglq_result *certificate = subject->certificate != NULL ? subject->certificate : result;
    const siglq_result *optimum = result->known[SIGLQ_FIGURE_OPTIMAL_COST] ? result : certificate;
    const char *about = "over all controls (Riccati)";
    if (optimum->known[SIGLQ_FIGURE_PATHS]) {
        about = "exact: over all controls that are held between samples";
    } else if (slq_subject_is_regulator(subject)) {
        about = "in continuous time (Riccati)";
    }
    write_figure(draft, optimum, SIGLQ_FIGURE_OPTIMAL_COST, "Optimal cost", 10, about);
    write_figure(draft, optimum, SIGLQ_FIGURE_GAP, "Gap", 3,
                 explain_gap(draft, subject->solver, optimum));
    write_figure(draft, certificate, SIGLQ_FIGURE_DISTANCE, "Distance", 6,
                 "from the optimal control, in L2");
}

static void write_constraints(slq_text *draft, const siglq_result *result)
{
    const slq_result_array *values = &result->arrays[SIGLQ_ARRAY_CONSTRAINT_VALUES];
    for (size_t i = 0; i < values->length && i < SLQ_LIST_SHOWN; i++) {
        slq_write(draft, "\nconstraints[%zu]\t%.8g\tmultiplier %.6g", i, values->values[i],
                  result->arrays[SIGLQ_ARRAY_MULTIPLIERS].values[i]);
    }
    slq_report_omitted(draft, values->length);
}

/* The hedge of each state that has a payoff. Returns their number. */
static size_t write_hedges(slq_text *draft, const slq_subject *subject, const siglq_result *result)
{
    const slq_result_array *arrays = result->arrays;
    size_t listed = 0;
    for (size_t i = 0; i < arrays[SIGLQ_ARRAY_PAYOFF_MEAN].length; i++) {
        const double unhedged = arrays[SIGLQ_ARRAY_PAYOFF_DEVIATION].values[i];
        const bool pays = arrays[SIGLQ_ARRAY_PAYOFF_MEAN].values[i] != 0 || unhedged != 0;
        listed += pays;
        if (pays && listed <= SLQ_LIST_SHOWN) {
            slq_write(draft, "\nPremium\t%.6g\tmean of the payoff less %s",
                      0 - arrays[SIGLQ_ARRAY_TERMINAL_MEAN].values[i],
                      slq_report_variable(draft, subject, SIGLQ_VARIABLE_STATE, i));
            slq_write(draft, "\nHedged risk\t%.4g\tstandard deviation of the error, with the hedge",
                      arrays[SIGLQ_ARRAY_TERMINAL_DEVIATION].values[i]);
            slq_write(draft, "\nUnhedged risk\t%.4g\tthe same without it", unhedged);
        }
    }
    slq_report_omitted(draft, listed);
    return listed;
}

/* What the paths show beyond their mean cost. If some states have a payoff, only their hedges are
 * shown. */
static void write_risks(slq_text *draft, const slq_subject *subject, const siglq_result *result)
{
    write_figure(draft, result, SIGLQ_FIGURE_TAIL, "Tail cost", 4,
                 "mean over the worst 5% of the paths");
    write_figure(draft, result, SIGLQ_FIGURE_SATURATED, "Saturated", 3,
                 "share of the steps on which a limit binds");
    if (write_hedges(draft, subject, result) > 0) {
        return;
    }
    const slq_result_array *means = &result->arrays[SIGLQ_ARRAY_TERMINAL_MEAN];
    for (size_t i = 0; i < means->length && i < SLQ_LIST_SHOWN; i++) {
        slq_write(draft, "\n%s\t%.4g\tmean of %s, standard deviation %.3g",
                  i == 0 ? "Final state" : "", means->values[i],
                  slq_report_variable(draft, subject, SIGLQ_VARIABLE_STATE, i),
                  result->arrays[SIGLQ_ARRAY_TERMINAL_DEVIATION].values[i]);
    }
    slq_report_omitted(draft, means->length);
}

void slq_report_figures(slq_text *draft, const slq_subject *subject)
{
    const siglq_result *result = subject->result;
    if (subject->solver != NULL) {
        write_objective(draft, subject);
    }
    if (subject->solver == NULL && result->known[SIGLQ_FIGURE_PATHS]) {
        write_test(draft, subject->problem, result, false);
    } else {
        write_cost(draft, subject);
    }
    write_optimum(draft, subject);
    write_constraints(draft, result);
    if (result->holdout != NULL) {
        write_test(draft, subject->problem, result->holdout, true);
    }
    write_risks(draft, subject, result->holdout != NULL ? result->holdout : result);
}

/* ---- Notes ---- */

static bool has_final_cost(const siglq_problem *problem, size_t state)
{
    const size_t states = problem->states;
    return slq_problem_has_entries(problem, SIGLQ_COST_G, state, 1) ||
           slq_problem_has_entries(problem, SIGLQ_COST_E, state * states, states) ||
           slq_problem_has_entries(problem, SIGLQ_COST_V, state * states, states);
}

/* Notes the first payoff that counts for nothing, or that never varies. */
static void note_payoffs(slq_text *draft, const slq_subject *subject)
{
    const slq_result_array *deviations = &subject->result->arrays[SIGLQ_ARRAY_PAYOFF_DEVIATION];
    const bool several = subject->result->figures[SIGLQ_FIGURE_PATHS] > 1;
    for (const slq_payoff_leg *leg = subject->problem->legs; leg != NULL; leg = leg->next) {
        const size_t state = leg->state;
        if (!has_final_cost(subject->problem, state)) {
            slq_write(draft, "\n\nNo final cost has %s, so its payoff plays no part in the cost.",
                      slq_report_variable(draft, subject, SIGLQ_VARIABLE_STATE, state));
            return;
        }
        if (several && state < deviations->length && deviations->values[state] == 0) {
            slq_write(draft,
                      "\n\nThe payoff of %s is the same on every path. A strike is in the units of "
                      "the noise\nafter its transform: unless that is a level, 0 is at the money.",
                      slq_report_variable(draft, subject, SIGLQ_VARIABLE_STATE, state));
            return;
        }
    }
}

void slq_report_notes(slq_text *draft, const slq_subject *subject)
{
    const double share = subject->problem->objective.share;
    if (share > 0.5 && share < 1) {
        slq_write(draft,
                  "\n\nThe shortfall is the mean of the worst %g%% of the paths. For the %g%% "
                  "CVaR, write shortfall(%g).",
                  100 * share, 100 * share, 1 - share);
    }
    note_payoffs(draft, subject);
    const siglq_result *holdout = subject->result->holdout;
    if (holdout != NULL && warns(subject->result, SIGLQ_WARNING_NO_GAIN)) {
        slq_write(draft,
                  "\n\nOn the holdout, this control does no better than the baseline, which "
                  "ignores the noise.%s",
                  find_gain(holdout) > 0 ? "\nIts gain is too small to tell from chance." : "");
    }
}
