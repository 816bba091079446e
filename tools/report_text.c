/* The report for people: a label, a value and a remark on each line. */
#include "report.h"

#include <math.h>

#include "driver.h"

enum {
    LABEL_WIDTH = 15,
    VALUE_WIDTH = 15,
    REMARK_SIZE = 160,
    CONSTRAINTS_SHOWN = 10
};

/* Prints nothing for a value of NaN, which stands for a figure that does not apply. */
static void print_row(const char *label, double value, int digits, const char *remark)
{
    if (!isnan(value)) {
        printf("%-*s %-*.*g%s%s\n", LABEL_WIDTH, label, *remark != '\0' ? VALUE_WIDTH : 0, digits,
               value, *remark != '\0' ? " " : "", remark);
    }
}

static void print_control(const struct job *job)
{
    const size_t length = siglq_control_get_length(job->control);
    const double rank = job_figure(job, job->result, SIGLQ_FIGURE_RANK);
    const double ridge = job_figure(job, job->result, SIGLQ_FIGURE_RIDGE);
    char remark[REMARK_SIZE];
    const int used = snprintf(remark, sizeof remark, "%zu coefficient%s", length, plural(length));
    if (!isnan(rank)) {
        snprintf(remark + used, sizeof remark - (size_t)used, ", rank %.0f", rank);
    }
    print_row("Control level", (double)siglq_control_get_level(job->control), 10, remark);
    print_row("State level", job_figure(job, job->result, SIGLQ_FIGURE_STATE_LEVEL), 10, "");
    if (job->options.given[FLAG_RIDGE] != NULL) {
        print_row("Ridge", ridge, 6, job->options.auto_ridge ? "chosen by cross-validation" : "");
    }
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
    print_row("Optimal cost", job_figure(job, result, SIGLQ_FIGURE_OPTIMAL_COST), 10,
              "over all controls (Riccati)");
    const bool short_of_tolerance =
        job->options.given[FLAG_TOLERANCE] != NULL &&
        job_figure(job, result, SIGLQ_FIGURE_GAP) > job->options.tolerance;
    print_row("Gap", job_figure(job, result, SIGLQ_FIGURE_GAP), 3,
              short_of_tolerance ? "the tolerance was not met" : "relative to the optimum");
    print_row("Distance", job_figure(job, job->certificate, SIGLQ_FIGURE_DISTANCE), 6,
              "from the optimal control, in L2");
}

static void print_constraints(const struct job *job)
{
    const size_t count = siglq_problem_get_constraints(job->problem);
    for (size_t i = 0; i < count && i < CONSTRAINTS_SHOWN; i++) {
        char label[REMARK_SIZE];
        char remark[REMARK_SIZE];
        snprintf(label, sizeof label, "constraints[%zu]", i);
        snprintf(remark, sizeof remark, "multiplier %.6g", job->multipliers[i]);
        print_row(label, job->constraint_values[i], 8, remark);
    }
    if (count > CONSTRAINTS_SHOWN) {
        printf("%-*s and %zu more, which --json lists\n", LABEL_WIDTH, "",
               count - CONSTRAINTS_SHOWN);
    }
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

void report_text(const struct job *job)
{
    const siglq_result *holdout = siglq_result_get_holdout(job->result);
    char driver[DESCRIPTION_SIZE];
    driver_describe(job, driver);
    printf("%-*s %s\n", LABEL_WIDTH, "Noise", driver);
    print_control(job);
    if (job->options.command == COMMAND_SOLVE) {
        print_solution(job);
    } else {
        print_mean(job, job->result, "Cost", "");
        print_comparison(job, job->result, "on the same paths");
    }
    if (job->multipliers != NULL) {
        print_constraints(job);
    }
    if (holdout != NULL) {
        print_mean(job, holdout, "Holdout cost", "unseen ");
        print_comparison(job, holdout, "on the same paths, ignoring the noise");
    }
    print_row("Seconds", job->seconds, 3, "");
    if (job_warns(job, SIGLQ_WARNING_NO_GAIN)) {
        const bool ahead = job_figure(job, holdout, SIGLQ_FIGURE_COST) <
                           job_figure(job, holdout, SIGLQ_FIGURE_BASELINE_COST);
        printf("\nOn the holdout, this control does no better than the baseline, which ignores the "
               "noise.\n%s",
               ahead ? "Its gain is too small to tell from chance.\n" : "");
    }
}
