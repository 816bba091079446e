/* The table of coefficients. */
#include "problem/coefficients.h"

#include <string.h>

#define X SLQ_PART_STATE
#define ONE SLQ_PART_ONE
#define U SLQ_PART_CONTROL

const slq_coefficient_kind slq_coefficient_kinds[SLQ_COEFFICIENTS] = {
    [SIGLQ_INITIAL_STATE] = {"x0", "N", SLQ_ROLE_START, ONE, X},
    [SIGLQ_DYNAMICS_B0] = {"dynamics.b0", "N", SLQ_ROLE_DRIFT, X, ONE},
    [SIGLQ_DYNAMICS_B1] = {"dynamics.b1", "NK", SLQ_ROLE_DRIFT, X, U},
    [SIGLQ_DYNAMICS_B2] = {"dynamics.b2", "NN", SLQ_ROLE_DRIFT, X, X},
    [SIGLQ_DYNAMICS_SIGMA0] = {"dynamics.sigma0", "ND", SLQ_ROLE_NOISE, X, ONE},
    [SIGLQ_DYNAMICS_SIGMA1] = {"dynamics.sigma1", "NDK", SLQ_ROLE_NOISE, X, U},
    [SIGLQ_DYNAMICS_SIGMA2] = {"dynamics.sigma2", "NDN", SLQ_ROLE_NOISE, X, X},
    [SIGLQ_COST_A] = {"cost.A", "NN", SLQ_ROLE_RUNNING, X, X},
    [SIGLQ_COST_B] = {"cost.B", "KK", SLQ_ROLE_RUNNING, U, U},
    [SIGLQ_COST_C] = {"cost.C", "N", SLQ_ROLE_RUNNING, X, ONE},
    [SIGLQ_COST_D] = {"cost.D", "K", SLQ_ROLE_RUNNING, ONE, U},
    [SIGLQ_COST_E] = {"cost.E", "NN", SLQ_ROLE_TERMINAL, X, X},
    [SIGLQ_COST_F] = {"cost.F", "NK", SLQ_ROLE_RUNNING, X, U},
    [SIGLQ_COST_G] = {"cost.G", "N", SLQ_ROLE_TERMINAL, X, ONE},
    [SIGLQ_COST_V] = {"cost.V", "NN", SLQ_ROLE_VARIANCE, X, X},
    [SLQ_COST_RUNNING_CONSTANT] = {"a constant running cost", "", SLQ_ROLE_RUNNING, ONE, ONE},
    [SLQ_COST_FINAL_CONSTANT] = {"a constant final cost", "", SLQ_ROLE_TERMINAL, ONE, ONE},
    [SLQ_COST_FEE] = {"a spread", "K", SLQ_ROLE_SPREAD, U, ONE},
    [SLQ_COST_SPREAD] = {"a spread", "KN", SLQ_ROLE_SPREAD, U, X},
};

const char *slq_coefficient_name(siglq_coefficient coefficient)
{
    const char *key = slq_coefficient_kinds[coefficient].key;
    const char *dot = strchr(key, '.');
    return dot != NULL ? dot + 1 : key;
}

const char *siglq_coefficient_get_key(siglq_coefficient coefficient)
{
    return (size_t)coefficient < SLQ_PUBLIC_COEFFICIENTS ? slq_coefficient_kinds[coefficient].key
                                                         : NULL;
}

const char *siglq_coefficient_get_shape(siglq_coefficient coefficient)
{
    return (size_t)coefficient < SLQ_PUBLIC_COEFFICIENTS ? slq_coefficient_kinds[coefficient].shape
                                                         : NULL;
}

int siglq_coefficient_may_vary(siglq_coefficient coefficient)
{
    if ((size_t)coefficient >= SLQ_PUBLIC_COEFFICIENTS) {
        return 0;
    }
    const slq_role role = slq_coefficient_kinds[coefficient].role;
    return role == SLQ_ROLE_DRIFT || role == SLQ_ROLE_NOISE || role == SLQ_ROLE_RUNNING;
}
