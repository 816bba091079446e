/* The picture of --plot. */
#ifndef CLI_PLOT_PLOT_H
#define CLI_PLOT_PLOT_H

#include "job.h"

/* Draws a finished job as an SVG file. It sorts the job's path costs. */
bool plot_write(struct job *job, const char *path);

#endif
