/* The report for people: a label, a value and a remark on each line. */
#include "report.h"

#include <math.h>

#include "driver.h"
#include "quantity.h"

enum {
    LABEL_WIDTH = 15,
    VALUE_WIDTH = 15,
    REMARK_SIZE = 160 + NAME_SIZE,
    LIST_SHOWN = 10 /* The most rows for the constraints, the limits or the states. */
};

/* Prints nothing for a value of NaN, which stands for a figure that does not apply. */
static void print_row(const char *label, double value, int digits, const char *remark)
{
    if (!isnan(value)) {
        printf("%-*s %-*.*g%s%s\n", LABEL_WIDTH, label, *remark != '\0' ? VALUE_WIDTH : 0, digits,
               value, *remark != '\0' ? " " : "", remark);
    }
}

/* Ends a list of `count` rows, if it was cut short. */
static void print_omitted(size_t count, const char *remark)
{
    if (count > LIST_SHOWN) {
        printf("%-*s and %zu more%s\n", LABEL_WIDTH, "", count - LIST_SHOWN, remark);
    }
}

static void print_memory(const siglq_control *control, const char *remark)
{
    char spans[REMARK_SIZE] = "none";
    for (size_t i = 0, used = 0; i < siglq_control_get_memories(control) && used < sizeof spans;
         i++) {
        used += (size_t)snprintf(spans + used, sizeof spans - used, "%s%g", i > 0 ? "," : "",
                                 siglq_control_get_spans(control)[i]);
    }
    printf("%-*s %-*s %s\n", LABEL_WIDTH, "Memory", VALUE_WIDTH, spans, remark);
}

static void print_features(const struct job *job)
{
    static const char chosen[] = "chosen by cross-validation";
    const char *const *given = job->options.given;
    const bool automatic = job->options.auto_level;
    const size_t level = siglq_control_get_level(job->control);
    const size_t degree = siglq_control_get_noise_degree(job->control);
    const size_t length = siglq_control_get_length(job->control);
    const double rank = job_figure(job, job->result, SIGLQ_FIGURE_RANK);
    char remark[REMARK_SIZE];
    const int used =
        snprintf(remark, sizeof remark, "%s%s%zu coefficient%s", automatic ? chosen : "",
                 automatic ? "; " : "", length, plural(length));
    if (!isnan(rank)) {
        snprintf(remark + used, sizeof remark - (size_t)used, ", rank %.0f", rank);
    }
    print_row("Control level", (double)level, 10, remark);
    if (automatic || degree < level) {
        print_row("Noise degree", (double)degree, 10,
                  automatic && given[FLAG_NOISE_DEGREE] == NULL ? chosen : "");
    }
    if (automatic && given[FLAG_MEMORY] == NULL) {
        print_memory(job->control, chosen);
    } else if (siglq_control_get_memories(job->control) > 0) {
        print_memory(job->control, "spans, in steps");
    }
    print_row("State level", job_figure(job, job->result, SIGLQ_FIGURE_STATE_LEVEL), 10, "");
    if (automatic || given[FLAG_RIDGE] != NULL) {
        print_row("Ridge", job_figure(job, job->result, SIGLQ_FIGURE_RIDGE), 6,
                  job->options.auto_ridge || given[FLAG_RIDGE] == NULL ? chosen : "");
    }
}

/* Gives the widest bounds of all the samples, and says if some samples have others. */
static void print_limit(const char *label, const char *name, const double *limits, size_t steps)
{
    double lower = limits[0];
    double upper = limits[1];
    bool constant = true;
    for (size_t i = 1; i <= steps; i++) {
        constant &= limits[2 * i] == limits[0] && limits[2 * i + 1] == limits[1];
        lower = fmin(lower, limits[2 * i]);
        upper = fmax(upper, limits[2 * i + 1]);
    }
    printf("%-*s %s: ", LABEL_WIDTH, label, name);
    if (!isfinite(lower) && !isfinite(upper)) {
        printf("%s\n", constant ? "no bounds" : "only at some times");
        return;
    }
    if (isfinite(lower) && isfinite(upper)) {
        printf("from %g to %g", lower, upper);
    } else {
        printf("at %s %g", isfinite(lower) ? "least" : "most", isfinite(lower) ? lower : upper);
    }
    printf("%s\n", constant ? "" : ", but tighter at some times");
}

