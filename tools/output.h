/* What a job puts out. Files are checked before the work, and written whole or not at all. */
#ifndef CLI_OUTPUT_H
#define CLI_OUTPUT_H

#include "job.h"

/* Refuses an output that cannot be written, or would replace an input or another output. */
void output_check(struct session *session, const struct options *options);

/* If the flag was given, replaces its file by the text that the task `print` writes to the job's
 * `out`. A failure is only reported. */
void output_print(struct job *job, enum flag flag, void (*print)(void *job));

/* The same for --out. */
void output_save_control(const struct job *job);

/* ---- report.c, to standard output ---- */

/* The library's report, for people. */
void report_text(const struct job *job);

/* One JSON object, with numbers in 17 digits. */
void report_json(struct job *job);

/* ---- tables.c: CSV with paths numbered from 0, and only numbers below the header ---- */

/* The columns path and cost. */
void tables_print_costs(void *data);

/* The columns path, t, w1..wD, x1..xN and u1..uK, which --paths can read. A state or a control that
 * has a name is headed by it. */
void tables_print_trajectories(void *data);

/* ---- plot.c ---- */

/* Draws a finished job as an SVG file. It sorts the job's path costs. */
void plot_print(void *data);

#endif
