/* One path of a driver, with its state and its control. */
#include "trajectory.h"

enum {
    BATCH_NUMBERS = 1 << 20
};

struct trajectory trajectory_open(struct job *job, const siglq_driver *driver, bool every_path)
{
    struct pool *pool = &job->pool;
    const size_t capacity = siglq_driver_get_max_points(driver);
    const size_t noises = job->observation.columns;
    const size_t states = siglq_problem_get_states(job->problem);
    const size_t controls = siglq_problem_get_controls(job->problem);
    struct trajectory path = {job, driver, {noises, states, controls}, .batch_size = 1};
    if (every_path || siglq_problem_has_carry(job->problem)) {
        path.batch_size += BATCH_NUMBERS / capacity / (states + controls);
    }
    path.times = pool_take(pool, capacity, sizeof(double));
    path.values[QUANTITY_NOISE] = pool_take(pool, capacity, noises * sizeof(double));
    path.batch_states = pool_take(pool, path.batch_size * capacity, states * sizeof(double));
    path.batch_controls = pool_take(pool, path.batch_size * capacity, controls * sizeof(double));
    path.batch_points = pool_take(pool, path.batch_size, sizeof(size_t));
    return path;
}

void trajectory_simulate(struct trajectory *path, size_t index)
{
    const struct job *job = path->job;
    siglq_context *context = job->session->context;
    const size_t capacity = siglq_driver_get_max_points(path->driver);
    if (index >= path->batch_end) {
        const size_t paths =
            smaller(siglq_driver_get_paths(path->driver) - index, path->batch_size);
        siglq_result *result = NULL;
        session_require(job->session, siglq_control_simulate_paths(
                                          context, job->control, job->problem, path->driver, index,
                                          paths, path->batch_states, path->batch_controls, capacity,
                                          path->batch_points, &result));
        siglq_result_free(result);
        path->batch_first = index;
        path->batch_end = index + paths;
    }
    const size_t row = (index - path->batch_first) * capacity;
    path->values[QUANTITY_STATE] = path->batch_states + row * path->dimensions[QUANTITY_STATE];
    path->values[QUANTITY_CONTROL] =
        path->batch_controls + row * path->dimensions[QUANTITY_CONTROL];
    session_require(job->session,
                    siglq_driver_read_path(context, path->driver, index, path->times,
                                           path->values[QUANTITY_NOISE], capacity, &path->points));
}

const char *quantity_name(const struct job *job, enum quantity quantity, size_t index)
{
    if (quantity == QUANTITY_NOISE) {
        return NULL;
    }
    const siglq_variable variable = quantity_variable(quantity);
    const char *name = siglq_problem_get_name(job->problem, variable, index);
    return name != NULL ? name : siglq_control_get_name(job->control, variable, index);
}
