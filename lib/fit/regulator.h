/* The plain regulator: the gain alone, for Brownian noise. */
#ifndef SLQ_FIT_REGULATOR_H
#define SLQ_FIT_REGULATOR_H

#include "evaluate/result.h"
#include "fit/options.h"

/* Fills an empty result, which `arena` owns. */
siglq_status slq_regulate(siglq_context *context, slq_arena *arena, const siglq_solver *solver,
                          const slq_request *request, siglq_result *result);

#endif
