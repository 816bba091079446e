/* What the command prints on standard output. */
#ifndef CLI_REPORT_H
#define CLI_REPORT_H

#include "job.h"

/* The library's report, for people. */
void report_text(const struct job *job);

/* One JSON object, with numbers in 17 digits. */
void report_json(struct job *job);

#endif
