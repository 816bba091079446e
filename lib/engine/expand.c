/* The state as a tensor, level by level. Integrating against a letter appends it, so
 *
 *     X[wa] = (fields[a](t) z)[w],
 *
 * and multiplying by t shuffles with the time letter. */
#include "engine/expand.h"

#include <string.h>

#include "core/blas.h"
#include "core/check.h"
#include "problem/needs.h"
#include "tensor/algebra.h"
#include "words/words.h"

double slq_expand_bytes(const siglq_problem *problem, size_t level)
{
    const size_t letters = problem->noises + 1;
    return 2 * sizeof(double) * (double)problem->states * slq_words_estimate(letters, level) /
           (double)letters;
}

/* The words of length `length` of field(t) z, by Horner's rule in t. It is left in one of the two
 * buffers. */
static const double *integrand(const slq_model *model, slq_polynomial field, size_t length,
                               size_t columns, const double *z, double *buffers[2])
{
    const size_t size = model->states * columns;
    const size_t highest = slq_min(field.terms - 1, length);
    for (size_t power = highest + 1; power-- > 0;) {
        const size_t count = slq_power(model->letters, length - power);
        const double *level =
            z + slq_level_start(model->letters, length - power) * model->width * columns;
        double *sum = buffers[power % 2];
        memset(sum, 0, count * size * sizeof *sum);
        if (power < highest) {
            slq_shuffle_time(model->letters, length - power - 1, size, buffers[1 - power % 2], sum);
        }
        for (size_t w = 0; w < count; w++) {
            slq_add_product(model->states, columns, model->width, 1,
                            slq_plain(slq_term_of(field, power), model->width),
                            slq_plain(level + w * model->width * columns, columns), sum + w * size,
                            columns);
        }
    }
    return buffers[0];
}

siglq_status slq_expand_state(siglq_context *context, const slq_model *model, size_t level,
                              size_t columns, double *z)
{
    const size_t letters = model->letters;
    const size_t size = model->states * columns;
    const size_t most = slq_power(letters, level) / letters * size;
    SLQ_ARENA(arena);
    double *buffers[2];
    buffers[0] = SLQ_NEW(&arena, most, double);
    buffers[1] = SLQ_NEW(&arena, most, double);
    SLQ_TRY(slq_arena_check(context, &arena));

    for (size_t i = 0; i < model->order; i++) {
        z[i * columns + columns - 1] = model->start[i];
    }
    for (size_t length = 0; length < level; length++) {
        SLQ_TRY(slq_progress(context, "expanding the state", (double)length / (double)level));
        const size_t start = slq_level_start(letters, length);
        const size_t count = slq_power(letters, length);
        for (size_t a = 0; a < letters; a++) {
            const double *values = integrand(model, model->fields[a], length, columns, z, buffers);
            for (size_t w = 0; w < count; w++) {
                memcpy(z + slq_append_letter(letters, start + w, a) * model->width * columns,
                       values + w * size, size * sizeof *z);
            }
        }
    }
    return SIGLQ_OK;
}

static double expansion_need(const void *work, size_t level)
{
    const siglq_problem *problem = work;
    const double width = (double)(problem->states + 1 + problem->controls);
    return slq_model_bytes(problem) + slq_expand_bytes(problem, level) +
           sizeof(double) * width * slq_words_estimate(problem->noises + 1, level);
}

siglq_status siglq_problem_expand_state(siglq_context *context, const siglq_problem *problem,
                                        size_t control_level, const double *theta,
                                        size_t theta_length, size_t state_level, double *state,
                                        size_t state_length)
{
    SLQ_ENTER();
    size_t control_words = 0;
    size_t words = 0;
    SLQ_NOT_NULL(context, problem, state);
    SLQ_TRY(slq_check_words(context, problem->noises + 1, "control level", control_level,
                            &control_words));
    SLQ_TRY(slq_check_words(context, problem->noises + 1, "state level", state_level, &words));
    SLQ_TRY(
        slq_check_array(context, "theta", theta, theta_length, problem->controls, control_words));
    SLQ_TRY(slq_check_shape(context, "state", state_length, problem->states, words));
    SLQ_TRY(slq_check_level(context, "state level", state_level, expansion_need, problem));
    SLQ_TRY(siglq_problem_check(context, problem));
    SLQ_TRY(slq_check_needs(context, problem, NULL, SLQ_PAPER_NEEDS, "the state as a tensor", ""));

    SLQ_ARENA(arena);
    slq_model model;
    SLQ_TRY(slq_model_create(context, &arena, problem, SIGLQ_CALCULUS_STRATONOVICH, 1, &model));
    double *z = SLQ_NEW(&arena, words * model.width, double);
    SLQ_TRY(slq_arena_check(context, &arena));
    for (size_t w = 0; w < slq_min(words, control_words); w++) {
        for (size_t k = 0; k < model.controls; k++) {
            z[w * model.width + model.order + k] = theta[k * control_words + w];
        }
    }
    SLQ_TRY(slq_expand_state(context, &model, state_level, 1, z));
    for (size_t w = 0; w < words; w++) {
        for (size_t i = 0; i < model.states; i++) {
            state[i * words + w] = z[w * model.width + i];
        }
    }
    return slq_check_result(context, "the state", state, state_length);
}
