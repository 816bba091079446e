/* One path of a driver, with its state and its control. */
#include "trajectory.h"

bool trajectory_open(struct job *job, const siglq_driver *driver, struct trajectory *path)
{
    const size_t capacity = siglq_driver_get_max_points(driver);
    *path = (struct trajectory){.job = job, .driver = driver};
    path->times = pool_take(&job->pool, capacity, sizeof(double));
    for (enum quantity kind = 0; kind < QUANTITY_KINDS; kind++) {
        path->dimensions[kind] = quantity_count(job, kind);
        path->values[kind] =
            pool_take(&job->pool, capacity, path->dimensions[kind] * sizeof(double));
    }
    return path->values[QUANTITY_KINDS - 1] != NULL;
}

bool trajectory_simulate(struct trajectory *path, size_t index, const char *subject)
{
    const struct job *job = path->job;
    siglq_context *context = job->session->context;
    const size_t capacity = siglq_driver_get_max_points(path->driver);
    siglq_status status =
        siglq_driver_read_path(context, path->driver, index, path->times,
                               path->values[QUANTITY_NOISE], capacity, &path->points);
    if (status == SIGLQ_OK) {
        status = siglq_control_simulate(context, job->control, job->problem, path->driver, index,
                                        path->values[QUANTITY_STATE],
                                        path->values[QUANTITY_CONTROL], capacity, &path->points);
    }
    return session_check(job->session, subject, status);
}
