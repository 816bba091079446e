/* The report, which the library writes, and the object of --json, which Jansson does. */
#include "output.h"

#include <jansson.h>
#include <math.h>

#include <siglq/report.h>

void report_text(const struct job *job)
{
    siglq_context *context = job->session->context;
    siglq_report *report = NULL;
    const siglq_status status =
        job->solver != NULL
            ? siglq_report_create_solve(context, job->problem, job->solver, job->result,
                                        job->certificate, job->noise, job->seconds, &report)
            : siglq_report_create_test(context, job->problem, job->control, job->result,
                                       job->certificate, job->noise, job->seconds, &report);
    session_require(job->session, status);
    fputs(siglq_report_get_text(report), stdout);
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

/* Hands a value to an object under `key`, or with no key to an array, and returns it. Jansson
 * takes NULL for either of them, and fails. */
static json_t *put(struct job *job, json_t *parent, const char *key, json_t *value)
{
    if ((key != NULL ? json_object_set_new(parent, key, value)
                     : json_array_append_new(parent, value)) != 0) {
        GIVE_UP(job->session, "cannot write the JSON: out of memory");
    }
    return value;
}

/* A whole number has no decimal point, so that a reader may take a count as an integer. */
static void put_number(struct job *job, json_t *parent, const char *key, double value)
{
    const bool whole =
        value == floor(value) && fabs(value) < 0x1p53 && !(value == 0 && signbit(value));
    put(job, parent, key, whole ? json_integer((json_int_t)value) : json_real(value));
}

/* Puts nested arrays of `rank` extents, and returns the end of their numbers. */
static const double *put_array(struct job *job, json_t *parent, const char *key,
                               const double *numbers, size_t rank, const size_t *extents)
{
    if (rank == 0) {
        put_number(job, parent, key, *numbers);
        return numbers + 1;
    }
    json_t *array = put(job, parent, key, json_array());
    for (size_t i = 0; i < *extents; i++) {
        numbers = put_array(job, array, NULL, numbers, rank - 1, extents + 1);
    }
    return numbers;
}

/* One of the arrays that a result holds. */
static const double *read_array(struct job *job, const siglq_result *result, siglq_array which)
{
    const size_t length = siglq_result_get_array_length(result, which);
    double *values = pool_take(&job->pool, length, sizeof *values);
    session_require(job->session,
                    siglq_result_read_array(job->session->context, result, which, values, length));
    return values;
}

/* Puts those of the figures that the result holds. */
static void put_figures(struct job *job, json_t *object, const siglq_result *result,
                        const struct key *keys, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const double value = job_figure(job, result, keys[i].figure);
        if (!isnan(value)) {
            put_number(job, object, keys[i].name, value);
        }
    }
}

static void put_moments(struct job *job, json_t *object, const char *key,
                        const siglq_result *result, siglq_array mean, siglq_array deviation)
{
    const size_t length = siglq_result_get_array_length(result, mean);
    if (length > 0) {
        json_t *moments = put(job, object, key, json_object());
        put_array(job, moments, "mean", read_array(job, result, mean), 1, &length);
        put_array(job, moments, "deviation", read_array(job, result, deviation), 1, &length);
    }
}

static void put_terms(struct job *job, json_t *object, const siglq_result *result)
{
    const size_t count = siglq_result_get_array_length(result, SIGLQ_ARRAY_TERMS);
    if (count > 0) {
        const double *means = read_array(job, result, SIGLQ_ARRAY_TERMS);
        json_t *terms = put(job, object, "terms", json_object());
        for (size_t i = 0; i < count; i++) {
            put_number(job, terms, siglq_problem_get_cost_name(job->problem, i), means[i]);
        }
    }
}

static void put_constraints(struct job *job, json_t *object, const siglq_result *result)
{
    const size_t count = siglq_result_get_array_length(result, SIGLQ_ARRAY_MULTIPLIERS);
    if (count > 0) {
        const double *values = read_array(job, result, SIGLQ_ARRAY_CONSTRAINT_VALUES);
        const double *multipliers = read_array(job, result, SIGLQ_ARRAY_MULTIPLIERS);
        json_t *constraints = put(job, object, "constraints", json_array());
        for (size_t i = 0; i < count; i++) {
            json_t *constraint = put(job, constraints, NULL, json_object());
            put_number(job, constraint, "value", values[i]);
            put_number(job, constraint, "multiplier", multipliers[i]);
        }
    }
}

