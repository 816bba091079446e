/* Makes the driver that the flags ask for, and puts it into words. */
#include "job.h"

#include <inttypes.h>
#include <string.h>

#include "csv/paths.h"
#include "unicode.h"

/* The transform of a column without --transform: the problem's, or that of the control that was
 * loaded. For a control of format 1, paths are noise already, as they were in release 1.0.0. */
static siglq_transform usual_transform(const struct job *job, size_t noise)
{
    if (siglq_problem_has_transform(job->problem, noise)) {
        return siglq_problem_get_transform(job->problem, noise);
    }
    const siglq_control *control = job->loaded;
    if (control == NULL || noise >= siglq_control_get_noises(control) ||
        (job->options.given[FLAG_PATHS] != NULL && siglq_control_get_format(control) == 1)) {
        return SIGLQ_TRANSFORM_DIFFERENCE;
    }
    return siglq_control_get_transforms(control)[noise];
}

static bool choose_transforms(struct job *job, size_t columns)
{
    const struct options *options = &job->options;
    const siglq_problem *problem = job->problem;
    const size_t noises = siglq_problem_get_noises(problem);
    const size_t given = options->transform_count;
    if (given > 1 && given != noises) {
        return REFUSE(job->session,
                      "--transform has %zu words, but the problem has %zu noise%s; give one for "
                      "all, or one each",
                      given, noises, plural(noises));
    }
    siglq_transform *transforms = pool_take(&job->pool, columns, sizeof *transforms);
    for (size_t column = 0; transforms != NULL && column < columns; column++) {
        const bool is_given = given > 0 && column < noises;
        transforms[column] =
            is_given ? options->transforms[given > 1 ? column : 0] : usual_transform(job, column);
        const siglq_transform stated = siglq_problem_get_transform(problem, column);
        if (siglq_problem_has_transform(problem, column) && transforms[column] != stated) {
            return REFUSE(job->session,
                          "the problem gives \"%.60s\" the transform %s, but --transform gives it "
                          "%s; leave the flag out",
                          siglq_problem_get_column_name(problem, column), transform_name(stated),
                          transform_name(transforms[column]));
        }
    }
    job->observation.transforms = transforms;
    return transforms != NULL;
}

static size_t season_rows(const siglq_control *control)
{
    return siglq_control_get_season_period(control) * siglq_control_get_season_cycles(control);
}

/* Without --lookback, as much as either of the loaded controls needs. */
static size_t choose_lookback(const struct job *job)
{
    if (job->options.given[FLAG_LOOKBACK] != NULL) {
        return job->options.lookback;
    }
    return larger(siglq_control_get_lookback(job->loaded),
                  siglq_control_get_lookback(job->baseline));
}

/* The look-back, or the rows of any longer season. */
static size_t choose_history(const struct job *job)
{
    return larger(larger(choose_lookback(job), job->options.period * job->options.cycles),
                  larger(season_rows(job->loaded), season_rows(job->baseline)));
}

/* Lists the problem's names and the control's labels, where each column has one. */
static bool list_names(struct job *job, size_t columns)
{
    const char **names = pool_take(&job->pool, columns, sizeof *names);
    const char **labels = pool_take(&job->pool, columns, sizeof *labels);
    bool named = labels != NULL;
    bool labelled = named && siglq_control_get_label(job->loaded, columns) == NULL;
    for (size_t column = 0; labels != NULL && column < columns; column++) {
        names[column] = siglq_problem_get_column_name(job->problem, column);
        labels[column] = siglq_control_get_label(job->loaded, column);
        named &= names[column] != NULL;
        labelled &= labels[column] != NULL;
    }
    job->observation.names = named ? names : NULL;
    job->observation.fitted_labels = labelled ? labels : NULL;
    return labels != NULL;
}

static bool choose_observation(struct job *job)
{
    const size_t columns =
        siglq_problem_get_noises(job->problem) + siglq_problem_get_inputs(job->problem);
    struct observation *observation = &job->observation;
    *observation = (struct observation){.noises = columns, .lookback = choose_history(job)};
    if (!choose_transforms(job, columns) || !list_names(job, columns)) {
        return false;
    }
    if (job->options.transform_count == 0 && job->loaded != NULL &&
        observation->transforms[0] == SIGLQ_TRANSFORM_DIFFERENCE &&
        !siglq_problem_has_transform(job->problem, 0)) {
        observation->skipped = *siglq_control_get_transforms(job->loaded);
    }
    return true;
}

/* Other labels may be those of other instruments. But a label in another place is a slip. */
static void check_labels(const struct job *job)
{
    const struct observation *observation = &job->observation;
    const char *const *fitted = observation->fitted_labels;
    const char *const *labels = observation->labels;
    for (size_t column = 0; fitted != NULL && labels != NULL && column < observation->noises;
         column++) {
        for (size_t other = 0; other < observation->noises; other++) {
            if (unicode_same_name(labels[column], fitted[other]) &&
                !unicode_same_name(labels[column], fitted[column])) {
                session_warn(
                    job->session, "other_columns",
                    "--columns has \"%.60s\" in place %zu, but the control was fitted with "
                    "it in place %zu; without the flag, columns are found by their labels",
                    labels[column], column + 1, other + 1);
                return;
            }
        }
    }
}

