/* The reasons to look twice at a solve. Each adds its warning to the result, if it applies. */
#ifndef SLQ_FIT_WARNINGS_H
#define SLQ_FIT_WARNINGS_H

#include "evaluate/result.h"
#include "fit/minimise.h"

/* The levels, the rank and the constraints' values. */
void slq_warn_of_minimum(const siglq_problem *problem, const siglq_quadratic *quadratic,
                         const slq_minimum *minimum, siglq_result *result);

/* The cost, beside its rounding. */
void slq_warn_of_cost(siglq_result *result);

/* The truncated objective, without any penalty, beside the cost. */
void slq_warn_of_truncation(double objective, siglq_result *result);

/* The gain over the baseline, beside its error. */
void slq_warn_of_holdout(siglq_result *result);

#endif
