/* From a request to a quadratic: the choice of engine, and the check that the work will fit. */
#include "engine/quadratic.h"

#include <math.h>
#include <string.h>

#include "core/check.h"
#include "driver/squash.h"
#include "driver/survey.h"
#include "problem/model.h"
#include "riccati/gain.h"

static const slq_engine *engine_for(const slq_request *request)
{
    if (request->truncated) {
        return &slq_truncated_engine;
    }
    if (!slq_driver_is_sampled(request->driver)) {
        return &slq_brownian_engine;
    }
    const slq_needs needs = slq_find_needs(request->problem, &request->control);
    const bool regression = request->control.states > 0 &&
                            slq_problem_is_quadratic(request->problem) &&
                            (needs & ~slq_regression_engine.serves) == 0;
    return regression ? &slq_regression_engine : &slq_held_engine;
}

slq_request slq_request_create(const siglq_problem *problem, const siglq_driver *driver,
                               size_t level)
{
    slq_request request = {.problem = problem,
                           .driver = driver,
                           .control = {.controls = problem->controls,
                                       .horizon = problem->horizon,
                                       .features = slq_features_plain(problem->noises, level)}};
    request.control.features.transforms = driver->source->transforms;
    request.control.features.lookback = driver->source->lookback;
    request.control.features.inputs = problem->inputs;
    return request;
}

siglq_status slq_request_take_transforms(siglq_context *context, slq_request *request)
{
    const siglq_problem *problem = request->problem;
    const slq_source *source = request->driver->source;
    for (size_t d = 0; problem->transforms != NULL && d < problem->noises; d++) {
        const siglq_transform stated = problem->transforms[d];
        if (!problem->stated_transforms[d] || stated == source->transforms[d]) {
            continue;
        }
        /* A level that is drawn from a known law starts at 0, and is noise as it is. */
        bool contradicts = false;
        if (source->hurst == 0 && !source->brownian) {
            SLQ_TRY(slq_driver_contradicts(context, request->driver, stated, &contradicts));
        }
        if (contradicts) {
            return SLQ_INVALID(
                context, "the problem gives %s the %s transform, but the paths have the %s one",
                problem->column_names[d], slq_transform_name(stated),
                slq_transform_name(source->transforms[d]));
        }
        request->control.features.transforms = problem->transforms;
    }
    return SIGLQ_OK;
}

double slq_unknowns_estimate(const slq_request *request)
{
    return (double)request->problem->controls * slq_features_estimate(&request->control.features);
}

double slq_quadratic_bytes(const slq_request *request)
{
    const siglq_problem *problem = request->problem;
    const double columns = slq_unknowns_estimate(request) + 1;
    return sizeof(double) * columns *
           (columns + (double)(problem->constraint_count + problem->variance_rank));
}

double slq_engine_bytes(const slq_request *request)
{
    siglq_control shape = request->control;
    shape.steps = request->driver->source->max_points;
    const double gain = shape.states > 0 ? slq_gain_bytes(request->problem, shape.steps) : 0;
    return slq_model_bytes(request->problem) + slq_control_bytes(&shape) +
           fmax(gain, engine_for(request)->bytes(request));
}

typedef struct inquiry {
    slq_request request;
    slq_request_need_fn *need;
    const void *extra;
} inquiry;

static double need_at_control_level(const void *work, size_t level)
{
    inquiry self = *(const inquiry *)work;
    self.request.control.features.level = level;
    return self.need(&self.request, self.extra);
}

static double need_at_state_level(const void *work, size_t level)
{
    inquiry self = *(const inquiry *)work;
    self.request.state_level = level;
    return self.need(&self.request, self.extra);
}

siglq_status slq_request_check(siglq_context *context, const slq_request *request,
                               slq_request_need_fn *need, const void *extra)
{
    const slq_source *source = request->driver->source;
    if (!request->truncated && !slq_driver_is_sampled(request->driver) && !source->brownian) {
        return SLQ_INVALID(context, "an expected signature cannot give the exact state: "
                                    "set a state level to use the truncated scheme");
    }
    const slq_engine *engine = engine_for(request);
    if (slq_problem_is_quadratic(request->problem) || engine != &slq_held_engine) {
        SLQ_TRY(slq_check_needs(context, request->problem, &request->control, engine->serves,
                                engine->name, engine->advice));
    } else {
        SLQ_TRY(slq_check_needs(
            context, request->problem, &request->control,
            (SLQ_SAMPLED_NEEDS | SLQ_DESCENT_NEEDS) & ~SLQ_NEED(SLQ_NEED_CONSTRAINTS),
            "a fit with limits, spreads, carry or a shortfall", "state them as limits"));
    }
    /* The state level is to blame only if the control level fits without it. */
    inquiry self = {*request, need, extra};
    self.request.state_level = 0;
    SLQ_TRY(slq_check_level(context, "control level", request->control.features.level,
                            need_at_control_level, &self));
    return slq_check_level(context, "state level", request->state_level, need_at_state_level,
                           &self);
}

