/* A settled problem in discrete time, by methods of its own: Runge and Kutta's for a step,
 * Gauss and Hermite's for the mean over one noise, and a table of values for the regulator. */
#ifndef DISCRETE_H
#define DISCRETE_H

#include "closed_loop.h"

#include "riccati/gain.h"

enum {
    MOST_WIDTH = 6 /* of z = (X, 1, u) */
};

typedef struct settled {
    recipe plan;
    slq_settlement settlement; /* at the start or the end */
    bool ito;
    /* If `change` is not 0, b1 and sigma0 are tables, which double at that time. */
    double change;
} settled;

siglq_problem *cook_settled(const settled *self);

/* Takes z over the first `share` of the step from `from` to `to`, on which the noises move by
 * `moves`, and returns the running cost. */
double take_step(const settled *self, double from, double to, double share, const double *moves,
                 double *z);

double final_cost(const settled *self, const double *z);

/* For one noise and one control. It writes the task's gains and curvatures, for the first of
 * `windows` in a row, and returns the cost from x0. The task's problem gives only its carry. */
double regulate(const settled *self, const slq_gain_task *task, size_t windows);

#endif
