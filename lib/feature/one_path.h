/* The arithmetic of advance.h and of the control law for one path: a number is a double. */
#ifndef SLQ_FEATURE_ONE_PATH_H
#define SLQ_FEATURE_ONE_PATH_H

typedef double slq_real;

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

#endif