/* The gain is for a Brownian noise whose covariance is given, or is that of the paths. */
static siglq_status assume_noise(siglq_context *context, slq_arena *arena, slq_request *request,
                                 const double *covariance)
{
    const siglq_problem *problem = request->problem;
    const size_t noises = problem->noises;
    request->assumed = problem;
    if (slq_problem_is_additive(problem)) {
        return SIGLQ_OK;
    }
    siglq_problem *mixed = SLQ_NEW(arena, 1, siglq_problem);
    request->moments = SLQ_NEW(arena, (noises + 1) * noises, double);
    SLQ_TRY(slq_arena_check(context, arena));
    SLQ_TRY(slq_survey(context, &request->ranks, request->driver, noises, request->control.steps,
                       request->moments));
    if (covariance != NULL) {
        memcpy(request->moments, covariance, noises * noises * sizeof *covariance);
    }
    request->assumed = mixed;
    return slq_problem_mix_noise(context, arena, problem, request->moments, mixed);
}

static siglq_status find_gain(siglq_context *context, slq_arena *arena, slq_request *request,
                              const double *covariance)
{
    siglq_control *control = &request->control;
    const size_t order = control->states + 1;
    control->gains = SLQ_NEW(arena, control->steps * control->controls * order, double);
    if (engine_for(request) == &slq_regression_engine) {
        request->values = SLQ_NEW(arena, (control->steps + 1) * order * order, double);
    }
    SLQ_TRY(slq_arena_check(context, arena));
    SLQ_TRY(assume_noise(context, arena, request, covariance));
    slq_gain_task task = {.problem = request->assumed,
                          .steps = control->steps,
                          .gains = control->gains,
                          .values = request->values};
    return slq_problem_is_quadratic(request->problem) ? slq_gain_solve(context, &task) : SIGLQ_OK;
}

siglq_status slq_request_set_features(siglq_context *context, slq_arena *arena,
                                      slq_request *request, slq_features features)
{
    siglq_control *control = &request->control;
    slq_features_build(arena, &features);
    control->features = features;
    control->theta = SLQ_NEW(arena, siglq_control_get_length(control), double);
    SLQ_TRY(slq_arena_check(context, arena));
    const bool needs_grid = control->states > 0 || slq_features_need_grid(&features);
    return needs_grid ? slq_count_steps(context, request->driver, &control->steps) : SIGLQ_OK;
}

siglq_status slq_request_prepare(siglq_context *context, slq_arena *arena, slq_request *request,
                                 const double *covariance)
{
    slq_features features = request->control.features;
    if (request->squash) {
        double *squash = SLQ_NEW(arena, 2 * slq_features_columns(&features), double);
        SLQ_TRY(slq_arena_check(context, arena));
        SLQ_TRY(slq_squash_measure(context, &request->ranks, request->driver, squash));
        features.squash = squash;
    }
    SLQ_TRY(slq_request_set_features(context, arena, request, features));
    return request->control.states > 0 ? find_gain(context, arena, request, covariance) : SIGLQ_OK;
}

/* Gives `shape` the arrays for its control, and copies it into `arena`. */
static siglq_status allocate(siglq_context *context, slq_arena *arena, siglq_quadratic shape,
                             siglq_quadratic **quadratic)
{
    const size_t n = siglq_control_get_length(&shape.control);
    shape.arena = (slq_arena){0};
    shape.words = shape.control.features.count;
    shape.unknowns = n;
    shape.length = n * n + (1 + shape.constraints + shape.means) * (n + 1);
    shape.matrix = SLQ_NEW(arena, shape.length, double);
    *quadratic = SLQ_NEW(arena, 1, siglq_quadratic);
    SLQ_TRY(slq_arena_check(context, arena));
    shape.vector = shape.matrix + n * n;
    shape.constant = shape.vector + n;
    shape.rows = shape.constant + 1;
    **quadratic = shape;
    return SIGLQ_OK;
}

siglq_status slq_quadratic_allocate(siglq_context *context, slq_arena *arena,
                                    const slq_request *request, siglq_quadratic **quadratic)
{
    const siglq_quadratic shape = {.problem_hash = slq_problem_hash(request->problem),
                                   .control = request->control,
                                   .truncated = request->truncated,
                                   .state_level = request->state_level,
                                   .brownian = slq_driver_is_brownian(request->driver),
                                   .constraints = request->problem->constraint_count,
                                   .means = request->problem->variance_rank};
    return allocate(context, arena, shape, quadratic);
}

