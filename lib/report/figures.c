/* Puts the figures of a result, its holdout and its certificate into lines. */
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

/* Starts the line of a figure, with the start of its remark. False if there is no such figure. */
static bool write_figure(slq_page *page, const siglq_result *result, siglq_figure figure,
                         const char *label, int digits, const char *remark)
{
    if (result->known[figure]) {
        slq_page_row(page, label, result->figures[figure], digits);
        slq_page_print(page, "%s", remark);
    }
    return result->known[figure];
}

static size_t count_paths(const siglq_result *result)
{
    return (size_t)result->figures[SIGLQ_FIGURE_PATHS];
}

/* Each named cost, under the cost that they add up to. */
static void write_terms(slq_page *page, const siglq_problem *problem, const siglq_result *result)
{
    const slq_result_array *terms = &result->arrays[SIGLQ_ARRAY_TERMS];
    for (size_t i = 0; i < terms->length; i++) {
        slq_page_break(page);
        slq_page_print(page, "  ");
        slq_page_name(page, siglq_problem_get_cost_name(problem, i));
        slq_page_tab(page);
        slq_page_print(page, "%.6g", terms->values[i]);
    }
}

/* The objective, as a problem in words states it. */
static void write_formula(slq_page *page, const slq_objective *objective)
{
    if (objective->mean != 0) {
        if (objective->mean != 1) {
            slq_page_print(page, "%g * ", objective->mean);
        }
        slq_page_print(page, "mean%s", objective->shortfall != 0 ? " + " : "");
    }
    if (objective->shortfall != 0) {
        if (objective->shortfall != 1) {
            slq_page_print(page, "%g * ", objective->shortfall);
        }
        slq_page_print(page, "shortfall(%g)", objective->share);
    }
}

/* What a solve minimised, where that is not the cost. */
static void write_objective(slq_page *page, const slq_subject *subject)
{
    const siglq_result *result = subject->result;
    if (result->known[SIGLQ_FIGURE_STATE_LEVEL]) {
        write_figure(page, result, SIGLQ_FIGURE_OBJECTIVE, "Objective", 10,
                     "truncated: not the cost of the control");
    } else if (subject->problem->objective.stated) {
        slq_page_row(page, "Objective", result->figures[SIGLQ_FIGURE_OBJECTIVE], 10);
        write_formula(page, &subject->problem->objective);
        slq_page_print(page, "%s", result->penalised ? ", plus the ridge penalty" : "");
    } else if (result->penalised) {
        write_figure(page, result, SIGLQ_FIGURE_OBJECTIVE, "Objective", 10,
                     "the cost plus the ridge penalty");
    }
}

/* The cost of a solve, or of a test in closed form. */
static void write_cost(slq_page *page, const slq_subject *subject)
{
    const siglq_result *result = subject->result;
    if (!write_figure(page, result, SIGLQ_FIGURE_COST, "Cost", 10, "")) {
        slq_page_label(page, "Cost");
        slq_page_print(page, "not known; save the control and backtest it");
    } else if (result->known[SIGLQ_FIGURE_PATHS]) {
        slq_page_print(page, "in sample: mean over the ");
        slq_page_count(page, count_paths(result), "fitted path");
    } else if (warns(result, SIGLQ_WARNING_ROUNDING)) {
        slq_page_print(page, "in closed form, but see the warning on rounding");
    } else {
        slq_page_print(page, "exact");
    }
    write_terms(page, subject->problem, result);
}

/* How much better than its baseline the control is: in the objective if there is one. */
static double find_gain(const siglq_result *result)
{
    const double *figures = result->figures;
    return result->known[SIGLQ_FIGURE_BASELINE_OBJECTIVE]
               ? figures[SIGLQ_FIGURE_BASELINE_OBJECTIVE] - figures[SIGLQ_FIGURE_OBJECTIVE]
               : figures[SIGLQ_FIGURE_BASELINE_COST] - figures[SIGLQ_FIGURE_COST];
}

