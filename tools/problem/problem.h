/* The reader of problem files. */
#ifndef CLI_PROBLEM_PROBLEM_H
#define CLI_PROBLEM_PROBLEM_H

#include <siglq/lq.h>

#include "session.h"

/* Reads and checks the problem file `path`. The caller frees the result. */
siglq_problem *problem_read(struct session *session, const char *path);

#endif
