/* One path of a driver, with the state and the control that the job's control gives on it. */
#ifndef CLI_TRAJECTORY_H
#define CLI_TRAJECTORY_H

#include "job.h"

enum quantity {
    QUANTITY_NOISE, /* With any inputs. */
    QUANTITY_STATE,
    QUANTITY_CONTROL,
    QUANTITY_KINDS
};

struct trajectory {
    struct job *job;
    const siglq_driver *driver;
    size_t dimensions[QUANTITY_KINDS];
    size_t points;
    double *times;
    double *values[QUANTITY_KINDS]; /* Each is points x its dimension. */

    /* The next paths are simulated together, unless most would be skipped. With carry they always
     * are, since each call runs all the windows before its first. */
    size_t batch_size;
    size_t batch_first;
    size_t batch_end;
    double *batch_states;
    double *batch_controls;
    size_t *batch_points;
};

/* Takes room for any path of `driver` from the job's pool. `every_path` says that none will be
 * skipped. */
struct trajectory trajectory_open(struct job *job, const siglq_driver *driver, bool every_path);

/* Follows path `index`, which is after any that it has followed. */
void trajectory_simulate(struct trajectory *path, size_t index);

/* The library's word for a state or a control. */
static inline siglq_variable quantity_variable(enum quantity quantity)
{
    return quantity == QUANTITY_STATE ? SIGLQ_VARIABLE_STATE : SIGLQ_VARIABLE_CONTROL;
}

/* The name of a state or a control in the problem, or else in the saved control; or NULL. */
const char *quantity_name(const struct job *job, enum quantity quantity, size_t index);

#endif
