/* The report, which the library writes, and the object of --json, which Jansson does. */
#include "output.h"

#include <jansson.h>
#include <math.h>

#include <siglq/report.h>

void report_text(const struct job *job)
{
    siglq_context *context = job->session->context;
    char noise[DESCRIPTION_SIZE];
    driver_describe(job, noise);
    siglq_report *report = NULL;
    const siglq_status status =
        job->solver != NULL
            ? siglq_report_create_solve(context, job->problem, job->solver, job->result,
                                        job->certificate, noise, job->seconds, &report)
            : siglq_report_create_test(context, job->problem, job->control, job->result,
                                       job->certificate, noise, job->seconds, &report);
    if (session_check(job->session, NULL, status)) {
        fputs(siglq_report_get_text(report), stdout);
    }
    siglq_report_free(report);
}

struct key {
    const char *name;
    siglq_figure figure;
};

static const struct key result_keys[] = {
    {"objective", SIGLQ_FIGURE_OBJECTIVE},
    {"cost", SIGLQ_FIGURE_COST},
    {"standard_error", SIGLQ_FIGURE_STANDARD_ERROR},
    {"baseline_cost", SIGLQ_FIGURE_BASELINE_COST},
    {"baseline_objective", SIGLQ_FIGURE_BASELINE_OBJECTIVE},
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

/* Jansson takes NULL for any value or container, and fails. So a lack of memory is noted where it
 * happens, and judged once, at the end. */
struct writer {
    struct job *job;
    bool failed;
};

static void put(struct writer *writer, json_t *object, const char *key, json_t *value)
{
    writer->failed |= json_object_set_new(object, key, value) != 0;
}

static void append(struct writer *writer, json_t *array, json_t *value)
{
    writer->failed |= json_array_append_new(array, value) != 0;
}

static json_t *make_count(size_t count)
{
    return json_integer((json_int_t)count);
}

/* A whole number has no decimal point, so that a reader may take a count as an integer. */
static json_t *make_number(double value)
{
    const bool whole = value == floor(value) && fabs(value) < 0x1p53;
    return whole && !(value == 0 && signbit(value)) ? json_integer((json_int_t)value)
                                                    : json_real(value);
}

static json_t *make_numbers(struct writer *writer, const double *numbers, size_t count)
{
    json_t *array = json_array();
    for (size_t i = 0; i < count; i++) {
        append(writer, array, make_number(numbers[i]));
    }
    return array;
}

static json_t *make_matrix(struct writer *writer, const double *numbers, size_t rows,
                           size_t columns)
{
    json_t *array = json_array();
    for (size_t row = 0; row < rows; row++) {
        append(writer, array, make_numbers(writer, numbers + row * columns, columns));
    }
    return array;
}

/* One of the arrays that a result holds. */
static json_t *make_array(struct writer *writer, const siglq_result *result, siglq_array which)
{
    struct job *job = writer->job;
    const size_t length = siglq_result_get_array_length(result, which);
    double *values = pool_take(&job->pool, length, sizeof *values);
    const bool read = values != NULL && siglq_result_read_array(job->session->context, result,
                                                                which, values, length) == SIGLQ_OK;
    writer->failed |= !read;
    return read ? make_numbers(writer, values, length) : NULL;
}

/* Puts those of the figures that the result holds. */
static void put_figures(struct writer *writer, json_t *object, const siglq_result *result,
                        const struct key *keys, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const double value = job_figure(writer->job, result, keys[i].figure);
        if (!isnan(value)) {
            put(writer, object, keys[i].name, make_number(value));
        }
    }
}

static void put_moments(struct writer *writer, json_t *object, const char *key,
                        const siglq_result *result, siglq_array mean, siglq_array deviation)
{
    if (siglq_result_get_array_length(result, mean) > 0) {
        json_t *moments = json_object();
        put(writer, moments, "mean", make_array(writer, result, mean));
        put(writer, moments, "deviation", make_array(writer, result, deviation));
        put(writer, object, key, moments);
    }
}

static json_t *make_terms(struct writer *writer, const siglq_result *result)
{
    json_t *means = make_array(writer, result, SIGLQ_ARRAY_TERMS);
    json_t *terms = json_object();
    for (size_t i = 0; i < json_array_size(means); i++) {
        put(writer, terms, siglq_problem_get_cost_name(writer->job->problem, i),
            json_incref(json_array_get(means, i)));
    }
    json_decref(means);
    return terms;
}

static json_t *make_constraints(struct writer *writer, const siglq_result *result)
{
    json_t *values = make_array(writer, result, SIGLQ_ARRAY_CONSTRAINT_VALUES);
    json_t *multipliers = make_array(writer, result, SIGLQ_ARRAY_MULTIPLIERS);
    json_t *constraints = json_array();
    for (size_t i = 0; i < json_array_size(values); i++) {
        append(writer, constraints,
               json_pack("{sOsO}", "value", json_array_get(values, i), "multiplier",
                         json_array_get(multipliers, i)));
    }
    json_decref(values);
    json_decref(multipliers);
    return constraints;
}