static void print_feedback(const struct job *job)
{
    const size_t states = siglq_control_get_states(job->control);
    const size_t steps = siglq_control_get_steps(job->control);
    size_t count = 0;
    if (states > 0) {
        printf("%-*s on %zu state%s, held over each of %zu step%s%s\n", LABEL_WIDTH, "Feedback",
               states, plural(states), steps, plural(steps),
               options_want_regulator(&job->options) ? ": the plain regulator" : "");
    }
    for (enum quantity kind = 0; kind < QUANTITY_KINDS; kind++) {
        for (size_t i = 0; i < quantity_count(job, kind); i++) {
            const double *limits = quantity_limits(job, kind, i);
            if (limits != NULL && ++count <= LIST_SHOWN) {
                print_limit(count == 1 ? "Limits" : "", quantity_name(job, kind, i).text, limits,
                            steps);
            }
        }
    }
    print_omitted(count, "");
}

/* The mean cost of a backtest or a holdout, with its standard error. */
static void print_mean(const struct job *job, const siglq_result *result, const char *label,
                       const char *kind)
{
    const double error = job_figure(job, result, SIGLQ_FIGURE_STANDARD_ERROR);
    const size_t paths = (size_t)job_figure(job, result, SIGLQ_FIGURE_PATHS);
    char remark[REMARK_SIZE];
    const int used =
        snprintf(remark, sizeof remark, "mean over %zu %spath%s", paths, kind, plural(paths));
    if (!isnan(error)) {
        snprintf(remark + used, sizeof remark - (size_t)used, ", standard error %.3g", error);
    }
    print_row(label, job_figure(job, result, SIGLQ_FIGURE_COST), 10, remark);
}

static void print_solution(const struct job *job)
{
    const siglq_result *result = job->result;
    const double objective = job_figure(job, result, SIGLQ_FIGURE_OBJECTIVE);
    const double cost = job_figure(job, result, SIGLQ_FIGURE_COST);
    char remark[REMARK_SIZE] = "exact";
    if (siglq_result_has_figure(result, SIGLQ_FIGURE_STATE_LEVEL)) {
        print_row("Objective", objective, 10, "truncated: not the cost of the control");
    } else if (job_figure(job, result, SIGLQ_FIGURE_RIDGE) > 0) {
        print_row("Objective", objective, 10, "the cost plus the ridge penalty");
    }
    if (job_warns(job, SIGLQ_WARNING_ROUNDING)) {
        snprintf(remark, sizeof remark, "in closed form, but see the warning on rounding");
    }
    if (options_are_sampled(&job->options)) {
        const size_t paths = (size_t)job_figure(job, result, SIGLQ_FIGURE_PATHS);
        snprintf(remark, sizeof remark, "in sample: mean over the %zu fitted path%s", paths,
                 plural(paths));
    }
    print_row("Cost", cost, 10, remark);
    if (isnan(cost)) {
        printf("%-*s not known; save the control with --out and backtest it\n", LABEL_WIDTH,
               "Cost");
    }
}

static void print_optimum(const struct job *job)
{
    const siglq_result *optimum = job_optimum(job);
    const double gap = job_figure(job, optimum, SIGLQ_FIGURE_GAP);
    const double error = job_figure(job, optimum, SIGLQ_FIGURE_GAP_ERROR);
    const char *about = options_want_regulator(&job->options) ? "in continuous time (Riccati)"
                                                              : "over all controls (Riccati)";
    char remark[REMARK_SIZE] = "relative to the optimum";
    if (job->options.given[FLAG_CERTIFY] != NULL) {
        about = "exact: over all controls that are held between samples";
    }
    if (!isnan(error)) {
        snprintf(remark, sizeof remark, "relative, on %.0f fresh paths, standard error %.2g",
                 job_figure(job, optimum, SIGLQ_FIGURE_PATHS), error);
    } else if (job->options.given[FLAG_TOLERANCE] != NULL && gap > job->options.tolerance) {
        snprintf(remark, sizeof remark, "the tolerance was not met");
    }
    print_row("Optimal cost", job_figure(job, optimum, SIGLQ_FIGURE_OPTIMAL_COST), 10, about);
    print_row("Gap", gap, 3, remark);
    print_row("Distance", job_figure(job, job->certificate, SIGLQ_FIGURE_DISTANCE), 6,
              "from the optimal control, in L2");
}

static void print_constraints(const struct job *job)
{
    const size_t count = siglq_problem_get_constraints(job->problem);
    for (size_t i = 0; i < count && i < LIST_SHOWN; i++) {
        char label[REMARK_SIZE];
        char remark[REMARK_SIZE];
        snprintf(label, sizeof label, "constraints[%zu]", i);
        snprintf(remark, sizeof remark, "multiplier %.6g", job->multipliers[i]);
        print_row(label, job->constraint_values[i], 8, remark);
    }
    print_omitted(count, ", which --json lists");
}

