/* Controls that only their bands restrain. */
#ifndef WILD_H
#define WILD_H

#include "closed_loop.h"
#include "limit/bands.h"

typedef struct wild_control {
    siglq_status status; /* of making its bands */
    siglq_control *control;
    char unplanned[SLQ_MESSAGE_SIZE];
} wild_control;

/* A control of level 2 with the problem's bands, no gain, and random coefficients of that size. It
 * is freed when the test ends. */
wild_control make_wild(const siglq_problem *problem, size_t steps, double size);

#endif
