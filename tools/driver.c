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

static const siglq_transform *choose_transforms(struct job *job, size_t columns)
{
    const struct options *options = &job->options;
    const siglq_problem *problem = job->problem;
    const size_t noises = siglq_problem_get_noises(problem);
    const size_t given = options->transform_count;
    if (given > 1 && given != noises) {
        REFUSE(job->session,
               "--transform has %zu words, but the problem has %zu noise%s; give one for "
               "all, or one each",
               given, noises, plural(noises));
    }
    siglq_transform *transforms = pool_take(&job->pool, columns, sizeof *transforms);
    for (size_t column = 0; column < columns; column++) {
        const bool is_given = given > 0 && column < noises;
        transforms[column] =
            is_given ? options->transforms[given > 1 ? column : 0] : usual_transform(job, column);
        const siglq_transform stated = siglq_problem_get_transform(problem, column);
        if (siglq_problem_has_transform(problem, column) && transforms[column] != stated) {
            REFUSE(job->session,
                   "the problem gives \"%.60s\" the transform %s, but --transform gives it "
                   "%s; leave the flag out",
                   siglq_problem_get_column_name(problem, column), transform_name(stated),
                   transform_name(transforms[column]));
        }
    }
    return transforms;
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
static void list_names(struct job *job, size_t columns)
{
    const char **names = pool_take(&job->pool, columns, sizeof *names);
    const char **labels = pool_take(&job->pool, columns, sizeof *labels);
    bool named = true;
    bool labelled = siglq_control_get_label(job->loaded, columns) == NULL;
    for (size_t column = 0; column < columns; column++) {
        names[column] = siglq_problem_get_column_name(job->problem, column);
        labels[column] = siglq_control_get_label(job->loaded, column);
        named &= names[column] != NULL;
        labelled &= labels[column] != NULL;
    }
    job->observation.names = named ? names : NULL;
    job->observation.fitted_labels = labelled ? labels : NULL;
}

static void choose_observation(struct job *job)
{
    const size_t columns =
        siglq_problem_get_noises(job->problem) + siglq_problem_get_inputs(job->problem);
    struct observation *observation = &job->observation;
    *observation = (struct observation){columns, choose_transforms(job, columns),
                                        .lookback = choose_history(job)};
    list_names(job, columns);
    if (job->options.transform_count == 0 && job->loaded != NULL &&
        observation->transforms[0] == SIGLQ_TRANSFORM_DIFFERENCE &&
        !siglq_problem_has_transform(job->problem, 0)) {
        observation->skipped = *siglq_control_get_transforms(job->loaded);
    }
}

/* Other labels may be those of other instruments. But a label in another place is a slip. */
static void check_labels(const struct job *job)
{
    const struct observation *observation = &job->observation;
    const char *const *fitted = observation->fitted_labels;
    const char *const *labels = observation->labels;
    for (size_t column = 0; fitted != NULL && labels != NULL && column < observation->columns;
         column++) {
        for (size_t other = 0; other < observation->columns; other++) {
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

/* This and the next two make the driver, and return its description. */
static char *load_series(struct job *job, double horizon)
{
    struct pool *pool = &job->pool;
    struct observation *observation = &job->observation;
    const struct series *series = &job->options.series;
    const struct schedule *schedule = &series->schedule;
    if (siglq_problem_has_carry(job->problem) && schedule->stride != schedule->window) {
        REFUSE(job->session,
               "the problem carries a state from each window to the next, so --stride must be "
               "the window, %zu, not %zu",
               schedule->window, schedule->stride);
    }
    job->driver =
        series_read(job->session, series, observation, horizon, pool, &observation->labels);
    if (job->driver == NULL) {
        session_leave(job->session);
    }
    check_labels(job);
    const size_t paths = siglq_driver_get_paths(job->driver);
    const char *spacing = schedule->daily
                              ? pool_text(pool, "daily from %.8s", job->options.given[FLAG_START])
                              : pool_text(pool, "stride %zu", schedule->stride);
    const char *columns = series->columns != NULL ? series->columns : observation->labels[0];
    for (size_t i = 1; series->columns == NULL && i < observation->columns; i++) {
        columns = pool_text(pool, "%.200s,%s", columns, observation->labels[i]);
    }
    return pool_text(pool, "%zu window%s of %zu step%s (%s, %s) of %.200s in %.500s", paths,
                     plural(paths), schedule->window, plural(schedule->window), spacing,
                     observation_describe(pool, observation, choose_lookback(job)), columns,
                     series->path);
}

static char *load_paths(struct job *job, double horizon)
{
    const char *file = job->options.given[FLAG_PATHS];
    job->driver = paths_read(job->session, file, &job->observation, horizon);
    if (job->driver == NULL) {
        session_leave(job->session);
    }
    const size_t paths = siglq_driver_get_paths(job->driver);
    const char *observed =
        observation_describe(&job->pool, &job->observation, choose_lookback(job));
    const bool as_noise = strcmp(observed, transform_name(SIGLQ_TRANSFORM_DIFFERENCE)) == 0;
    char *text = pool_text(&job->pool, "%zu path%s from %.700s", paths, plural(paths), file);
    return as_noise ? text : pool_text(&job->pool, "%s (%s)", text, observed);
}

static char *load_simulated(struct job *job, double horizon)
{
    struct session *session = job->session;
    const struct options *options = &job->options;
    const size_t noises = siglq_problem_get_noises(job->problem);
    if (job->observation.columns > noises) {
        REFUSE(session, "the problem has inputs, which only --series or --paths can supply");
    }
    if (options->given[FLAG_HURST] == NULL) {
        session_require(
            session, siglq_driver_create_brownian(session->context, noises, horizon, &job->driver));
        return pool_text(&job->pool, "Brownian motion, in closed form");
    }
    session_require(session, siglq_driver_create_fractional(
                                 session->context, noises, horizon, options->hurst, options->steps,
                                 options->samples, options->seed, &job->driver));
    return pool_text(&job->pool,
                     "%zu fractional path%s of %zu step%s, Hurst index %g, seed %" PRIu64,
                     options->samples, plural(options->samples), options->steps,
                     plural(options->steps), options->hurst, options->seed);
}

void driver_load(struct job *job)
{
    const double horizon = siglq_problem_get_horizon(job->problem);
    choose_observation(job);
    if (job->options.given[FLAG_SERIES] != NULL) {
        job->noise = load_series(job, horizon);
    } else if (job->options.given[FLAG_PATHS] != NULL) {
        job->noise = load_paths(job, horizon);
    } else {
        job->noise = load_simulated(job, horizon);
    }
    unicode_make_printable(job->noise);
}
