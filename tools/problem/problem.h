/* The reader of problem files. */
#ifndef CLI_PROBLEM_PROBLEM_H
#define CLI_PROBLEM_PROBLEM_H

#include <siglq/lq.h>

#include "session.h"

enum {
    MAX_DIMENSION = 1024 /* The most states, controls or noises. */
};

/* Reads and checks the problem file `path`. The caller frees the result. */
siglq_problem *problem_read(struct session *session, const char *path);

#endif
