/* The work that the command line asks for, and what it found. */
#ifndef CLI_JOB_H
#define CLI_JOB_H

#include <siglq/control.h>

#include "options.h"

/* The cost of each path of a backtest or a holdout, where they are to be plotted or written. */
struct costs {
    size_t paths; /* 0 if there are none. */
    double *control;
    double *baseline; /* NULL without one. */
};

struct job {
    struct session *session;
    char **arguments;
    struct options options;
    struct pool pool;

    siglq_problem *problem;
    struct observation observation; /* For --paths and --series. */
    siglq_driver *driver;
    char *noise; /* Where it comes from, in one printable line. */
    siglq_solver *solver;
    siglq_control *loaded;
    siglq_control *labelled;
    siglq_control *baseline;
    siglq_result *result;
    siglq_result *certificate;    /* NULL without --distance or --certify. */
    const siglq_control *control; /* The one found, or the one loaded. */
    double seconds;
    struct costs costs;

    FILE *out;              /* The output file that is being printed. */
    siglq_driver *brownian; /* The paths that a plot shows for noise in closed form. */
    struct json_t *json;    /* The object of --json. */
};

/* Once the problem is read, reads the other inputs, and solves or backtests. Then there is a
 * result, even if a tolerance was not met. */
void job_run(struct job *job);

void job_free(struct job *job);

/* Reads a figure of one of the job's results: NaN if that result does not hold it. */
double job_figure(const struct job *job, const siglq_result *result, siglq_figure figure);

/* The result that holds the optimal cost and the gap, if any does. */
const siglq_result *job_optimum(const struct job *job);

/* ---- solver.c ---- */

/* Sets the job's solver. */
void solver_create(struct job *job);

/* ---- driver.c ---- */

/* Sets the job's driver, observation and noise, once its problem and any saved controls are read.
 */
void driver_load(struct job *job);

/* ---- certificate.c, which does nothing without --distance or --certify ---- */

/* Refuses a certificate that cannot be had, before any time is spent on a fit. */
void certificate_check(struct job *job);

/* Sets the job's certificate, for its control; or says why not, and returns false. */
bool certificate_add(struct job *job);

#endif
