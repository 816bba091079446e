/* The public tensor: a checked handle over the algebra. Each operation works on copies, so its
 * result may be an operand, and is untouched by a failure. */
#include <siglq/tensor.h>

#include <math.h>
#include <string.h>

#include "core/arena.h"
#include "core/blas.h"
#include "core/check.h"
#include "tensor/algebra.h"
#include "words/words.h"

struct siglq_tensor {
    slq_arena arena;
    size_t letters;
    size_t level;
    size_t length;
    double *values;
};

static double tensor_bytes(const void *letters, size_t level)
{
    return sizeof(double) * slq_words_estimate(*(const size_t *)letters, level);
}

siglq_status siglq_tensor_create(siglq_context *context, size_t letters, size_t level,
                                 siglq_tensor **tensor)
{
    SLQ_ENTER();
    size_t length = 0;
    SLQ_CLEAR_OUTPUT(tensor);
    SLQ_NOT_NULL(context);
    SLQ_TRY(slq_check_level(context, "level", level, tensor_bytes, &letters));
    SLQ_TRY(slq_check_words(context, letters, "level", level, &length));

    SLQ_ARENA(arena);
    siglq_tensor *self = SLQ_NEW(&arena, 1, siglq_tensor);
    double *values = SLQ_NEW(&arena, length, double);
    SLQ_TRY(slq_arena_check(context, &arena));
    *self = (siglq_tensor){.letters = letters, .level = level, .length = length, .values = values};
    slq_arena_move(&self->arena, &arena);
    *tensor = self;
    return SIGLQ_OK;
}

void siglq_tensor_free(siglq_tensor *tensor)
{
    if (tensor != NULL) {
        slq_arena_free(&tensor->arena);
    }
}

size_t siglq_tensor_get_letters(const siglq_tensor *tensor)
{
    return tensor != NULL ? tensor->letters : 0;
}

size_t siglq_tensor_get_level(const siglq_tensor *tensor)
{
    return tensor != NULL ? tensor->level : 0;
}

size_t siglq_tensor_get_length(const siglq_tensor *tensor)
{
    return tensor != NULL ? tensor->length : 0;
}

const double *siglq_tensor_get_values(const siglq_tensor *tensor)
{
    return tensor != NULL ? tensor->values : NULL;
}

siglq_status siglq_tensor_set_values(siglq_context *context, siglq_tensor *tensor,
                                     const double *values, size_t length)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, tensor);
    SLQ_TRY(slq_check_array(context, "values", values, length, 1, tensor->length));
    memmove(tensor->values, values, length * sizeof *values);
    return SIGLQ_OK;
}

static siglq_status check_letters(siglq_context *context, const siglq_tensor *a, const char *name,
                                  const siglq_tensor *other)
{
    if (other->letters != a->letters) {
        return SLQ_INVALID(context, "%s has %zu letters, but a has %zu", name, other->letters,
                           a->letters);
    }
    return SIGLQ_OK;
}

/* The arrays of an operation, all at the result's level. */
typedef struct operands {
    double *a;
    double *b; /* zero if there is no second operand */
} operands;

static siglq_status copy_operands(siglq_context *context, slq_arena *arena, const siglq_tensor *a,
                                  const siglq_tensor *b, const siglq_tensor *result,
                                  operands *copies)
{
    SLQ_TRY(check_letters(context, a, "result", result));
    SLQ_TRY(
        slq_check_memory(context, "the operation", 2.0 * sizeof(double) * (double)result->length));
    copies->a = SLQ_NEW(arena, result->length, double);
    copies->b = SLQ_NEW(arena, result->length, double);
    SLQ_TRY(slq_arena_check(context, arena));
    memcpy(copies->a, a->values, slq_min(a->length, result->length) * sizeof(double));
    if (b != NULL) {
        SLQ_TRY(check_letters(context, a, "b", b));
        memcpy(copies->b, b->values, slq_min(b->length, result->length) * sizeof(double));
    }
    return SIGLQ_OK;
}

static siglq_status store(siglq_context *context, const double *values, siglq_tensor *result)
{
    SLQ_TRY(slq_check_result(context, "the tensor", values, result->length));
    memcpy(result->values, values, result->length * sizeof *values);
    return SIGLQ_OK;
}

siglq_status siglq_tensor_add(siglq_context *context, const siglq_tensor *a, const siglq_tensor *b,
                              siglq_tensor *result)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, a, b, result);
    SLQ_ARENA(arena);
    operands copies;
    SLQ_TRY(copy_operands(context, &arena, a, b, result, &copies));
    slq_add_scaled(result->length, 1, copies.b, copies.a);
    return store(context, copies.a, result);
}

