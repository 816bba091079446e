/* The arithmetic of advance.h and of the control law for one path: a number is a double, and a
 * signature is held in the slots of a layout. */
#ifndef SLQ_FEATURE_ONE_PATH_H
#define SLQ_FEATURE_ONE_PATH_H

#include "feature/layout.h"

typedef double slq_real;

typedef struct slq_signature {
    const slq_layout *layout;
    double *slots;
} slq_signature;

static inline slq_real slq_real_of(double value)
{
    return value;
}

/* a b + c. */
static inline slq_real slq_multiply_add(slq_real a, slq_real b, slq_real c)
{
    return a * b + c;
}

/* `yes` where a < b, and `no` elsewhere. */
static inline slq_real slq_if_less(slq_real a, slq_real b, slq_real yes, slq_real no)
{
    return a < b ? yes : no;
}

static inline slq_real slq_weighted_sum(size_t length, const double *weights,
                                        const slq_real *values)
{
    slq_real sum = 0;
    for (size_t i = 0; i < length; i++) {
        sum += weights[i] * values[i];
    }
    return sum;
}

/* Makes the signature the constant `unit`, which for one path is 1. */
static inline void slq_set_constant(const slq_features *features, slq_real unit,
                                    slq_signature *signature)
{
    (void)features;
    (void)unit;
    slq_stems_reset(&signature->layout->stems, signature->slots);
}

/* The entry for a word of one letter. */
static inline slq_real slq_letter_entry(const slq_signature *signature, size_t letter)
{
    const slq_stems *stems = &signature->layout->stems;
    return slq_stems_unit(stems, 1) * signature->slots[stems->slots[1 + letter]];
}

/* The signature against one of some rows of coefficients, which the layout has arranged. */
static inline slq_real slq_pair(const slq_features *features, const double *rows, size_t row,
                                const slq_signature *signature)
{
    (void)features;
    const slq_layout *layout = signature->layout;
    return layout->kernel->pair(layout->length, rows + row * layout->length, signature->slots);
}

static inline slq_real *slq_extras(const slq_signature *signature)
{
    return signature->slots + signature->layout->stems.state_length;
}

/* to = from exp(x). For one path `to` is `from`, and the layout has its own scratch. */
static inline void slq_extend(const slq_features *features, const slq_real *x,
                              const slq_signature *from, slq_signature *to, const slq_real *scratch)
{
    (void)features;
    (void)scratch;
    from->layout->kernel->step(&from->layout->stems, x, to->slots);
}

#endif