siglq_status slq_quadratic_restrict(siglq_context *context, slq_arena *arena,
                                    siglq_quadratic *quadratic, slq_features part,
                                    siglq_quadratic **restricted)
{
    *restricted = quadratic;
    if (slq_features_estimate(&part) == (double)quadratic->words) {
        return SIGLQ_OK;
    }
    siglq_quadratic shape = *quadratic;
    slq_features_build(arena, &part);
    shape.control.features = part;
    if (shape.control.states == 0 && !slq_features_need_grid(&part)) {
        shape.control.steps = 0;
    }
    size_t *places = SLQ_NEW(arena, siglq_control_get_length(&shape.control) + 1, size_t);
    SLQ_TRY(allocate(context, arena, shape, restricted));

    const siglq_quadratic *self = *restricted;
    const size_t n = self->unknowns;
    slq_features_locate(&quadratic->control.features, &part, places);
    for (size_t i = part.count; i < n; i++) {
        places[i] = places[i - part.count] + quadratic->words;
    }
    places[n] = quadratic->unknowns;
    for (size_t i = 0; i < n; i++) {
        for (size_t j = 0; j < n; j++) {
            self->matrix[i * n + j] =
                quadratic->matrix[places[i] * quadratic->unknowns + places[j]];
        }
    }
    /* The vector and the constant make one more row. */
    for (size_t row = 0; row <= self->constraints + self->means; row++) {
        for (size_t j = 0; j <= n; j++) {
            self->vector[row * (n + 1) + j] =
                quadratic->vector[row * (quadratic->unknowns + 1) + places[j]];
        }
    }
    return SIGLQ_OK;
}

siglq_status slq_quadratic_assemble(siglq_context *context, slq_arena *arena,
                                    const slq_request *request, siglq_quadratic **quadratic)
{
    siglq_quadratic *self = NULL;
    SLQ_TRY(slq_quadratic_allocate(context, arena, request, &self));
    SLQ_TRY(engine_for(request)->assemble(context, request, self));
    SLQ_TRY(slq_check_result(context, "the cost", self->matrix, self->length));
    self->paths = request->driver->paths;
    *quadratic = self;
    return SIGLQ_OK;
}

double slq_assembly_need(const slq_request *request, const void *extra)
{
    (void)extra;
    return slq_quadratic_bytes(request) + slq_engine_bytes(request);
}

siglq_status slq_quadratic_create(siglq_context *context, slq_request request,
                                  const double *covariance, siglq_quadratic **quadratic)
{
    const siglq_problem *problem = request.problem;
    SLQ_TRY(slq_problem_check_driver(context, problem, request.driver));
    SLQ_TRY(slq_check_needs(context, problem, NULL, ~SLQ_DESCENT_NEEDS, "one quadratic",
                            "that takes a solve on the paths, with feedback"));
    SLQ_TRY(slq_request_check(context, &request, slq_assembly_need, NULL));
    SLQ_ARENA(arena);
    SLQ_TRY(slq_request_take_transforms(context, &request));
    SLQ_TRY(slq_request_prepare(context, &arena, &request, covariance));
    const double *moments = request.moments;
    SLQ_TRY(slq_quadratic_assemble(context, &arena, &request, quadratic));
    if (moments != NULL) {
        (*quadratic)->gain_hash =
            slq_hash(1, moments, problem->noises * problem->noises * sizeof *moments);
    }
    slq_arena_move(&(*quadratic)->arena, &arena);
    return SIGLQ_OK;
}

siglq_status siglq_quadratic_create_exact(siglq_context *context, const siglq_problem *problem,
                                          const siglq_driver *driver, size_t control_level,
                                          siglq_quadratic **quadratic)
{
    SLQ_ENTER();
    SLQ_CLEAR_OUTPUT(quadratic);
    SLQ_NOT_NULL(context, problem, driver);
    return slq_quadratic_create(context, slq_request_create(problem, driver, control_level), NULL,
                                quadratic);
}

siglq_status siglq_quadratic_create_truncated(siglq_context *context, const siglq_problem *problem,
                                              const siglq_driver *driver, size_t control_level,
                                              size_t state_level, siglq_quadratic **quadratic)
{
    SLQ_ENTER();
    SLQ_CLEAR_OUTPUT(quadratic);
    SLQ_NOT_NULL(context, problem, driver);
    slq_request request = slq_request_create(problem, driver, control_level);
    request.truncated = true;
    request.state_level = state_level;
    return slq_quadratic_create(context, request, NULL, quadratic);
}
