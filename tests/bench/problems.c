#include "problems.h"

#include <math.h>
#include <stdlib.h>

#include "bench.h"

static void set(siglq_context *context, siglq_problem *problem, siglq_coefficient coefficient,
                const double *values, size_t length)
{
    require(context,
            siglq_problem_set_coefficient(context, problem, coefficient, 0, values, length));
}

siglq_problem *new_scalar(siglq_context *context)
{
    const siglq_coefficient ones[] = {SIGLQ_DYNAMICS_B1, SIGLQ_DYNAMICS_B2, SIGLQ_DYNAMICS_SIGMA0,
                                      SIGLQ_COST_A, SIGLQ_COST_B};
    siglq_problem *problem = NULL;
    require(context, siglq_problem_create(context, 1, 1, 1, 1, &problem));
    for (size_t i = 0; i < sizeof ones / sizeof *ones; i++) {
        set(context, problem, ones[i], &(double){1}, 1);
    }
    return problem;
}

siglq_problem *new_basket(siglq_context *context, size_t n)
{
    double *x0 = allocate(2 * n + 15 * n * n, sizeof *x0);
    double *b1 = x0 + 2 * n, *sigma0 = b1 + 2 * n * n, *b = sigma0 + 2 * n * n;
    double *f = b + n * n, *a = f + 2 * n * n, *e = a + 4 * n * n;
    for (size_t i = 0; i < n; i++) {
        x0[i] = 1;
        b1[i * n + i] = -1;
        f[(n + i) * n + i] = e[i * 2 * n + n + i] = e[(n + i) * 2 * n + i] = -0.5;
        e[i * 2 * n + i] = 5;
        for (size_t j = 0; j < n; j++) {
            const double correlation = pow(0.5, fabs((double)i - (double)j));
            sigma0[(n + i) * n + j] = a[i * 2 * n + j] = correlation;
            b[i * n + j] = 0.1 * correlation;
        }
    }
    siglq_problem *problem = NULL;
    require(context, siglq_problem_create(context, 2 * n, n, n, 1, &problem));
    set(context, problem, SIGLQ_INITIAL_STATE, x0, 2 * n);
    set(context, problem, SIGLQ_DYNAMICS_B1, b1, 2 * n * n);
    set(context, problem, SIGLQ_DYNAMICS_SIGMA0, sigma0, 2 * n * n);
    set(context, problem, SIGLQ_COST_A, a, 4 * n * n);
    set(context, problem, SIGLQ_COST_B, b, n * n);
    set(context, problem, SIGLQ_COST_E, e, 4 * n * n);
    set(context, problem, SIGLQ_COST_F, f, 2 * n * n);
    free(x0);
    return problem;
}
