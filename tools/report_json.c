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
    {"tail", SIGLQ_FIGURE_TAIL},
    {"saturated", SIGLQ_FIGURE_SATURATED},
    {"state_level", SIGLQ_FIGURE_STATE_LEVEL},
    {"rank", SIGLQ_FIGURE_RANK},
    {"residual", SIGLQ_FIGURE_RESIDUAL},
    {"rounding", SIGLQ_FIGURE_ROUNDING},
    {"ridge", SIGLQ_FIGURE_RIDGE},
    {"paths", SIGLQ_FIGURE_PATHS},
};

static const struct key optimum_keys[] = {
    {"optimal_cost", SIGLQ_FIGURE_OPTIMAL_COST},
    {"gap", SIGLQ_FIGURE_GAP},
    {"gap_error", SIGLQ_FIGURE_GAP_ERROR},
};

static const struct key distance_key = {"distance", SIGLQ_FIGURE_DISTANCE};

/* What goes between the members of an object: `first` before the first, and then `later`. */
struct separator {
    const char *first;
    const char *later;
};

static void print_key(struct separator *separator, const char *name)
{
    printf("%s\"%s\": ", separator->first, name);
    separator->first = separator->later;
}

static void print_numbers(const double *numbers, size_t count)
{
    printf("[");
    for (size_t i = 0; i < count; i++) {
        printf("%s%.17g", i > 0 ? ", " : "", numbers[i]);
    }
    printf("]");
}

static void print_rows(const double *numbers, size_t rows, size_t columns, const char *between)
{
    for (size_t row = 0; row < rows; row++) {
        printf("%s", row > 0 ? between : "");
        print_numbers(numbers + row * columns, columns);
    }
}

/* Prints those of the figures that the result holds. */
static void print_figures(const struct job *job, const siglq_result *result, const struct key *keys,
                          size_t count, struct separator *separator)
{
    for (size_t i = 0; i < count; i++) {
        const double value = job_figure(job, result, keys[i].figure);
        if (!isnan(value)) {
            print_key(separator, keys[i].name);
            printf("%.17g", value);
        }
    }
}

static void print_spread(const char *name, const struct spread *spread, struct separator *separator)
{
    print_key(separator, name);
    printf("{\"mean\": ");
    print_numbers(spread->mean, spread->states);
    printf(", \"deviation\": ");
    print_numbers(spread->deviation, spread->states);
    printf("}");
}

static void print_result(const struct job *job, const siglq_result *result,
                         struct separator *separator)
{
    struct spread spread;
    print_figures(job, result, result_keys, COUNT_OF(result_keys), separator);
    if (job_spread(job, result, SIGLQ_ARRAY_TERMINAL_MEAN, SIGLQ_ARRAY_TERMINAL_DEVIATION,
                   &spread)) {
        print_spread("terminal", &spread, separator);
    }
    if (job_spread(job, result, SIGLQ_ARRAY_PAYOFF_MEAN, SIGLQ_ARRAY_PAYOFF_DEVIATION, &spread)) {
        print_spread("payoff", &spread, separator);
    }
}

static void print_features(const struct job *job)
{
    const siglq_control *control = job->control;
    const size_t level = siglq_control_get_level(control);
    const size_t degree = siglq_control_get_noise_degree(control);
    printf(",\n  \"control_level\": %zu", level);
    if (degree < level || job->options.auto_level ||
        job->options.given[FLAG_NOISE_DEGREE] != NULL) {
        printf(",\n  \"noise_degree\": %zu", degree);
    }
    if (siglq_control_get_memories(control) > 0) {
        printf(",\n  \"memory\": ");
        print_numbers(siglq_control_get_spans(control), siglq_control_get_memories(control));
    }
    if (siglq_control_get_lookback(control) > 0) {
        printf(",\n  \"lookback\": %zu", siglq_control_get_lookback(control));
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

static void print_words(const struct job *job, size_t words, size_t *word)
{
    printf(",\n  \"words\": [");
    for (size_t i = 0; i < words; i++) {
        size_t length = 0;
        session_check(job->session, NULL,
                      siglq_control_read_word(job->session->context, job->control, i, word,
                                              siglq_control_get_level(job->control), &length));
        printf("%s[", i > 0 ? ", " : "");
        for (size_t letter = 0; letter < length; letter++) {
            printf("%s%zu", letter > 0 ? ", " : "", word[letter]);
        }
        printf("]");
    }
    printf("]");
}

static void print_gains(const siglq_control *control)
{
    const size_t controls = siglq_control_get_controls(control);
    const size_t columns = siglq_control_get_states(control) + 1;
    printf(",\n  \"gains\": [");
    for (size_t step = 0; step < siglq_control_get_steps(control); step++) {
        printf("%s\n    [", step > 0 ? "," : "");
        print_rows(siglq_control_get_gains(control) + step * controls * columns, controls, columns,
                   ", ");
        printf("]");
    }
    printf("\n  ]");
}

static void print_law(struct job *job)
{
    const siglq_control *control = job->control;
    const size_t level = siglq_control_get_level(control);
    const size_t controls = siglq_control_get_controls(control);
    const size_t words = siglq_control_get_length(control) / controls;
    if (siglq_control_get_gains(control) != NULL) {
        print_gains(control);
    }
    if (siglq_control_get_noise_degree(control) < level ||
        siglq_control_get_memories(control) > 0) {
        size_t *word = pool_take(&job->pool, level + 1, sizeof *word);
        if (word != NULL) {
            print_words(job, words, word);
        }
    }
    printf(",\n  \"coefficients\": [\n    ");
    print_rows(siglq_control_get_coefficients(control), controls, words, ",\n    ");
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

void report_json(struct job *job)
{
    const siglq_result *holdout = siglq_result_get_holdout(job->result);
    struct separator lines = {"{\n  ", ",\n  "};
    print_result(job, job->result, &lines);
    print_figures(job, job_optimum(job), optimum_keys, COUNT_OF(optimum_keys), &lines);
    print_figures(job, job->certificate, &distance_key, 1, &lines);
    print_features(job);
    printf(",\n  \"seconds\": %.17g", job->seconds);
    if (holdout != NULL) {
        print_key(&lines, "holdout");
        print_result(job, holdout, &(struct separator){"{", ", "});
        printf("}");
    }
    if (job->multipliers != NULL) {
        print_constraints(job);
    }
    if (json_array_size(job->session->warnings) > 0) {
        print_warnings(job->session->warnings);
    }
    if (job->options.command == COMMAND_SOLVE) {
        print_law(job);
    }
    printf("\n}\n");
}