static json_t *make_result(struct writer *writer, const siglq_result *result)
{
    json_t *object = json_object();
    put_figures(writer, object, result, result_keys, COUNT_OF(result_keys));
    if (siglq_result_get_array_length(result, SIGLQ_ARRAY_TERMS) > 0) {
        put(writer, object, "terms", make_terms(writer, result));
    }
    put_moments(writer, object, "terminal", result, SIGLQ_ARRAY_TERMINAL_MEAN,
                SIGLQ_ARRAY_TERMINAL_DEVIATION);
    put_moments(writer, object, "payoff", result, SIGLQ_ARRAY_PAYOFF_MEAN,
                SIGLQ_ARRAY_PAYOFF_DEVIATION);
    if (siglq_result_get_array_length(result, SIGLQ_ARRAY_MULTIPLIERS) > 0) {
        put(writer, object, "constraints", make_constraints(writer, result));
    }
    return object;
}

static void put_features(struct writer *writer, json_t *object)
{
    const struct options *options = &writer->job->options;
    const siglq_control *control = writer->job->control;
    const size_t level = siglq_control_get_level(control);
    const size_t degree = siglq_control_get_noise_degree(control);
    const size_t memories = siglq_control_get_memories(control);
    put(writer, object, "control_level", make_count(level));
    if (degree < level || options->auto_level || options->given[FLAG_NOISE_DEGREE] != NULL) {
        put(writer, object, "noise_degree", make_count(degree));
    }
    if (memories > 0) {
        put(writer, object, "memory",
            make_numbers(writer, siglq_control_get_spans(control), memories));
    }
    if (siglq_control_get_lookback(control) > 0) {
        put(writer, object, "lookback", make_count(siglq_control_get_lookback(control)));
    }
    if (siglq_control_get_season_period(control) > 0) {
        put(writer, object, "season",
            json_pack("[oo]", make_count(siglq_control_get_season_period(control)),
                      make_count(siglq_control_get_season_cycles(control))));
    }
    if (siglq_control_get_squash(control) != NULL) {
        put(writer, object, "squash", json_true());
    }
}

static json_t *make_words(struct writer *writer, size_t columns)
{
    struct job *job = writer->job;
    const size_t capacity = siglq_control_get_level(job->control) + 1;
    size_t *letters = pool_take(&job->pool, capacity, sizeof *letters);
    json_t *words = json_array();
    for (size_t i = 0; i < columns; i++) {
        size_t length = 0;
        writer->failed |= siglq_control_read_word(job->session->context, job->control, i, letters,
                                                  capacity, &length) != SIGLQ_OK;
        json_t *word = json_array();
        for (size_t letter = 0; letter < length; letter++) {
            append(writer, word, make_count(letters[letter]));
        }
        append(writer, words, word);
    }
    return words;
}

static json_t *make_gains(struct writer *writer, const siglq_control *control)
{
    const size_t rows = siglq_control_get_controls(control);
    const size_t columns = siglq_control_get_gain_columns(control);
    json_t *gains = json_array();
    for (size_t step = 0; step < siglq_control_get_steps(control); step++) {
        const double *gain = siglq_control_get_gains(control) + step * rows * columns;
        append(writer, gains, make_matrix(writer, gain, rows, columns));
    }
    return gains;
}

static void put_law(struct writer *writer, json_t *object)
{
    const siglq_control *control = writer->job->control;
    const size_t rows = siglq_control_get_controls(control);
    const size_t columns = siglq_control_get_length(control) / rows;
    if (siglq_control_get_gains(control) != NULL) {
        put(writer, object, "gains", make_gains(writer, control));
    }
    if (siglq_control_get_noise_degree(control) < siglq_control_get_level(control) ||
        siglq_control_get_memories(control) > 0 || siglq_control_get_extras(control) > 0) {
        put(writer, object, "words", make_words(writer, columns));
    }
    put(writer, object, "coefficients",
        make_matrix(writer, siglq_control_get_coefficients(control), rows, columns));
    if (siglq_control_get_widths(control) != NULL) {
        put(writer, object, "widths",
            make_matrix(writer, siglq_control_get_widths(control), rows, columns));
    }
}

void report_json(struct job *job)
{
    struct writer writer = {.job = job};
    const siglq_result *holdout = siglq_result_get_holdout(job->result);
    json_t *object = make_result(&writer, job->result);
    put_figures(&writer, object, job_optimum(job), optimum_keys, COUNT_OF(optimum_keys));
    put_figures(&writer, object, job->certificate, &distance_key, 1);
    put_features(&writer, object);
    put(&writer, object, "seconds", json_real(job->seconds));
    if (holdout != NULL) {
        put(&writer, object, "holdout", make_result(&writer, holdout));
    }
    if (json_array_size(job->session->warnings) > 0) {
        put(&writer, object, "warnings", json_incref(job->session->warnings));
    }
    if (job->options.command == COMMAND_SOLVE) {
        put_law(&writer, object);
    }
    /* The caller judges standard output, once it is flushed. */
    if (writer.failed || (json_dumpf(object, stdout, JSON_INDENT(2)) != 0 && !ferror(stdout))) {
        session_say(job->session, OUTCOME_FAILED, "cannot write the JSON: out of memory");
    } else {
        putchar('\n');
    }
    json_decref(object);
}
