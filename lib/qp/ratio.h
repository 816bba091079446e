/* The ratio test of the simplex method. */
#ifndef SLQ_QP_RATIO_H
#define SLQ_QP_RATIO_H

#include "qp/descent.h"

/* Where a step ends. */
typedef struct slq_stop {
    double step;
    size_t row; /* the count of rows if none is met */
    double side;
} slq_stop;

/* Where a step along the direction meets a row, if that is before `longest`. The direction is that
 * of edge `freed`, or lies among the curved edges if that is the count. A row is not met if its
 * rate is within `parallel` of the direction's length. */
slq_stop slq_find_stop(const slq_descent *self, size_t freed, double longest, double parallel);

#endif
