/* The library's solver for a command line. */
#ifndef CLI_SOLVER_H
#define CLI_SOLVER_H

#include <siglq/control.h>

#include "options.h"

/* The caller frees the solver, even if this fails. */
siglq_status solver_create(siglq_context *context, const struct options *options,
                           siglq_solver **solver);

#endif
