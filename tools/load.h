/* The reader of problem files. */
#ifndef CLI_LOAD_H
#define CLI_LOAD_H

#include <siglq/lq.h>

#include "session.h"

enum {
    MAX_DIMENSION = 1024 /* The most states, controls or noises. */
};

/* Reads and checks the problem file `path`, in words or JSON. Each of `count` settings, of the form
 * NAME=VALUE, overrides a constant. The caller frees the result, which is NULL after a message. */
siglq_problem *problem_load(struct session *session, const char *path, const char *const *settings,
                            size_t count);

#endif
