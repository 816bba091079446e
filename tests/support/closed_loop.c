/* Problems and shorthands for the tests of feedback and limits. */
#include "closed_loop.h"

recipe pendulum(void)
{
    recipe self = {2, 1, 1, 10, {{NULL}}};
    SET(&self, SIGLQ_INITIAL_STATE, 0.1, 0);
    SET(&self, SIGLQ_DYNAMICS_B1, 0, 1);
    SET(&self, SIGLQ_DYNAMICS_B2, 0, 1, 9.81, 0);
    SET(&self, SIGLQ_DYNAMICS_SIGMA0, 0, 0.2);
    SET(&self, SIGLQ_COST_A, 1, 0, 0, 0.1);
    SET(&self, SIGLQ_COST_B, 0.1);
    SET(&self, SIGLQ_COST_E, 1, 0, 0, 1);
    return self;
}

recipe sale(void)
{
    recipe self = execution();
    SET(&self, SIGLQ_INITIAL_STATE, 1, 0);
    SET(&self, SIGLQ_DYNAMICS_SIGMA0, 0, 1);
    SET(&self, SIGLQ_COST_B, 0.1);
    SET(&self, SIGLQ_COST_E, 5, -0.5, -0.5, 0);
    return self;
}

siglq_problem *limited_order(void)
{
    siglq_problem *problem = cook(sale());
    OK(siglq_problem_add_limit(context, problem, SIGLQ_VARIABLE_CONTROL, 0, 0, 2));
    OK(siglq_problem_add_limit(context, problem, SIGLQ_VARIABLE_STATE, 0, 0, INFINITY));
    OK(siglq_problem_add_limit_at(context, problem, SIGLQ_VARIABLE_STATE, 0, 1, 0, 0));
    return problem;
}

recipe position(void)
{
    recipe self = {1, 1, 1, 1, {{NULL}}};
    SET(&self, SIGLQ_DYNAMICS_SIGMA1, 1);
    SET(&self, SIGLQ_COST_V, 1);
    return self;
}

recipe random_leveraged_recipe(size_t n, size_t k, size_t d, size_t terms, bool variance)
{
    recipe self = random_recipe(n, k, d, terms, false);
    for (size_t power = 0; power < terms; power++) {
        self.terms[SIGLQ_DYNAMICS_SIGMA1][power] = random_values(n * d * k, 0.4);
    }
    if (variance) {
        self.terms[SIGLQ_COST_V][0] = random_recipe(n, k, d, 1, true).terms[SIGLQ_COST_E][0];
    }
    return self;
}

siglq_solver *feedback_solver(size_t control_level)
{
    siglq_solver *solver = new_solver(control_level);
    OK(siglq_solver_set_feedback(context, solver, 1));
    return solver;
}

siglq_solver *regulator(size_t steps)
{
    siglq_solver *solver = feedback_solver(0);
    OK(siglq_solver_set_steps(context, solver, steps));
    return solver;
}

siglq_driver *fractional_for(const siglq_problem *problem, double hurst, size_t steps, size_t paths,
                             uint64_t seed)
{
    siglq_driver *driver = NULL;
    OK(siglq_driver_create_fractional(context, siglq_problem_get_noises(problem),
                                      siglq_problem_get_horizon(problem), hurst, steps, paths, seed,
                                      &driver));
    return keep_driver(driver);
}

double *random_history(size_t rows, size_t noises)
{
    double *values = random_values(rows * noises, 0.3);
    for (size_t i = 0; i < rows * noises; i++) {
        values[i] += i < noises ? 3 : 0.6 + 0.8 * values[i - noises];
    }
    return values;
}

siglq_driver *windows_of(const siglq_problem *problem, size_t rows, const double *values,
                         const siglq_transform *transforms, size_t lookback, size_t window,
                         size_t stride)
{
    const size_t noises = siglq_problem_get_noises(problem);
    const size_t paths = (rows - 1 - window - lookback) / stride + 1;
    size_t *starts = scratch(paths, sizeof *starts);
    for (size_t i = 0; i < paths; i++) {
        starts[i] = lookback + i * stride;
    }
    siglq_driver *driver = NULL;
    OK(siglq_driver_create_windows(
        context, noises, siglq_problem_get_horizon(problem), rows, values,
        transforms != NULL ? transforms : scratch(noises, sizeof *transforms), lookback, window,
        paths, starts, &driver));
    return keep_driver(driver);
}

const siglq_control *fit_control(const siglq_solver *solver, const siglq_problem *problem,
                                 const siglq_driver *driver)
{
    return siglq_result_get_control(run_solver(solver, problem, driver));
}

siglq_quadratic *assemble(const siglq_solver *solver, const siglq_problem *problem,
                          const siglq_driver *driver)
{
    siglq_quadratic *quadratic = NULL;
    OK(siglq_solver_assemble(context, solver, problem, driver, &quadratic));
    return keep_quadratic(quadratic);
}

siglq_result *certify_on(const siglq_control *control, const siglq_problem *problem,
                         const siglq_driver *driver)
{
    siglq_result *result = NULL;
    OK(siglq_control_certify_fractional(context, control, problem, driver, &result));
    return keep_result(result);
}

double *array_of(const siglq_result *result, siglq_array array)
{
    const size_t length = siglq_result_get_array_length(result, array);
    double *values = doubles(length);
    OK(siglq_result_read_array(context, result, array, values, length));
    return values;
}

siglq_status try_solver(const siglq_solver *solver, const siglq_problem *problem,
                        const siglq_driver *driver)
{
    siglq_result *result = NULL;
    const siglq_status status = siglq_solver_run(
        context, solver, problem, driver != NULL ? driver : brownian_for(problem), &result);
    siglq_result_free(result);
    return status;
}

trajectory follow(const siglq_control *control, const siglq_problem *problem,
                  const siglq_driver *driver, size_t index)
{
    const size_t most = siglq_driver_get_max_points(driver);
    trajectory self = {.times = doubles(most)};
    self.noise = doubles(most * siglq_driver_get_noises(driver));
    self.states = doubles(most * siglq_problem_get_states(problem));
    self.controls = doubles(most * siglq_problem_get_controls(problem));
    OK(siglq_driver_read_path(context, driver, index, self.times, self.noise, most, &self.points));
    OK(siglq_control_simulate(context, control, problem, driver, index, self.states, self.controls,
                              most, &self.points));
    return self;
}