static void put_result(struct job *job, json_t *object, const siglq_result *result)
{
    put_figures(job, object, result, result_keys, COUNT_OF(result_keys));
    put_terms(job, object, result);
    put_moments(job, object, "terminal", result, SIGLQ_ARRAY_TERMINAL_MEAN,
                SIGLQ_ARRAY_TERMINAL_DEVIATION);
    put_moments(job, object, "payoff", result, SIGLQ_ARRAY_PAYOFF_MEAN,
                SIGLQ_ARRAY_PAYOFF_DEVIATION);
    put_constraints(job, object, result);
}

static void put_features(struct job *job, json_t *object)
{
    const siglq_control *control = job->control;
    const size_t level = siglq_control_get_level(control);
    const size_t degree = siglq_control_get_noise_degree(control);
    const size_t memories = siglq_control_get_memories(control);
    const double season[] = {(double)siglq_control_get_season_period(control),
                             (double)siglq_control_get_season_cycles(control)};
    put_number(job, object, "control_level", (double)level);
    if (degree < level || job->options.auto_level ||
        job->options.given[FLAG_NOISE_DEGREE] != NULL) {
        put_number(job, object, "noise_degree", (double)degree);
    }
    if (memories > 0) {
        put_array(job, object, "memory", siglq_control_get_spans(control), 1, &memories);
    }
    if (siglq_control_get_lookback(control) > 0) {
        put_number(job, object, "lookback", (double)siglq_control_get_lookback(control));
    }
    if (season[0] > 0) {
        put_array(job, object, "season", season, 1, (size_t[]){COUNT_OF(season)});
    }
    if (siglq_control_get_squash(control) != NULL) {
        put(job, object, "squash", json_true());
    }
}

static void put_words(struct job *job, json_t *object, size_t columns)
{
    const size_t capacity = siglq_control_get_level(job->control) + 1;
    size_t *letters = pool_take(&job->pool, capacity, sizeof *letters);
    json_t *words = put(job, object, "words", json_array());
    for (size_t i = 0; i < columns; i++) {
        size_t length = 0;
        session_require(job->session, siglq_control_read_word(job->session->context, job->control,
                                                              i, letters, capacity, &length));
        json_t *word = put(job, words, NULL, json_array());
        for (size_t letter = 0; letter < length; letter++) {
            put_number(job, word, NULL, (double)letters[letter]);
        }
    }
}

static void put_law(struct job *job, json_t *object)
{
    const siglq_control *control = job->control;
    const size_t rows = siglq_control_get_controls(control);
    const size_t shape[] = {rows, siglq_control_get_length(control) / rows};
    const size_t gain_shape[] = {siglq_control_get_steps(control), rows,
                                 siglq_control_get_gain_columns(control)};
    if (siglq_control_get_gains(control) != NULL) {
        put_array(job, object, "gains", siglq_control_get_gains(control), 3, gain_shape);
    }
    if (siglq_control_get_noise_degree(control) < siglq_control_get_level(control) ||
        siglq_control_get_memories(control) > 0 || siglq_control_get_extras(control) > 0) {
        put_words(job, object, shape[1]);
    }
    put_array(job, object, "coefficients", siglq_control_get_coefficients(control), 2, shape);
    if (siglq_control_get_widths(control) != NULL) {
        put_array(job, object, "widths", siglq_control_get_widths(control), 2, shape);
    }
}

void report_json(struct job *job)
{
    const siglq_result *holdout = siglq_result_get_holdout(job->result);
    json_t *object = json_object();
    job->json = object;
    put_result(job, object, job->result);
    put_figures(job, object, job_optimum(job), optimum_keys, COUNT_OF(optimum_keys));
    put_figures(job, object, job->certificate, &distance_key, 1);
    put_features(job, object);
    put(job, object, "seconds", json_real(job->seconds));
    if (holdout != NULL) {
        put_result(job, put(job, object, "holdout", json_object()), holdout);
    }
    if (json_array_size(job->session->warnings) > 0) {
        put(job, object, "warnings", json_incref(job->session->warnings));
    }
    if (job->options.command == COMMAND_SOLVE) {
        put_law(job, object);
    }
    /* The caller judges standard output, once it is flushed. */
    if (json_dumpf(object, stdout, JSON_INDENT(2)) != 0 && !ferror(stdout)) {
        GIVE_UP(job->session, "cannot write the JSON: out of memory");
    }
    putchar('\n');
}