static void read_series(struct job *job, double horizon)
{
    const struct series *series = &job->options.series;
    const struct schedule *schedule = &series->schedule;
    if (siglq_problem_has_carry(job->problem) && schedule->stride != schedule->window) {
        session_say(job->session, OUTCOME_BAD_INPUT,
                    "the problem carries a state from each window to the next, so --stride must be "
                    "the window, %zu, not %zu",
                    schedule->window, schedule->stride);
        return;
    }
    job->driver = series_read(job->session, series, &job->observation, horizon, &job->pool,
                              &job->observation.labels);
    if (job->driver != NULL) {
        check_labels(job);
    }
}

bool driver_load(struct job *job)
{
    struct session *session = job->session;
    const struct options *options = &job->options;
    const size_t noises = siglq_problem_get_noises(job->problem);
    const double horizon = siglq_problem_get_horizon(job->problem);
    if (!choose_observation(job)) {
        return false;
    }
    if (options->given[FLAG_PATHS] != NULL) {
        job->driver = paths_read(session, options->given[FLAG_PATHS], &job->observation, horizon);
    } else if (options->given[FLAG_SERIES] != NULL) {
        read_series(job, horizon);
    } else if (job->observation.noises > noises) {
        return REFUSE(session, "the problem has inputs, which only --series or --paths can supply");
    } else if (options->given[FLAG_HURST] != NULL) {
        session_check(session, NULL,
                      siglq_driver_create_fractional(
                          session->context, noises, horizon, options->hurst, options->steps,
                          options->samples, options->seed, &job->driver));
    } else {
        session_check(
            session, NULL,
            siglq_driver_create_brownian(session->context, noises, horizon, &job->driver));
    }
    return job->driver != NULL;
}

static void describe_paths(const struct job *job, char description[DESCRIPTION_SIZE])
{
    const char *const *given = job->options.given;
    const size_t paths = siglq_driver_get_paths(job->driver);
    char observed[OBSERVATION_TEXT_SIZE];
    observation_describe(&job->observation, choose_lookback(job), observed);
    const bool as_noise = strcmp(observed, transform_name(SIGLQ_TRANSFORM_DIFFERENCE)) == 0;
    snprintf(description, DESCRIPTION_SIZE, "%zu path%s from %.700s%s%s%s", paths, plural(paths),
             given[FLAG_PATHS], as_noise ? "" : " (", as_noise ? "" : observed,
             as_noise ? "" : ")");
}

static void describe_series(const struct job *job, char description[DESCRIPTION_SIZE])
{
    const struct series *series = &job->options.series;
    const size_t window = series->schedule.window;
    const size_t paths = siglq_driver_get_paths(job->driver);
    char spacing[32];
    char observed[OBSERVATION_TEXT_SIZE];
    if (series->schedule.daily) {
        snprintf(spacing, sizeof spacing, "daily from %.8s", job->options.given[FLAG_START]);
    } else {
        snprintf(spacing, sizeof spacing, "stride %zu", series->schedule.stride);
    }
    observation_describe(&job->observation, choose_lookback(job), observed);
    char columns[201] = "";
    for (size_t i = 0; series->columns == NULL && i < job->observation.noises; i++) {
        const size_t used = strlen(columns);
        snprintf(columns + used, sizeof columns - used, "%s%s", i > 0 ? "," : "",
                 job->observation.labels[i]);
    }
    snprintf(description, DESCRIPTION_SIZE,
             "%zu window%s of %zu step%s (%s, %s) of %.200s in %.500s", paths, plural(paths),
             window, plural(window), spacing, observed,
             series->columns != NULL ? series->columns : columns, series->path);
}

void driver_describe(const struct job *job, char description[DESCRIPTION_SIZE])
{
    const struct options *options = &job->options;
    const size_t paths = siglq_driver_get_paths(job->driver);
    if (options->given[FLAG_HURST] != NULL) {
        snprintf(description, DESCRIPTION_SIZE,
                 "%zu fractional path%s of %zu step%s, Hurst index %g, seed %" PRIu64, paths,
                 plural(paths), options->steps, plural(options->steps), options->hurst,
                 options->seed);
    } else if (options->given[FLAG_PATHS] != NULL) {
        describe_paths(job, description);
    } else if (options->given[FLAG_SERIES] != NULL) {
        describe_series(job, description);
    } else {
        snprintf(description, DESCRIPTION_SIZE, "Brownian motion, in closed form");
    }
    unicode_make_printable(description);
}