siglq_status siglq_tensor_scale(siglq_context *context, const siglq_tensor *a, double factor,
                                siglq_tensor *result)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, a, result);
    if (!isfinite(factor)) {
        return SLQ_INVALID(context, "factor is %g, but must be finite", factor);
    }
    SLQ_ARENA(arena);
    operands copies;
    SLQ_TRY(copy_operands(context, &arena, a, NULL, result, &copies));
    slq_scale(result->length, factor, copies.a);
    return store(context, copies.a, result);
}

siglq_status siglq_tensor_project(siglq_context *context, const siglq_tensor *a, size_t level,
                                  siglq_tensor *result)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, a, result);
    SLQ_TRY(check_letters(context, a, "result", result));
    const size_t kept = slq_words(a->letters, slq_min(level, slq_min(a->level, result->level)));
    memmove(result->values, a->values, kept * sizeof(double));
    memset(result->values + kept, 0, (result->length - kept) * sizeof(double));
    return SIGLQ_OK;
}

siglq_status siglq_tensor_concatenate(siglq_context *context, const siglq_tensor *a,
                                      const siglq_tensor *b, siglq_tensor *result)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, a, b, result);
    SLQ_ARENA(arena);
    operands copies;
    SLQ_TRY(copy_operands(context, &arena, a, b, result, &copies));
    slq_concatenate(result->letters, result->level, copies.a, copies.b, copies.a);
    return store(context, copies.a, result);
}

siglq_status siglq_tensor_shuffle(siglq_context *context, const siglq_tensor *a,
                                  const siglq_tensor *b, siglq_tensor *result)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, a, b, result);
    SLQ_TRY(check_letters(context, a, "b", b));
    SLQ_TRY(check_letters(context, a, "result", result));
    const size_t tables = slq_min(a->level, result->level) + 1;
    const size_t size = slq_power(a->letters, slq_min(result->level, a->level + b->level));
    SLQ_TRY(slq_check_memory(context, "the shuffle",
                             sizeof(double) *
                                 ((double)tables * (double)size + (double)result->length)));
    SLQ_ARENA(arena);
    double *product = SLQ_NEW(&arena, result->length, double);
    double *scratch = SLQ_NEW(&arena, tables * size, double);
    SLQ_TRY(slq_arena_check(context, &arena));
    slq_shuffle(a->letters, result->level, a->values, a->level, b->values, b->level, product,
                scratch);
    return store(context, product, result);
}

siglq_status siglq_tensor_pair(siglq_context *context, const siglq_tensor *a, const siglq_tensor *b,
                               double *value)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, a, b, value);
    SLQ_TRY(check_letters(context, a, "b", b));
    const double pairing = slq_dot(slq_min(a->length, b->length), a->values, b->values);
    SLQ_TRY(slq_check_result(context, "the pairing", &pairing, 1));
    *value = pairing;
    return SIGLQ_OK;
}

/* result = sum of weights[n] ((a - a[0]) / unit)^n. */
static siglq_status apply_series(siglq_context *context, const siglq_tensor *a, double unit,
                                 const double *weights, siglq_tensor *result)
{
    SLQ_ARENA(arena);
    operands copies;
    SLQ_TRY(copy_operands(context, &arena, a, NULL, result, &copies));
    copies.a[0] = 0;
    for (size_t w = 1; w < result->length; w++) {
        copies.a[w] /= unit;
    }
    slq_power_series(result->letters, result->level, weights, copies.a, copies.b);
    return store(context, copies.b, result);
}

siglq_status siglq_tensor_exp(siglq_context *context, const siglq_tensor *a, siglq_tensor *result)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, a, result);
    double weights[SLQ_MAX_LEVEL + 1] = {exp(a->values[0])};
    for (size_t n = 1; n <= result->level; n++) {
        weights[n] = weights[n - 1] / (double)n;
    }
    return apply_series(context, a, 1, weights, result);
}

siglq_status siglq_tensor_log(siglq_context *context, const siglq_tensor *a, siglq_tensor *result)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, a, result);
    SLQ_TRY(slq_check_positive(context, "the empty word's coefficient in a", a->values[0]));
    double weights[SLQ_MAX_LEVEL + 1] = {log(a->values[0])};
    for (size_t n = 1; n <= result->level; n++) {
        weights[n] = (n % 2 == 1 ? 1 : -1) / (double)n;
    }
    return apply_series(context, a, a->values[0], weights, result);
}

siglq_status siglq_tensor_invert(siglq_context *context, const siglq_tensor *a,
                                 siglq_tensor *result)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, a, result);
    if (a->values[0] == 0) {
        return SLQ_INVALID(context, "the empty word's coefficient in a is 0, so a has no inverse");
    }
    double weights[SLQ_MAX_LEVEL + 1] = {1 / a->values[0]};
    for (size_t n = 1; n <= result->level; n++) {
        weights[n] = -weights[n - 1];
    }
    return apply_series(context, a, a->values[0], weights, result);
}
