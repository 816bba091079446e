/* Turns a problem's limits into a control's bands. */
#ifndef SLQ_LIMIT_BANDS_H
#define SLQ_LIMIT_BANDS_H

#include "control/handle.h"
#include "problem/problem.h"

/* What that needs, with the bands of the limits as stated. How many more a plan takes is known, and
 * checked, only as it is made. */
double slq_bands_bytes(const siglq_problem *problem, size_t steps);

/* Sets the bands of a control that has a gain. `arena` owns them.
 * SIGLQ_INFEASIBLE: the limits cannot hold from x0. `unplanned` receives a sentence on the first
 * limit that could not be planned for, or "". */
siglq_status slq_bands_create(siglq_context *context, slq_arena *arena,
                              const siglq_problem *problem, siglq_control *control,
                              char unplanned[SLQ_MESSAGE_SIZE]);

/* Finds whether the control's limits are those of the problem. */
siglq_status slq_bands_compare(siglq_context *context, const siglq_problem *problem,
                               const siglq_control *control, bool *same);

#endif
