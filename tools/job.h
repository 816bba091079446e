/* The work that the command line asks for, and what it found. */
#ifndef CLI_JOB_H
#define CLI_JOB_H

#include <siglq/control.h>

#include "options.h"
#include "pool.h"

/* The cost of each path of a backtest or a holdout, where they are to be plotted or written. */
struct costs {
    size_t paths; /* 0 if there are none. */
    double *control;
    double *baseline; /* NULL without one. */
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
    siglq_control *labelled;
    siglq_control *baseline;
    siglq_result *result;
    siglq_result *certificate;    /* NULL without --distance or --certify. */
    const siglq_control *control; /* The one found, or the one loaded. */

    double seconds;
    struct costs costs;
};

bool job_read_problem(struct job *job);

/* Then reads the other inputs, and solves or backtests. True if there is a result, which there also
 * is when a tolerance was not met. */
bool job_run(struct job *job);

void job_free(struct job *job);

/* Reads a figure of one of the job's results: NaN if that result does not hold it. */
double job_figure(const struct job *job, const siglq_result *result, siglq_figure figure);

/* The result that holds the optimal cost and the gap, if any does. */
const siglq_result *job_optimum(const struct job *job);

/* Whether the result has a warning of this kind. */
bool job_warns(const struct job *job, siglq_warning kind);

/* ---- solver.c ---- */

/* The caller frees the solver, even if this fails. */
siglq_status solver_create(siglq_context *context, const struct options *options,
                           siglq_solver **solver);

/* ---- driver.c ---- */

enum {
    DESCRIPTION_SIZE = 1024
};

/* Sets the job's driver and observation, once its problem and any saved controls are read. */
bool driver_load(struct job *job);

/* Says in one printable line where the noise comes from. */
void driver_describe(const struct job *job, char description[DESCRIPTION_SIZE]);

/* ---- certificate.c, which does nothing without --distance or --certify ---- */

/* Refuses a certificate that cannot be had, before any time is spent on a fit. */
bool certificate_check(struct job *job);

/* Sets the job's certificate, for its control. */
bool certificate_add(struct job *job);

#endif
