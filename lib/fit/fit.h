/* A solve at one control level, with its evidence. */
#ifndef SLQ_FIT_FIT_H
#define SLQ_FIT_FIT_H

#include "engine/quadratic.h"
#include "evaluate/result.h"
#include "fit/options.h"

/* The most memory that slq_fit() needs at once. `options` is a siglq_solver. */
double slq_fit_need(const slq_request *request, const void *options);

/* Both add to `result`, whose arrays `arena` will own. */
siglq_status slq_fit(siglq_context *context, slq_arena *arena, const siglq_solver *solver,
                     slq_request request, siglq_result *result);
siglq_status slq_fit_quadratic(siglq_context *context, slq_arena *arena, const siglq_solver *solver,
                               const siglq_problem *problem, const siglq_quadratic *quadratic,
                               siglq_result *result);

#endif
