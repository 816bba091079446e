/* Integrates an ordinary differential equation backward in time by Taylor series, to rounding.
 *
 * The quadratics built from these solutions have condition numbers near 1e16, so an error of 1e-12,
 * the best that a stepper of fixed order gives cheaply, would make them indefinite. The series also
 * integrates exactly against powers of t. */
#ifndef SLQ_ODE_TAYLOR_H
#define SLQ_ODE_TAYLOR_H

#include "core/context.h"

/* On a step back from `time`, y(time - length x) = sum of terms[k] x^k for x in [0, 1]. */
typedef struct slq_series {
    double time;
    double length;
    size_t count;
    size_t pitch;
    const double *terms;
} slq_series;

static inline const double *slq_series_term(slq_series series, size_t k)
{
    return series.terms + k * series.pitch;
}

/* The series of the part of y that starts at `offset`. */
static inline slq_series slq_series_part(slq_series series, size_t offset)
{
    series.terms += offset;
    return series;
}

typedef struct slq_ode {
    const char *stage;
    size_t size;
    size_t terms; /* the most of any polynomial coefficient */
    void *data;
    /* Adds term y.count - 1 of -dy/dt to `slope`. A count of 1 starts a new step. */
    void (*derive)(void *data, slq_series y, double *slope);
    /* If not NULL, hears of each step that is kept. */
    void (*accept)(void *data, slq_series y);
} slq_ode;

/* The most terms of a series, given those of the coefficients. */
size_t slq_series_limit(size_t terms);

/* The memory that slq_ode_solve() needs for each entry of y. */
double slq_ode_bytes(size_t terms);

/* Takes y from time `from` back to time `to`, both in [0, 1].
 * SIGLQ_UNBOUNDED: y has a pole on the way; `pole` receives its time. */
siglq_status slq_ode_solve(siglq_context *context, const slq_ode *ode, double from, double to,
                           double *y, double *pole);

/* The same for a linear equation, which has no poles. */
siglq_status slq_ode_solve_linear(siglq_context *context, const slq_ode *ode, double from,
                                  double to, double *y);

/* Adds the integral of t^p y over the step to row p of `moments`, for p below `powers` and the
 * first `size` entries of y. */
void slq_series_add_moments(slq_series y, size_t size, size_t powers, double *moments);

#endif
