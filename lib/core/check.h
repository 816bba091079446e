/* Checks of arguments at the public boundary, and of results before they cross it. */
#ifndef SLQ_CORE_CHECK_H
#define SLQ_CORE_CHECK_H

#include "core/context.h"
#include "core/entry.h"

/* Returns from the calling function, naming the first NULL among the context and the pointers
 * that follow it. */
#define SLQ_NOT_NULL(...)                                                                          \
    do {                                                                                           \
        const void *const slq_pointers[] = {__VA_ARGS__};                                          \
        SLQ_TRY(slq_check_pointers(context, #__VA_ARGS__, slq_pointers,                            \
                                   sizeof slq_pointers / sizeof *slq_pointers));                   \
    } while (0)

/* The first line of a constructor: checks its out-pointer and clears it. */
#define SLQ_CLEAR_OUTPUT(output)                                                                   \
    do {                                                                                           \
        if ((output) == NULL) {                                                                    \
            return SLQ_INVALID(context, #output " is NULL");                                       \
        }                                                                                          \
        *(output) = NULL;                                                                          \
    } while (0)

/* `names` lists the pointers, separated by commas. */
siglq_status slq_check_pointers(siglq_context *context, const char *names,
                                const void *const *pointers, size_t count);

siglq_status slq_check_range(siglq_context *context, const char *name, size_t value, size_t least,
                             size_t most);

/* Finite and above zero. */
siglq_status slq_check_positive(siglq_context *context, const char *name, double value);

/* That the array `name`, of `length` entries, is rows x columns. */
siglq_status slq_check_shape(siglq_context *context, const char *name, size_t length, size_t rows,
                             size_t columns);

siglq_status slq_check_finite(siglq_context *context, const char *name, const double *values,
                              size_t length);

/* Not NULL, rows x columns, and finite. */
siglq_status slq_check_array(siglq_context *context, const char *name, const double *values,
                             size_t length, size_t rows, size_t columns);

/* Symmetric to 1e-10 of the largest entry. */
siglq_status slq_check_symmetric(siglq_context *context, const char *name, const double *matrix,
                                 size_t order);

/* The bounds of a constraint: not NaN, in order, and infinite only on their own side. */
siglq_status slq_check_bounds(siglq_context *context, double lower, double upper);

/* Reports that a computed result, called `what`, is not finite. */
siglq_status slq_overflow(siglq_context *context, const char *what);

/* The same, unless `values` are all finite. */
siglq_status slq_check_result(siglq_context *context, const char *what, const double *values,
                              size_t length);

bool slq_all_finite(const double *values, size_t length);

static inline size_t slq_min(size_t a, size_t b)
{
    return a < b ? a : b;
}

static inline size_t slq_max(size_t a, size_t b)
{
    return a > b ? a : b;
}

/* a / b, rounded up. */
static inline size_t slq_divide_up(size_t a, size_t b)
{
    return a / b + (a % b != 0);
}

#endif
