/* From a request to a quadratic: the choice of engine, and the check that the work will fit. */
#include "engine/quadratic.h"

#include <math.h>

#include "core/check.h"
#include "driver/source.h"
#include "problem/model.h"
#include "words/words.h"

static const slq_engine *engine_for(const slq_request *request)
{
    if (request->truncated) {
        return &slq_truncated_engine;
    }
    return slq_driver_is_sampled(request->driver) ? &slq_held_engine : &slq_brownian_engine;
}

double slq_unknowns_estimate(const slq_request *request)
{
    const siglq_problem *problem = request->problem;
    return (double)problem->controls *
           slq_words_estimate(problem->noises + 1, request->control_level);
}

double slq_quadratic_bytes(const slq_request *request)
{
    const double columns = slq_unknowns_estimate(request) + 1;
    return sizeof(double) * columns * (columns + (double)request->problem->constraint_count);
}

double slq_engine_bytes(const slq_request *request)
{
    return slq_model_bytes(request->problem) + engine_for(request)->bytes(request);
}

typedef struct inquiry {
    slq_request request;
    slq_request_need_fn *need;
    const void *extra;
} inquiry;

static double need_at_control_level(const void *work, size_t level)
{
    inquiry self = *(const inquiry *)work;
    self.request.control_level = level;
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
    /* The state level is to blame only if the control level fits without it. */
    inquiry self = {*request, need, extra};
    self.request.state_level = 0;
    SLQ_TRY(slq_check_level(context, "control level", request->control_level, need_at_control_level,
                            &self));
    return slq_check_level(context, "state level", request->state_level, need_at_state_level,
                           &self);
}

siglq_status slq_quadratic_allocate(siglq_context *context, slq_arena *arena,
                                    const slq_request *request, siglq_quadratic **quadratic)
{
    const siglq_problem *problem = request->problem;
    const slq_source *source = request->driver->source;
    const size_t words = slq_words(problem->noises + 1, request->control_level);
    const size_t n = problem->controls * words;
    const size_t length = n * n + (1 + problem->constraint_count) * (n + 1);
    siglq_quadratic *self = SLQ_NEW(arena, 1, siglq_quadratic);
    double *values = SLQ_NEW(arena, length, double);
    SLQ_TRY(slq_arena_check(context, arena));
    *self = (siglq_quadratic){.problem_hash = slq_problem_hash(problem),
                              .control_level = request->control_level,
                              .truncated = request->truncated,
                              .state_level = request->state_level,
                              .brownian = slq_driver_is_brownian(request->driver),
                              .transform = source->transforms[0],
                              .words = words,
                              .unknowns = n,
                              .constraints = problem->constraint_count,
                              .length = length,
                              .matrix = values,
                              .vector = values + n * n,
                              .constant = values + n * n + n,
                              .rows = values + n * n + n + 1};
    *quadratic = self;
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

static siglq_status create(siglq_context *context, const slq_request *request,
                           siglq_quadratic **quadratic)
{
    const siglq_problem *problem = request->problem;
    const siglq_driver *driver = request->driver;
    SLQ_CLEAR_OUTPUT(quadratic);
    SLQ_NOT_NULL(context, problem, driver);
    SLQ_TRY(slq_problem_check_driver(context, problem, driver));
    SLQ_TRY(slq_request_check(context, request, slq_assembly_need, NULL));
    SLQ_ARENA(arena);
    SLQ_TRY(slq_quadratic_assemble(context, &arena, request, quadratic));
    slq_arena_move(&(*quadratic)->arena, &arena);
    return SIGLQ_OK;
}

siglq_status siglq_quadratic_create_exact(siglq_context *context, const siglq_problem *problem,
                                          const siglq_driver *driver, size_t control_level,
                                          siglq_quadratic **quadratic)
{
    SLQ_ENTER();
    return create(context, &(slq_request){problem, driver, control_level, false, 0}, quadratic);
}

siglq_status siglq_quadratic_create_truncated(siglq_context *context, const siglq_problem *problem,
                                              const siglq_driver *driver, size_t control_level,
                                              size_t state_level, siglq_quadratic **quadratic)
{
    SLQ_ENTER();
    return create(context, &(slq_request){problem, driver, control_level, true, state_level},
                  quadratic);
}
