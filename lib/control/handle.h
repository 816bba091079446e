/* The inside of a control. */
#ifndef SLQ_CONTROL_HANDLE_H
#define SLQ_CONTROL_HANDLE_H

#include <siglq/control.h>

#include "core/arena.h"

struct siglq_control {
    slq_arena arena; /* empty in a control that something else owns */
    size_t controls;
    size_t noises;
    double horizon;
    size_t level;
    siglq_transform transform;
    size_t words;
    double *theta;
};

/* That a control has the problem's controls, noises and horizon. */
siglq_status slq_control_check(siglq_context *context, const siglq_control *control,
                               const siglq_problem *problem);

/* Checks the shape of a control, all but `words` and `theta`, and sets `words`. */
siglq_status slq_control_check_shape(siglq_context *context, siglq_control *shape);

#endif