static void write_gain(slq_page *page, const siglq_result *result)
{
    const bool of_objective = result->known[SIGLQ_FIGURE_BASELINE_OBJECTIVE];
    slq_page_row(page, "Gain", find_gain(result), 4);
    if (result->known[SIGLQ_FIGURE_PAIRED_ERROR]) {
        slq_page_print(page, "%sbaseline less control, paired error %.3g",
                       of_objective ? "in the objective: " : "",
                       result->figures[SIGLQ_FIGURE_PAIRED_ERROR]);
    }
}

/* The words in which a backtest and a holdout differ. */
typedef struct wording {
    const char *cost;
    const char *objective;
    const char *path;
    const char *baseline;
} wording;

static const wording BACKTEST = {"Cost", "Objective", "path", "on the same paths"};
static const wording HOLDOUT = {"Holdout cost", "Holdout obj.", "unseen path",
                                "on the same paths, ignoring the noise"};

static void write_test(slq_page *page, const siglq_problem *problem, const siglq_result *result,
                       const wording *words)
{
    slq_page_row(page, words->cost, result->figures[SIGLQ_FIGURE_COST], 10);
    slq_page_print(page, "mean over ");
    slq_page_count(page, count_paths(result), words->path);
    if (result->known[SIGLQ_FIGURE_STANDARD_ERROR]) {
        slq_page_print(page, ", standard error %.3g", result->figures[SIGLQ_FIGURE_STANDARD_ERROR]);
    }
    write_terms(page, problem, result);
    const bool compared = write_figure(page, result, SIGLQ_FIGURE_BASELINE_COST, "Baseline cost",
                                       10, words->baseline);
    if (write_figure(page, result, SIGLQ_FIGURE_OBJECTIVE, words->objective, 10, "")) {
        write_formula(page, &problem->objective);
    }
    write_figure(page, result, SIGLQ_FIGURE_BASELINE_OBJECTIVE, "Baseline obj.", 10, "");
    if (compared) {
        write_gain(page, result);
    }
}

static void write_gap(slq_page *page, const slq_subject *subject, const siglq_result *optimum)
{
    const siglq_solver *solver = subject->solver;
    const double gap = optimum->figures[SIGLQ_FIGURE_GAP];
    slq_page_row(page, "Gap", gap, 3);
    if (optimum->known[SIGLQ_FIGURE_GAP_ERROR]) {
        slq_page_print(page, "relative, on %zu fresh paths, standard error %.2g",
                       count_paths(optimum), optimum->figures[SIGLQ_FIGURE_GAP_ERROR]);
    } else if (solver != NULL && solver->level_rule == SLQ_LEVEL_TOLERANCE &&
               gap > solver->tolerance) {
        slq_page_print(page, "the tolerance was not met");
    } else {
        slq_page_print(page, "relative to the optimum");
    }
}

static void write_optimum(slq_page *page, const slq_subject *subject)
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
    write_figure(page, optimum, SIGLQ_FIGURE_OPTIMAL_COST, "Optimal cost", 10, about);
    if (optimum->known[SIGLQ_FIGURE_GAP]) {
        write_gap(page, subject, optimum);
    }
    write_figure(page, certificate, SIGLQ_FIGURE_DISTANCE, "Distance", 6,
                 "from the optimal control, in L2");
}

static void write_constraints(slq_page *page, const siglq_result *result)
{
    const slq_result_array *values = &result->arrays[SIGLQ_ARRAY_CONSTRAINT_VALUES];
    for (size_t i = 0; i < values->length && i < SLQ_LIST_SHOWN; i++) {
        slq_page_break(page);
        slq_page_print(page, "constraints[%zu]", i);
        slq_page_tab(page);
        slq_page_print(page, "%.8g", values->values[i]);
        slq_page_tab(page);
        slq_page_print(page, "multiplier %.6g", result->arrays[SIGLQ_ARRAY_MULTIPLIERS].values[i]);
    }
    slq_page_omitted(page, values->length);
}

