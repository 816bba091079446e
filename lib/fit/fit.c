/* One solve: set the holdout aside, fit exactly or by descent, and try the holdout. */
#include "fit/fit.h"

#include <float.h>

#include "core/check.h"
#include "driver/source.h"
#include "evaluate/backtest.h"
#include "fit/warnings.h"

double slq_fit_backtest_bytes(const slq_request *request)
{
    if (!slq_driver_is_sampled(request->driver)) {
        return 0;
    }
    return slq_backtest_bytes(request->problem, request->driver,
                              slq_features_estimate(&request->control.features), false);
}

double slq_fit_need(const slq_request *request, const void *options)
{
    const double fit = slq_problem_is_quadratic(request->problem)
                           ? slq_exact_bytes(request, options)
                           : slq_search_bytes(request);
    return fit + 2 * sizeof(siglq_result) + 4 * sizeof(double) * slq_unknowns_estimate(request);
}

/* The last `fraction` of the paths, and those before that share no data with them. */
static siglq_status split(siglq_context *context, const siglq_driver *driver, double fraction,
                          siglq_driver *training, siglq_driver *holdout)
{
    /* Rounded up, though not for the rounding of the product: 0.07 of 100 paths is 7. */
    const size_t held = (size_t)ceil(fraction * (double)driver->paths * (1 - 4 * DBL_EPSILON));
    const size_t gap = held > 0 ? driver->source->neighbours : 0;
    if (held > 0 && held + gap >= driver->paths) {
        return SLQ_INVALID(context,
                           "a holdout of %g takes %zu of the %zu paths, and %zu more overlap it, "
                           "which leaves none to fit",
                           fraction, held, driver->paths, slq_min(gap, driver->paths - held));
    }
    *training = slq_driver_part(driver, 0, driver->paths - held - gap);
    *holdout = slq_driver_part(driver, driver->paths - held, held);
    return SIGLQ_OK;
}

siglq_status slq_fit(siglq_context *context, slq_arena *arena, const siglq_solver *solver,
                     slq_request request, siglq_result *result)
{
    siglq_driver training;
    siglq_driver holdout;
    SLQ_TRY(split(context, request.driver, solver->holdout, &training, &holdout));
    request.driver = &training;
    SLQ_ARENA(scratch);
    SLQ_TRY(slq_request_prepare(context, &scratch, &request, solver->covariance));
    slq_warn_of_variance(request.problem, request.moments, result);
    slq_candidates list;
    const slq_candidates *candidates = NULL;
    if (slq_solver_validates(solver)) {
        SLQ_TRY(slq_candidates_list(context, solver, &request, &list));
        candidates = &list;
    }
    SLQ_TRY(slq_problem_is_quadratic(request.problem)
                ? slq_fit_exactly(context, arena, solver, &request, candidates, result)
                : slq_fit_by_search(context, arena, solver, &request, candidates, result));
    slq_arena_free(&scratch);
    if (holdout.paths == 0) {
        return SIGLQ_OK;
    }
    const siglq_control *baseline = siglq_result_get_baseline(result);
    const slq_comparison comparison = {
        .problem = request.problem, .driver = &holdout, .controls = {&result->control, baseline}};
    SLQ_TRY(slq_result_create(context, arena, &result->holdout));
    SLQ_TRY(slq_backtest_whole(context, arena, &comparison, result->holdout, result));
    if (baseline != NULL) {
        slq_warn_of_holdout(result);
    }
    return SIGLQ_OK;
}
