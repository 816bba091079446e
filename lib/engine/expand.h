/* The state as a tensor. */
#ifndef SLQ_ENGINE_EXPAND_H
#define SLQ_ENGINE_EXPAND_H

#include "problem/model.h"

/* `z` holds, for each word up to `level` or beyond, the coefficients of (X, 1, u) on that word: a
 * matrix of the model's width by `columns`, for that many controls side by side. Given those of u,
 * this sets the rest, with x0 and the constant in the last column. The model is a Stratonovich one.
 */
siglq_status slq_expand_state(siglq_context *context, const slq_model *model, size_t level,
                              size_t columns, double *z);

/* What that needs for each column, `z` aside. */
double slq_expand_bytes(const siglq_problem *problem, size_t level);

#endif
