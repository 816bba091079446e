/* What a job puts out. Files are checked before the work, and written whole or not at all. */
#ifndef CLI_OUTPUT_H
#define CLI_OUTPUT_H

#include "job.h"

/* Refuses an output that cannot be written, or would replace an input or another output. */
bool output_check(struct session *session, const struct options *options);

/* Replaces the file `path` by the text that `print` writes to a stream, if it returns true. */
bool output_print(struct session *session, const char *path, bool (*print)(FILE *, void *),
                  void *data);

bool output_save_control(struct session *session, const char *path, const siglq_control *control);

/* ---- report.c, to standard output ---- */

/* The library's report, for people. */
void report_text(const struct job *job);

/* One JSON object, with numbers in 17 digits. */
void report_json(struct job *job);

/* ---- tables.c: CSV with paths numbered from 0, and only numbers below the header ---- */

/* The columns path and cost. */
bool tables_write_costs(struct job *job, const char *path);

/* The columns path, t, w1..wD, x1..xN and u1..uK, which --paths can read. A state or a control that
 * has a name is headed by it. */
bool tables_write_trajectories(struct job *job, const char *path);

/* ---- plot.c ---- */

/* Draws a finished job as an SVG file. It sorts the job's path costs. */
bool plot_write(struct job *job, const char *path);

#endif
