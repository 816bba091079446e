/* One path of a driver, with its state and its control. */
#include "trajectory.h"

enum {
    BATCH_NUMBERS = 1 << 20
};

bool trajectory_open(struct job *job, const siglq_driver *driver, bool every_path,
                     struct trajectory *path)
{
    const size_t capacity = siglq_driver_get_max_points(driver);
    *path = (struct trajectory){.job = job, .driver = driver, .batch_size = 1};
    for (enum quantity kind = 0; kind < QUANTITY_KINDS; kind++) {
        path->dimensions[kind] = quantity_count(job, kind);
    }
    const size_t states = path->dimensions[QUANTITY_STATE];
    const size_t controls = path->dimensions[QUANTITY_CONTROL];
    if (every_path || siglq_problem_has_carry(job->problem)) {
        path->batch_size += BATCH_NUMBERS / capacity / (states + controls);
    }
    struct pool *pool = &job->pool;
    const size_t rows = path->batch_size * capacity;
    path->times = pool_take(pool, capacity, sizeof(double));
    path->values[QUANTITY_NOISE] =
        pool_take(pool, capacity, path->dimensions[QUANTITY_NOISE] * sizeof(double));
    path->batch_states = pool_take(pool, rows, states * sizeof(double));
    path->batch_controls = pool_take(pool, rows, controls * sizeof(double));
    path->batch_points = pool_take(pool, path->batch_size, sizeof(size_t));
    return path->batch_points != NULL;
}

static siglq_status run_batch(struct trajectory *path, size_t first)
{
    const struct job *job = path->job;
    const size_t left = siglq_driver_get_paths(path->driver) - first;
    const size_t paths = smaller(left, path->batch_size);
    siglq_result *result = NULL;
    const siglq_status status = siglq_control_simulate_paths(
        job->session->context, job->control, job->problem, path->driver, first, paths,
        path->batch_states, path->batch_controls, siglq_driver_get_max_points(path->driver),
        path->batch_points, &result);
    siglq_result_free(result);
    path->batch_first = first;
    path->batch_end = first + paths;
    return status;
}

bool trajectory_simulate(struct trajectory *path, size_t index, const char *subject)
{
    struct session *session = path->job->session;
    const size_t capacity = siglq_driver_get_max_points(path->driver);
    if (index >= path->batch_end && !session_check(session, subject, run_batch(path, index))) {
        return false;
    }
    const size_t row = (index - path->batch_first) * capacity;
    path->values[QUANTITY_STATE] = path->batch_states + row * path->dimensions[QUANTITY_STATE];
    path->values[QUANTITY_CONTROL] =
        path->batch_controls + row * path->dimensions[QUANTITY_CONTROL];
    return session_check(session, subject,
                         siglq_driver_read_path(session->context, path->driver, index, path->times,
                                                path->values[QUANTITY_NOISE], capacity,
                                                &path->points));
}
