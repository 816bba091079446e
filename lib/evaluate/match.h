/* Whether a control, a problem and a driver that a user has given go together. */
#ifndef SLQ_EVALUATE_MATCH_H
#define SLQ_EVALUATE_MATCH_H

#include "evaluate/backtest.h"

/* That a control has the problem's sizes and horizon. */
siglq_status slq_control_check(siglq_context *context, const siglq_control *control,
                               const siglq_problem *problem);

/* That it can run on the problem and the driver, none of which is NULL. */
siglq_status slq_backtest_check(siglq_context *context, const siglq_control *control,
                                const siglq_problem *problem, const siglq_driver *driver);

/* Warns of all in which a backtest is not what its problem and its driver suggest. */
siglq_status slq_warn_of_mismatch(siglq_context *context, const slq_comparison *comparison,
                                  siglq_result *result);

#endif
