/* A solve at one control level, with its evidence. */
#ifndef SLQ_FIT_FIT_H
#define SLQ_FIT_FIT_H

#include "engine/quadratic.h"
#include "evaluate/result.h"
#include "fit/candidates.h"

/* The most memory that slq_fit() needs at once. `options` is a siglq_solver. */
double slq_fit_need(const slq_request *request, const void *options);

/* Both add to `result`, whose arrays `arena` will own. */
siglq_status slq_fit(siglq_context *context, slq_arena *arena, const siglq_solver *solver,
                     slq_request request, siglq_result *result);
siglq_status slq_fit_quadratic(siglq_context *context, slq_arena *arena, const siglq_solver *solver,
                               const siglq_problem *problem, const siglq_quadratic *quadratic,
                               siglq_result *result);

/* The same for the plain regulator: the gain alone, for Brownian noise. */
siglq_status slq_regulate(siglq_context *context, slq_arena *arena, const siglq_solver *solver,
                          const slq_request *request, siglq_result *result);

/* The two ways of slq_fit(), for a prepared request on the paths that are not held out, and what
 * each needs. Cross-validation chooses among `candidates`, unless that is NULL. If the solver has a
 * holdout, the result gets a baseline. */
siglq_status slq_fit_exactly(siglq_context *context, slq_arena *arena, const siglq_solver *solver,
                             const slq_request *request, const slq_candidates *candidates,
                             siglq_result *result);
siglq_status slq_fit_by_search(siglq_context *context, slq_arena *arena, const siglq_solver *solver,
                               const slq_request *request, const slq_candidates *candidates,
                               siglq_result *result);
double slq_exact_bytes(const slq_request *request, const siglq_solver *solver);
double slq_search_bytes(const slq_request *request);

/* What a backtest of the request's control needs. */
double slq_fit_backtest_bytes(const slq_request *request);

#endif
