/* Makes the driver that the flags ask for, and puts it into words. */
#include "driver.h"

#include <inttypes.h>
#include <string.h>

#include "csv/paths.h"
#include "unicode.h"

/* The transform of a noise without --transform: that of the control that was loaded, if any. For a
 * control of format 1, paths are noise already, as they were in release 1.0.0. */
static siglq_transform usual_transform(const struct job *job, size_t noise)
{
    const siglq_control *control = job->loaded;
    if (control == NULL || noise >= siglq_control_get_noises(control) ||
        (job->options.given[FLAG_PATHS] != NULL && siglq_control_get_format(control) == 1)) {
        return SIGLQ_TRANSFORM_DIFFERENCE;
    }
    return siglq_control_get_transforms(control)[noise];
}

/* Without --lookback, as much as either of the loaded controls needs. */
static size_t choose_lookback(const struct job *job)
{
    const size_t own = siglq_control_get_lookback(job->loaded);
    const size_t other = siglq_control_get_lookback(job->baseline);
    if (job->options.given[FLAG_LOOKBACK] != NULL) {
        return job->options.lookback;
    }
    return own > other ? own : other;
}

static bool choose_observation(struct job *job, size_t noises)
{
    const struct options *options = &job->options;
    const size_t given = options->transform_count;
    if (given > 1 && given != noises) {
        return REFUSE(job->session,
                      "--transform has %zu words, but the problem has %zu noise%s; give one for "
                      "all, or one each",
                      given, noises, plural(noises));
    }
    siglq_transform *transforms = pool_take(&job->pool, noises, sizeof *transforms);
    if (transforms == NULL) {
        return false;
    }
    for (size_t noise = 0; noise < noises; noise++) {
        transforms[noise] =
            given > 0 ? options->transforms[given > 1 ? noise : 0] : usual_transform(job, noise);
    }
    job->observation = (struct observation){
        .noises = noises, .transforms = transforms, .lookback = choose_lookback(job)};
    if (given == 0 && job->loaded != NULL &&
        transforms[0] != *siglq_control_get_transforms(job->loaded)) {
        job->observation.skipped = *siglq_control_get_transforms(job->loaded);
    }
    return true;
}

bool driver_load(struct job *job)
{
    struct session *session = job->session;
    const struct options *options = &job->options;
    const size_t noises = siglq_problem_get_noises(job->problem);
    const double horizon = siglq_problem_get_horizon(job->problem);
    if (!choose_observation(job, noises)) {
        return false;
    }
    if (options->given[FLAG_PATHS] != NULL) {
        job->driver = paths_read(session, options->given[FLAG_PATHS], &job->observation, horizon);
    } else if (options->given[FLAG_SERIES] != NULL) {
        job->driver = series_read(session, &options->series, &job->observation, horizon, &job->pool,
                                  &job->observation.labels);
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
    observation_describe(&job->observation, observed);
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
    observation_describe(&job->observation, observed);
    snprintf(description, DESCRIPTION_SIZE,
             "%zu window%s of %zu step%s (%s, %s) of %.200s in %.500s", paths, plural(paths),
             window, plural(window), spacing, observed, series->columns, series->path);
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
