/* The work that the command line asks for, and what it found. */
#ifndef CLI_JOB_H
#define CLI_JOB_H

#include <siglq/control.h>

#include "options.h"
#include "pool.h"

enum {
    DESCRIPTION_SIZE = 1024
};

struct job {
    struct session *session;
    struct options options;
    struct pool pool;

    siglq_problem *problem;
    struct observation observation; /* For --paths and --series. */
    siglq_driver *driver;
    siglq_solver *solver;
    siglq_control *loaded;
    siglq_control *baseline;
    siglq_result *result;
    siglq_result *certificate;    /* NULL without --distance. */
    const siglq_control *control; /* The one found, or the one loaded. */

    double seconds;
    double *constraint_values; /* These two are NULL unless a solve had constraints. */
    double *multipliers;
    double *path_costs; /* NULL unless a backtest's costs are to be plotted or written. */
};

/* Reads the inputs and solves or backtests. True if there is a result, which there also is when a
 * tolerance was not met. */
bool job_run(struct job *job);

void job_free(struct job *job);

/* Reads a figure of one of the job's results: NaN if that result does not hold it. */
double job_figure(const struct job *job, const siglq_result *result, siglq_figure figure);

/* Whether the result has a warning of this kind. */
bool job_warns(const struct job *job, siglq_warning kind);

/* Says in one printable line where the noise comes from. */
void job_describe_driver(const struct job *job, char description[DESCRIPTION_SIZE]);

#endif
