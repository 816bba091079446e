/* The solve of a problem that is no quadratic: plan its limits, fit a baseline and a control by
 * descent, and keep the better. */
#include "fit/fit.h"

#include <string.h>

#include "core/check.h"
#include "evaluate/backtest.h"
#include "fit/validation.h"
#include "limit/bands.h"

static const double CLEAR = 0.01; /* of what a control gains over its baseline */

double slq_search_bytes(const slq_request *request)
{
    siglq_control shape = request->control;
    shape.steps = request->driver->source->max_points;
    return fmax(slq_descent_bytes(request), slq_fit_backtest_bytes(request)) +
           6 * slq_control_bytes(&shape) + 3 * slq_bands_bytes(request->problem, shape.steps);
}

/* Gives a control the coefficients of its baseline. */
static siglq_status follow_baseline(siglq_context *context, const siglq_control *baseline,
                                    const siglq_control *control)
{
    const size_t count = control->features.count;
    const size_t known = baseline->features.count;
    SLQ_ARENA(arena);
    size_t *places = SLQ_NEW(&arena, known, size_t);
    SLQ_TRY(slq_arena_check(context, &arena));
    slq_features_locate(&control->features, &baseline->features, places);
    for (size_t row = 0; row < slq_control_rows(control); row++) {
        double *to = slq_control_row(control, row);
        memset(to, 0, count * sizeof *to);
        for (size_t i = 0; i < known; i++) {
            to[places[i]] = slq_control_row(baseline, row)[i];
        }
    }
    return SIGLQ_OK;
}

static siglq_status fit_baseline(siglq_context *context, slq_arena *arena,
                                 const slq_descent *descent, const slq_choice *choice,
                                 slq_fitted *baseline)
{
    const slq_course course = {.features = slq_features_blind(choice->features),
                               .stages = SLQ_STAGES,
                               .stage = "fitting the baseline",
                               .to = 1};
    return slq_descend(context, arena, descent, &course, baseline);
}

/* The baseline has the descent's gain. */
static siglq_status fit_control(siglq_context *context, slq_arena *arena,
                                const slq_descent *descent, const slq_choice *choice,
                                const slq_fitted *baseline, slq_fitted *fitted)
{
    *fitted = *baseline;
    if (slq_features_are_blind(&choice->features)) {
        return SIGLQ_OK;
    }
    const slq_course course = {.features = choice->features,
                               .ridge = choice->ridge,
                               .stages = choice->ridge < SLQ_ENDLESS_RIDGE ? SLQ_STAGES : 0,
                               .stage = "fitting the paths",
                               .to = 1};
    SLQ_TRY(slq_descend(context, arena, descent, &course, fitted));
    if (fitted->objective < baseline->objective) {
        return SIGLQ_OK;
    }
    fitted->objective = baseline->objective;
    fitted->residual = baseline->residual;
    return follow_baseline(context, &baseline->control, &fitted->control);
}

/* The stand-ins for limits weaken the gain, and pull it toward the middle of each range. The
 * coefficients cannot always undo that, and a weak baseline would flatter the control. So the gain
 * without them gets a baseline too, and if that is clearly the better, a control. */
static siglq_status try_plain_gain(siglq_context *context, slq_arena *arena, slq_descent descent,
                                   const slq_choice *choice, slq_fitted *baseline,
                                   slq_fitted *fitted)
{
    descent.shape.gains = descent.plain_gains;
    slq_fitted plain;
    SLQ_TRY(fit_baseline(context, arena, &descent, choice, &plain));
    if (plain.objective < baseline->objective - CLEAR * (baseline->objective - fitted->objective)) {
        *baseline = plain;
        SLQ_TRY(fit_control(context, arena, &descent, choice, baseline, &plain));
        *fitted = plain.objective < fitted->objective ? plain : *fitted;
    }
    return SIGLQ_OK;
}

/* A limit that could not be planned for must at least hold on the fitted paths. */
static siglq_status try_on_paths(siglq_context *context, slq_arena *arena,
                                 const slq_request *request, const char *unplanned,
                                 siglq_result *result)
{
    const slq_comparison fitted = {.problem = request->problem,
                                   .driver = request->driver,
                                   .controls = {&result->control},
                                   .ranks = request->ranks};
    bool broken = false;
    SLQ_TRY(slq_backtest_fitted(context, arena, &fitted, result, &broken));
    if (*unplanned == '\0') {
        return SIGLQ_OK;
    }
    if (broken) {
        return SLQ_FAIL(context, SIGLQ_INFEASIBLE, "a limit is broken on the fitted paths: %s",
                        unplanned);
    }
    slq_result_warn(result, SIGLQ_WARNING_LIMIT_UNPLANNED, "%s", unplanned);
    return SIGLQ_OK;
}

siglq_status slq_fit_by_search(siglq_context *context, slq_arena *arena, const siglq_solver *solver,
                               const slq_request *request, const slq_candidates *candidates,
                               siglq_result *result)
{
    const siglq_problem *problem = request->problem;
    SLQ_ARENA(scratch);
    slq_request limited = *request;
    char unplanned[SLQ_MESSAGE_SIZE] = "";
    slq_descent descent;
    slq_choice choice = {request->control.features, solver->ridge};
    slq_fitted baseline;
    slq_fitted fitted;
    if (problem->limits != NULL) {
        SLQ_TRY(slq_bands_create(context, &scratch, problem, &limited.control, unplanned));
    }
    SLQ_TRY(slq_descent_create(context, &scratch, &limited, &descent));
    SLQ_TRY(candidates != NULL
                ? slq_select_by_descent(context, solver, &descent, candidates, &choice)
                : SIGLQ_OK);
    SLQ_TRY(fit_baseline(context, &scratch, &descent, &choice, &baseline));
    SLQ_TRY(fit_control(context, &scratch, &descent, &choice, &baseline, &fitted));
    if (descent.plain_gains != NULL) {
        SLQ_TRY(try_plain_gain(context, &scratch, descent, &choice, &baseline, &fitted));
    }
    SLQ_TRY(slq_result_keep_control(context, arena, problem, &fitted.control, &result->control));
    if (solver->holdout > 0) {
        SLQ_TRY(
            slq_result_keep_control(context, arena, problem, &baseline.control, &result->baseline));
    }

    /* There are no constraints, so their arrays are empty. */
    const slq_result_array none = {result->figures, 0};
    result->arrays[SIGLQ_ARRAY_CONSTRAINT_VALUES] = none;
    result->arrays[SIGLQ_ARRAY_MULTIPLIERS] = none;
    slq_result_set(result, SIGLQ_FIGURE_OBJECTIVE, fitted.objective);
    slq_result_set(result, SIGLQ_FIGURE_CONTROL_LEVEL, (double)choice.features.level);
    slq_result_set(result, SIGLQ_FIGURE_RANK, (double)fitted.rank);
    slq_result_set(result, SIGLQ_FIGURE_RESIDUAL, fitted.residual);
    slq_result_set(result, SIGLQ_FIGURE_PATHS, fitted.paths);
    if (solver->has_ridge || candidates != NULL) {
        slq_result_set(result, SIGLQ_FIGURE_RIDGE, choice.ridge);
    }
    return try_on_paths(context, arena, request, unplanned, result);
}
