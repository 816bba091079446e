/* The siglq command: solve a control problem, backtest a saved control, or show a problem. */
#include <errno.h>
#include <jansson.h>
#include <string.h>

#include "options.h"
#include "output.h"
#include "progress.h"
#include "signals.h"
#include "threads.h"

static bool create_context(struct session *session, size_t threads)
{
    session->warnings = json_array();
    if (session->warnings == NULL || siglq_context_create(&session->context) != SIGLQ_OK) {
        return GIVE_UP(session, "out of memory");
    }
    return session_check(session, NULL, siglq_context_set_threads(session->context, threads)) &&
           (!progress_start() ||
            session_check(session, NULL,
                          siglq_context_set_progress(session->context, progress_show, NULL)));
}

/* Each output is tried even if another fails: the work behind them may have been long. */
static void deliver(struct job *job)
{
    const char *const *given = job->options.given;
    if (given[FLAG_OUT] != NULL) {
        output_save_control(job->session, given[FLAG_OUT], job->control);
    }
    if (given[FLAG_COSTS] != NULL) { /* Before the plot, which sorts them. */
        tables_write_costs(job, given[FLAG_COSTS]);
    }
    if (given[FLAG_TRAJECTORIES] != NULL) {
        tables_write_trajectories(job, given[FLAG_TRAJECTORIES]);
    }
    if (given[FLAG_PLOT] != NULL) {
        plot_write(job, given[FLAG_PLOT]);
    }
    progress_clear();
    if (given[FLAG_JSON] != NULL) {
        report_json(job);
    } else {
        report_text(job);
    }
}

static void run(struct job *job)
{
    const struct options *options = &job->options;
    if (options->given[FLAG_HELP] != NULL) {
        help_print(options->command);
    } else if (options->given[FLAG_VERSION] != NULL) {
        printf("siglq %s\n", siglq_version_get_string());
    } else if (output_check(job->session, options) &&
               create_context(job->session, options->threads) && job_read_problem(job)) {
        if (options->command == COMMAND_SHOW) {
            problem_show(job->session, job->problem, stdout);
        } else if (job_run(job)) {
            deliver(job);
        }
    }
    if (fflush(stdout) != 0 || ferror(stdout)) {
        session_say(job->session, OUTCOME_FAILED, "cannot write to standard output: %s",
                    strerror(errno));
    }
}

int main(int count, char **arguments)
{
    threads_start();
    signals_start();
    struct session session = {.messages = stderr};
    struct job job = {.session = &session, .pool = {.session = &session}};
    if (options_parse(&session, count, arguments, &job.options)) {
        run(&job);
    }
    job_free(&job);
    json_decref(session.warnings);
    siglq_context_free(session.context);
    return (int)session.outcome;
}
