/* One step of one signature, and the controls that it gives: the arithmetic of a live tick.
 *
 * The words of a level are kept with their last letter as the leading digit. Horner's rule then
 * appends a letter to a whole level by one scaled sum of adjacent entries. */
#ifndef SLQ_CONTROL_TICK_H
#define SLQ_CONTROL_TICK_H

#include "control/handle.h"

/* to = from exp(increment), and output = theta to. The control's coefficients are in the order
 * above. `scratch` has an entry for each word. No array overlaps another. */
typedef void slq_tick_fn(const siglq_control *control, const double *increment, const double *from,
                         double *to, double *scratch, double *output);

slq_tick_fn *slq_tick_choose(const siglq_control *control);

/* Puts the coefficients of `control` in the order above, in place. */
void slq_tick_reorder(siglq_control *control);

#endif