static void print_comparison(const struct job *job, const siglq_result *result,
                             const char *about_baseline)
{
    const double baseline = job_figure(job, result, SIGLQ_FIGURE_BASELINE_COST);
    const double error = job_figure(job, result, SIGLQ_FIGURE_PAIRED_ERROR);
    char remark[REMARK_SIZE] = "";
    if (!isnan(error)) {
        snprintf(remark, sizeof remark, "baseline less control, paired error %.3g", error);
    }
    print_row("Baseline cost", baseline, 10, about_baseline);
    print_row("Gain", baseline - job_figure(job, result, SIGLQ_FIGURE_COST), 4, remark);
}

/* `error` is that of the state `index` less its `payoff`. */
static void print_hedge(const char *name, const struct spread *error, const struct spread *payoff,
                        size_t index)
{
    char remark[REMARK_SIZE];
    snprintf(remark, sizeof remark, "mean of the payoff less %s", name);
    print_row("Premium", 0 - error->mean[index], 6, remark);
    print_row("Hedged risk", error->deviation[index], 4,
              "standard deviation of the error, with the hedge");
    print_row("Unhedged risk", payoff->deviation[index], 4, "the same without it");
}

/* Where the states end. If some have a payoff, only their hedges are shown. */
static void print_states(const struct job *job, const siglq_result *result)
{
    struct spread terminal;
    struct spread payoff;
    if (!job_spread(job, result, SIGLQ_ARRAY_TERMINAL_MEAN, SIGLQ_ARRAY_TERMINAL_DEVIATION,
                    &terminal)) {
        return;
    }
    job_spread(job, result, SIGLQ_ARRAY_PAYOFF_MEAN, SIGLQ_ARRAY_PAYOFF_DEVIATION, &payoff);
    size_t count = 0;
    for (size_t i = 0; i < payoff.states; i++) {
        if ((payoff.mean[i] != 0 || payoff.deviation[i] != 0) && ++count <= LIST_SHOWN) {
            print_hedge(quantity_name(job, QUANTITY_STATE, i).text, &terminal, &payoff, i);
        }
    }
    const bool hedged = count > 0;
    for (; !hedged && count < terminal.states; count++) {
        char remark[REMARK_SIZE];
        snprintf(remark, sizeof remark, "mean of %s, standard deviation %.3g",
                 quantity_name(job, QUANTITY_STATE, count).text, terminal.deviation[count]);
        if (count < LIST_SHOWN) {
            print_row(count == 0 ? "Final state" : "", terminal.mean[count], 4, remark);
        }
    }
    print_omitted(count, ", which --json lists");
}

/* What the paths of one result show beyond their mean cost. */
static void print_risks(const struct job *job, const siglq_result *result)
{
    print_row("Tail cost", job_figure(job, result, SIGLQ_FIGURE_TAIL), 4,
              "mean over the worst 5% of the paths");
    print_row("Saturated", job_figure(job, result, SIGLQ_FIGURE_SATURATED), 3,
              "share of the steps on which a limit binds");
    print_states(job, result);
}

void report_text(const struct job *job)
{
    const siglq_result *holdout = siglq_result_get_holdout(job->result);
    char driver[DESCRIPTION_SIZE];
    driver_describe(job, driver);
    printf("%-*s %s\n", LABEL_WIDTH, "Noise", driver);
    if (!options_want_regulator(&job->options)) {
        print_features(job);
    }
    print_feedback(job);
    if (job->options.command == COMMAND_SOLVE) {
        print_solution(job);
    } else {
        print_mean(job, job->result, "Cost", "");
        print_comparison(job, job->result, "on the same paths");
    }
    print_optimum(job);
    if (job->multipliers != NULL) {
        print_constraints(job);
    }
    if (holdout != NULL) {
        print_mean(job, holdout, "Holdout cost", "unseen ");
        print_comparison(job, holdout, "on the same paths, ignoring the noise");
    }
    const siglq_result *tested = job->in_sample != NULL ? job->in_sample : job->result;
    print_risks(job, holdout != NULL ? holdout : tested);
    print_row("Seconds", job->seconds, 3, "");
    if (job_warns(job, SIGLQ_WARNING_NO_GAIN)) {
        const bool ahead = job_figure(job, holdout, SIGLQ_FIGURE_COST) <
                           job_figure(job, holdout, SIGLQ_FIGURE_BASELINE_COST);
        printf("\nOn the holdout, this control does no better than the baseline, which ignores the "
               "noise.\n%s",
               ahead ? "Its gain is too small to tell from chance.\n" : "");
    }
}
