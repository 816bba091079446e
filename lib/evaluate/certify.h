/* The exact cost of a control under Brownian noise, and how far it is from the optimum. */
#ifndef SLQ_EVALUATE_CERTIFY_H
#define SLQ_EVALUATE_CERTIFY_H

#include "evaluate/result.h"

/* Each sets its figure in `result`. */
siglq_status slq_find_brownian_cost(siglq_context *context, const siglq_control *control,
                                    const siglq_problem *problem, siglq_result *result);
siglq_status slq_find_optimal_cost(siglq_context *context, const siglq_problem *problem,
                                   siglq_result *result);

/* Sets the gap, if the result has both costs. */
void slq_find_gap(siglq_result *result);

#endif