/* The hedge of each state that has a payoff. Returns their number. */
static size_t write_hedges(slq_page *page, const slq_subject *subject, const siglq_result *result)
{
    const slq_result_array *arrays = result->arrays;
    size_t listed = 0;
    for (size_t i = 0; i < arrays[SIGLQ_ARRAY_PAYOFF_MEAN].length; i++) {
        const double unhedged = arrays[SIGLQ_ARRAY_PAYOFF_DEVIATION].values[i];
        const bool pays = arrays[SIGLQ_ARRAY_PAYOFF_MEAN].values[i] != 0 || unhedged != 0;
        listed += pays;
        if (pays && listed <= SLQ_LIST_SHOWN) {
            slq_page_row(page, "Premium", 0 - arrays[SIGLQ_ARRAY_TERMINAL_MEAN].values[i], 6);
            slq_page_print(page, "mean of the payoff less ");
            slq_report_variable(page, subject, SIGLQ_VARIABLE_STATE, i);
            slq_page_row(page, "Hedged risk", arrays[SIGLQ_ARRAY_TERMINAL_DEVIATION].values[i], 4);
            slq_page_print(page, "standard deviation of the error, with the hedge");
            slq_page_row(page, "Unhedged risk", unhedged, 4);
            slq_page_print(page, "the same without it");
        }
    }
    slq_page_omitted(page, listed);
    return listed;
}

static void write_final_states(slq_page *page, const slq_subject *subject,
                               const siglq_result *result)
{
    const slq_result_array *means = &result->arrays[SIGLQ_ARRAY_TERMINAL_MEAN];
    for (size_t i = 0; i < means->length && i < SLQ_LIST_SHOWN; i++) {
        slq_page_row(page, i == 0 ? "Final state" : "", means->values[i], 4);
        slq_page_print(page, "mean of ");
        slq_report_variable(page, subject, SIGLQ_VARIABLE_STATE, i);
        slq_page_print(page, ", standard deviation %.3g",
                       result->arrays[SIGLQ_ARRAY_TERMINAL_DEVIATION].values[i]);
    }
    slq_page_omitted(page, means->length);
}

/* What the paths show beyond their mean cost. If some states have a payoff, only their hedges are
 * shown. */
static void write_risks(slq_page *page, const slq_subject *subject, const siglq_result *result)
{
    write_figure(page, result, SIGLQ_FIGURE_TAIL, "Tail cost", 4,
                 "mean over the worst 5% of the paths");
    write_figure(page, result, SIGLQ_FIGURE_SATURATED, "Saturated", 3,
                 "share of the steps on which a limit binds");
    if (write_hedges(page, subject, result) == 0) {
        write_final_states(page, subject, result);
    }
}

void slq_report_figures(slq_page *page, const slq_subject *subject)
{
    const siglq_result *result = subject->result;
    if (subject->solver != NULL) {
        write_objective(page, subject);
    }
    if (subject->solver == NULL && result->known[SIGLQ_FIGURE_PATHS]) {
        write_test(page, subject->problem, result, &BACKTEST);
    } else {
        write_cost(page, subject);
    }
    write_optimum(page, subject);
    write_constraints(page, result);
    if (result->holdout != NULL) {
        write_test(page, subject->problem, result->holdout, &HOLDOUT);
    }
    write_risks(page, subject, result->holdout != NULL ? result->holdout : result);
}

void slq_report_verdict(slq_page *page, const slq_subject *subject)
{
    const siglq_result *holdout = subject->result->holdout;
    if (holdout == NULL || !warns(subject->result, SIGLQ_WARNING_NO_GAIN)) {
        return;
    }
    slq_page_break(page);
    slq_page_break(page);
    slq_page_print(page, "On the holdout, this control does no better than the baseline, which "
                         "ignores the noise.");
    if (find_gain(holdout) > 0) {
        slq_page_break(page);
        slq_page_print(page, "Its gain is too small to tell from chance.");
    }
}
