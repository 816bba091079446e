/* The functions of one_path.h for a kernel: a number is a vector, with one path a lane. */
#ifndef SLQ_FEATURE_MANY_PATHS_H
#define SLQ_FEATURE_MANY_PATHS_H

#include "core/vector.h"

typedef slq_vector slq_real;

SLQ_INLINE slq_real slq_real_of(double value)
{
    return slq_splat(value);
}

SLQ_INLINE slq_real slq_multiply_add(slq_real a, slq_real b, slq_real c)
{
    return SLQ_FMA(a, b, c);
}

SLQ_INLINE slq_real slq_if_less(slq_real a, slq_real b, slq_real yes, slq_real no)
{
    return slq_select((slq_bits)(a < b), yes, no);
}

#endif
