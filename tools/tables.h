/* A backtest's paths as CSV. Paths are numbered from 0, and every cell below the header is a
 * number. */
#ifndef CLI_TABLES_H
#define CLI_TABLES_H

#include "job.h"

/* The columns path and cost. */
bool tables_write_costs(struct job *job, const char *path);

/* The columns path, t, w1..wD, x1..xN and u1..uK, which --paths can read. A state or a control that
 * has a name is headed by it. */
bool tables_write_trajectories(struct job *job, const char *path);

#endif
