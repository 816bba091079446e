/* The siglq command: solve a control problem, backtest a saved control, or show a problem. */
#include <errno.h>
#include <jansson.h>
#include <string.h>

#include "output.h"
#include "progress.h"
#include "signals.h"
#include "threads.h"

static void create_context(struct session *session, size_t threads)
{
    session->warnings = json_array();
    if (session->warnings == NULL || siglq_context_create(&session->context) != SIGLQ_OK) {
        GIVE_UP(session, "out of memory");
    }
    session_require(session, siglq_context_set_threads(session->context, threads));
    if (progress_start()) {
        session_require(session, siglq_context_set_progress(session->context, progress_show, NULL));
    }
}

static void show(struct job *job)
{
    siglq_context *context = job->session->context;
    size_t size = 0;
    session_require(job->session, siglq_problem_print(context, job->problem, NULL, 0, &size));
    char *text = pool_take(&job->pool, size, 1);
    session_require(job->session, siglq_problem_print(context, job->problem, text, size, &size));
    fputs(text, stdout);
}

/* Each output is tried even if another fails: the work behind them may have been long. */
static void deliver(struct job *job)
{
    output_save_control(job);
    output_print(job, FLAG_COSTS, tables_print_costs); /* Before the plot, which sorts them. */
    output_print(job, FLAG_TRAJECTORIES, tables_print_trajectories);
    output_print(job, FLAG_PLOT, plot_print);
    progress_clear();
    if (job->options.given[FLAG_JSON] != NULL) {
        report_json(job);
    } else {
        report_text(job);
    }
}

static void run(void *data)
{
    struct job *job = data;
    struct options *options = &job->options;
    options_parse(job->session, job->arguments, options);
    if (options->given[FLAG_HELP] != NULL) {
        help_print(options->command);
        return;
    }
    if (options->given[FLAG_VERSION] != NULL) {
        printf("siglq %s\n", siglq_version_get_string());
        return;
    }
    output_check(job->session, options);
    create_context(job->session, options->threads);
    job->problem = problem_load(job->session, options->problem, options->constants.texts,
                                options->constants.count);
    if (job->problem != NULL && options->command == COMMAND_SHOW) {
        show(job);
    } else if (job->problem != NULL) {
        job_run(job);
        deliver(job);
    }
}

int main(int count, char **arguments)
{
    threads_start();
    signals_start();
    struct session session = {.messages = stderr};
    struct job job = {
        .session = &session, .arguments = arguments + (count > 0), .pool = {.session = &session}};
    session_try(&session, run, &job);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        session_say(&session, OUTCOME_FAILED, "cannot write to standard output: %s",
                    strerror(errno));
    }
    job_free(&job);
    json_decref(session.warnings);
    siglq_context_free(session.context);
    return (int)session.outcome;
}
