/* The output of --json. Its keys are fixed and its numbers finite, so only text needs escaping. */
#include "report.h"

#include <jansson.h>
#include <math.h>

struct key {
    const char *name;
    siglq_figure figure;
};

static const struct key result_keys[] = {
    {"objective", SIGLQ_FIGURE_OBJECTIVE},
    {"cost", SIGLQ_FIGURE_COST},
    {"standard_error", SIGLQ_FIGURE_STANDARD_ERROR},
    {"baseline_cost", SIGLQ_FIGURE_BASELINE_COST},
    {"paired_error", SIGLQ_FIGURE_PAIRED_ERROR},
    {"optimal_cost", SIGLQ_FIGURE_OPTIMAL_COST},
    {"gap", SIGLQ_FIGURE_GAP},
    {"state_level", SIGLQ_FIGURE_STATE_LEVEL},
    {"rank", SIGLQ_FIGURE_RANK},
    {"residual", SIGLQ_FIGURE_RESIDUAL},
    {"rounding", SIGLQ_FIGURE_ROUNDING},
    {"ridge", SIGLQ_FIGURE_RIDGE},
    {"paths", SIGLQ_FIGURE_PATHS},
};

static const struct key holdout_keys[] = {
    {"cost", SIGLQ_FIGURE_COST},
    {"standard_error", SIGLQ_FIGURE_STANDARD_ERROR},
    {"baseline_cost", SIGLQ_FIGURE_BASELINE_COST},
    {"paired_error", SIGLQ_FIGURE_PAIRED_ERROR},
    {"paths", SIGLQ_FIGURE_PATHS},
};

/* Prints the figures that a result holds, of which there is always one. */
static void print_figures(const struct job *job, const siglq_result *result, const struct key *keys,
                          size_t count, const char *separator)
{
    const char *before = "";
    for (size_t i = 0; i < count; i++) {
        const double value = job_figure(job, result, keys[i].figure);
        if (!isnan(value)) {
            printf("%s\"%s\": %.17g", before, keys[i].name, value);
            before = separator;
        }
    }
}

static void print_constraints(const struct job *job)
{
    printf(",\n  \"constraints\": [");
    for (size_t i = 0; i < siglq_problem_get_constraints(job->problem); i++) {
        printf("%s\n    {\"value\": %.17g, \"multiplier\": %.17g}", i > 0 ? "," : "",
               job->constraint_values[i], job->multipliers[i]);
    }
    printf("\n  ]");
}

static void print_coefficients(const siglq_control *control)
{
    const size_t controls = siglq_control_get_controls(control);
    const size_t words = siglq_control_get_length(control) / controls;
    const double *theta = siglq_control_get_coefficients(control);
    printf(",\n  \"coefficients\": [");
    for (size_t row = 0; row < controls; row++) {
        printf("%s\n    [", row > 0 ? "," : "");
        for (size_t word = 0; word < words; word++) {
            printf("%s%.17g", word > 0 ? ", " : "", theta[row * words + word]);
        }
        printf("]");
    }
    printf("\n  ]");
}

static void print_warnings(const json_t *warnings)
{
    printf(",\n  \"warnings\": [");
    for (size_t i = 0; i < json_array_size(warnings); i++) {
        printf("%s\n    ", i > 0 ? "," : "");
        json_dumpf(json_array_get(warnings, i), stdout, 0);
    }
    printf("\n  ]");
}

void report_json(const struct job *job)
{
    const siglq_result *holdout = siglq_result_get_holdout(job->result);
    printf("{\n  ");
    print_figures(job, job->result, result_keys, COUNT_OF(result_keys), ",\n  ");
    if (siglq_result_has_figure(job->certificate, SIGLQ_FIGURE_DISTANCE)) {
        printf(",\n  \"distance\": %.17g",
               job_figure(job, job->certificate, SIGLQ_FIGURE_DISTANCE));
    }
    printf(",\n  \"control_level\": %zu", siglq_control_get_level(job->control));
    printf(",\n  \"seconds\": %.17g", job->seconds);
    if (holdout != NULL) {
        printf(",\n  \"holdout\": {");
        print_figures(job, holdout, holdout_keys, COUNT_OF(holdout_keys), ", ");
        printf("}");
    }
    if (job->multipliers != NULL) {
        print_constraints(job);
    }
    if (json_array_size(job->session->warnings) > 0) {
        print_warnings(job->session->warnings);
    }
    if (job->options.command == COMMAND_SOLVE) {
        print_coefficients(job->control);
    }
    printf("\n}\n");
}
