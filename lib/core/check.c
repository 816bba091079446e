/* Checks of arguments at the public boundary, and of results before they cross it. */
#include "core/check.h"

#include <math.h>
#include <string.h>

static const double SYMMETRY_TOLERANCE = 1e-10;

siglq_status slq_check_pointers(siglq_context *context, const char *names,
                                const void *const *pointers, size_t count)
{
    size_t first_null = 0;
    while (first_null < count && pointers[first_null] != NULL) {
        first_null++;
    }
    if (first_null == count) {
        return SIGLQ_OK;
    }
    for (size_t i = 0; i < first_null; i++) {
        names += strcspn(names, ",");
        names += strspn(names, ", ");
    }
    return SLQ_INVALID(context, "%.*s is NULL", (int)strcspn(names, ","), names);
}

siglq_status slq_check_range(siglq_context *context, const char *name, size_t value, size_t least,
                             size_t most)
{
    if (value < least) {
        return SLQ_INVALID(context, "%s is %zu, but must be at least %zu", name, value, least);
    }
    if (value > most) {
        return SLQ_INVALID(context, "%s is %zu, but must be at most %zu", name, value, most);
    }
    return SIGLQ_OK;
}

siglq_status slq_check_positive(siglq_context *context, const char *name, double value)
{
    if (!(value > 0 && isfinite(value))) {
        return SLQ_INVALID(context, "%s is %g, but must be positive and finite", name, value);
    }
    return SIGLQ_OK;
}

siglq_status slq_check_shape(siglq_context *context, const char *name, size_t length, size_t rows,
                             size_t columns)
{
    size_t expected = 0;
    if (!__builtin_mul_overflow(rows, columns, &expected) && length == expected) {
        return SIGLQ_OK;
    }
    if (rows == 1 || columns == 1) {
        return SLQ_INVALID(context, "%s has length %zu, but must have %zu", name, length, expected);
    }
    return SLQ_INVALID(context, "%s has length %zu, but must be %zu x %zu", name, length, rows,
                       columns);
}

bool slq_all_finite(const double *values, size_t length)
{
    /* Adding one to an exponent of all ones carries into the sign. This form vectorises. */
    const uint64_t exponent = UINT64_C(0x7ff) << 52;
    uint64_t carries = 0;
    for (size_t i = 0; i < length; i++) {
        uint64_t bits = 0;
        memcpy(&bits, values + i, sizeof bits);
        carries |= (bits & exponent) + (UINT64_C(1) << 52);
    }
    return carries >> 63 == 0;
}

siglq_status slq_check_finite(siglq_context *context, const char *name, const double *values,
                              size_t length)
{
    if (slq_all_finite(values, length)) {
        return SIGLQ_OK;
    }
    size_t i = 0;
    while (isfinite(values[i])) {
        i++;
    }
    return SLQ_INVALID(context, "%s[%zu] is %g, but must be finite", name, i, values[i]);
}

siglq_status slq_check_array(siglq_context *context, const char *name, const double *values,
                             size_t length, size_t rows, size_t columns)
{
    if (values == NULL) {
        return SLQ_INVALID(context, "%s is NULL", name);
    }
    SLQ_TRY(slq_check_shape(context, name, length, rows, columns));
    return slq_check_finite(context, name, values, length);
}

siglq_status slq_check_symmetric(siglq_context *context, const char *name, const double *matrix,
                                 size_t order)
{
    double largest = 0;
    for (size_t i = 0; i < order * order; i++) {
        largest = fmax(largest, fabs(matrix[i]));
    }
    for (size_t i = 0; i < order; i++) {
        for (size_t j = 0; j < i; j++) {
            const double below = matrix[i * order + j];
            const double above = matrix[j * order + i];
            if (fabs(below - above) > SYMMETRY_TOLERANCE * largest) {
                return SLQ_INVALID(
                    context, "%s is not symmetric: [%zu][%zu] is %.12g, but [%zu][%zu] is %.12g",
                    name, j, i, above, i, j, below);
            }
        }
    }
    return SIGLQ_OK;
}

siglq_status slq_check_bounds(siglq_context *context, double lower, double upper)
{
    if (!(lower <= upper && lower < HUGE_VAL && upper > -HUGE_VAL)) {
        return SLQ_INVALID(context,
                           "no finite value lies between the bounds lower = %g and upper = %g",
                           lower, upper);
    }
    return SIGLQ_OK;
}

siglq_status slq_overflow(siglq_context *context, const char *what)
{
    return SLQ_FAIL(context, SIGLQ_NUMERICAL_ERROR,
                    "%s overflows double precision: rescale the input", what);
}

siglq_status slq_check_result(siglq_context *context, const char *what, const double *values,
                              size_t length)
{
    return slq_all_finite(values, length) ? SIGLQ_OK : slq_overflow(context, what);
}
