/* The reasons to look twice at a solve. Each adds its warning to the result, if it applies. */
#ifndef SLQ_FIT_WARNINGS_H
#define SLQ_FIT_WARNINGS_H

#include "evaluate/result.h"
#include "fit/minimise.h"

/* The levels, the rank and the constraints' values. A rank that falls short is no news if
 * cross-validation has `chosen` the words. */
void slq_warn_of_minimum(const siglq_problem *problem, const siglq_quadratic *quadratic,
                         const slq_minimum *minimum, bool chosen, siglq_result *result);

/* The growth of errors in the dynamics, for an open-loop control. */
siglq_status slq_warn_of_instability(siglq_context *context, const siglq_problem *problem,
                                     siglq_result *result);

/* The noise's `moments`, from slq_request_prepare(), against each other. */
void slq_warn_of_variance(const siglq_problem *problem, const double *moments,
                          siglq_result *result);

/* Not a warning but a failure: that rounding is larger than the cost. */
siglq_status slq_check_rounding(siglq_context *context, const siglq_problem *problem,
                                const siglq_result *result);

/* The truncated objective, without any penalty, beside the cost. */
void slq_warn_of_truncation(double objective, siglq_result *result);

/* The gain over the baseline, beside its error. */
void slq_warn_of_holdout(siglq_result *result);

#endif
