/* The Cholesky factorisation with complete pivoting. */
#ifndef SLQ_QP_CHOLESKY_H
#define SLQ_QP_CHOLESKY_H

#include "qp/factor.h"

/* Replaces the upper half of `factor->upper` by U, stopping when no pivot exceeds the tolerance,
 * and sets the rank and the pivots. The rows of U past the rank hold nothing, and the lower half is
 * not touched, even by a failure. */
siglq_status slq_cholesky_pivoted(siglq_context *context, slq_factor *factor);

#endif
