/* Problems, paths and shorthands for the tests. */
#include "fixtures.h"

size_t coefficient_length(const recipe *self, siglq_coefficient coefficient)
{
    const size_t n = self->n;
    const size_t k = self->k;
    const size_t lengths[] = {n, n, n * k, n * n, n * self->d, n * self->d * n, n * n, k * k,
                              n, k, n * n, n * k, n,           n * self->d * k, n * n};
    return lengths[coefficient];
}

void set_term(recipe *self, siglq_coefficient coefficient, size_t power, const double *values,
              size_t length)
{
    ck_assert_uint_eq(length, coefficient_length(self, coefficient));
    self->terms[coefficient][power] = memcpy(doubles(length), values, length * sizeof *values);
}

/* shift I + R R'. */
static double *random_definite(size_t order, double shift)
{
    const double *root = random_values(order * order, 1 / sqrt((double)order));
    double *matrix = doubles(order * order);
    for (size_t i = 0; i < order * order; i++) {
        matrix[i] = i % (order + 1) == 0 ? shift : 0;
        for (size_t j = 0; j < order; j++) {
            matrix[i] += root[i / order * order + j] * root[i % order * order + j];
        }
    }
    return matrix;
}

recipe random_recipe(size_t n, size_t k, size_t d, size_t terms, bool additive)
{
    recipe self = {n, k, d, 0.75 + 0.25 * random_value(), {{NULL}}};
    for (siglq_coefficient c = 0; c <= SIGLQ_COST_G; c++) {
        const bool constant = c == SIGLQ_INITIAL_STATE || c == SIGLQ_COST_E || c == SIGLQ_COST_G;
        for (size_t power = 0; power < (constant ? 1 : terms); power++) {
            const bool small = c == SIGLQ_COST_F || c == SIGLQ_DYNAMICS_SIGMA2 || power > 0;
            if (c == SIGLQ_COST_A || c == SIGLQ_COST_B || c == SIGLQ_COST_E) {
                self.terms[c][power] = random_definite(c == SIGLQ_COST_B ? k : n, 0.5);
            } else if (c != SIGLQ_DYNAMICS_SIGMA2 || !additive) {
                self.terms[c][power] = random_values(coefficient_length(&self, c),
                                                     (small ? 0.3 : 1) / sqrt((double)n));
            }
        }
    }
    return self;
}

static recipe scalar(double b2, double a, double b)
{
    recipe self = {1, 1, 1, 1, {{NULL}}};
    SET(&self, SIGLQ_DYNAMICS_B1, 1);
    SET(&self, SIGLQ_DYNAMICS_B2, b2);
    SET(&self, SIGLQ_DYNAMICS_SIGMA0, 1);
    SET(&self, SIGLQ_COST_A, a);
    SET(&self, SIGLQ_COST_B, b);
    return self;
}

recipe paper_brownian(void)
{
    recipe self = scalar(1, 0, 1);
    SET(&self, SIGLQ_INITIAL_STATE, 10);
    SET(&self, SIGLQ_DYNAMICS_B0, 1);
    SET(&self, SIGLQ_DYNAMICS_SIGMA2, 1);
    SET(&self, SIGLQ_COST_E, 1);
    return self;
}

recipe paper_fractional(void)
{
    return scalar(1, 1, 1);
}

recipe tracking(void)
{
    return scalar(0, 0.5, 0.05);
}

recipe execution(void)
{
    recipe self = {2, 1, 1, 1, {{NULL}}};
    SET(&self, SIGLQ_INITIAL_STATE, 1, 1);
    SET(&self, SIGLQ_DYNAMICS_B1, -1, 0);
    SET(&self, SIGLQ_DYNAMICS_SIGMA0, 0, 0.02);
    SET(&self, SIGLQ_COST_B, 0.001);
    SET(&self, SIGLQ_COST_F, 0, -0.5);
    SET(&self, SIGLQ_COST_E, 0.1, -0.5, -0.5, 0);
    return self;
}

siglq_problem *cook(recipe self)
{
    siglq_problem *problem = NULL;
    OK(siglq_problem_create(context, self.n, self.k, self.d, self.horizon, &problem));
    keep_problem(problem);
    for (siglq_coefficient c = 0; (int)c < COEFFICIENTS; c++) {
        for (size_t power = 0; power < TERMS; power++) {
            if (self.terms[c][power] != NULL) {
                OK(siglq_problem_set_coefficient(context, problem, c, power, self.terms[c][power],
                                                 coefficient_length(&self, c)));
            }
        }
    }
    return problem;
}

path_set random_paths(size_t noises, double horizon, size_t count, size_t least, size_t most)
{
    path_set set = {.count = count,
                    .points = scratch(count, sizeof(size_t)),
                    .starts = scratch(count, sizeof(size_t)),
                    .times = doubles(count * most),
                    .values = doubles(count * most * noises)};
    for (size_t i = 0, start = 0; i < count; start += set.points[i++]) {
        const size_t points =
            least + (size_t)((random_value() + 1) / 2 * (double)(most - least + 1));
        const double step = 1 / (double)(points - 1);
        set.points[i] = points;
        set.starts[i] = start;
        for (size_t j = 1; j < points; j++) {
            set.times[start + j] =
                j + 1 < points ? horizon * step * ((double)j + 0.45 * random_value()) : horizon;
            for (size_t at = (start + j) * noises; at < (start + j + 1) * noises; at++) {
                set.values[at] =
                    set.values[at - noises] + sqrt(3 * horizon * step) * random_value();
            }
        }
    }
    OK(siglq_driver_create_paths(context, noises, horizon, count, set.points, set.times, set.values,
                                 &set.driver));
    keep_driver(set.driver);
    return set;
}

/* Defines a shorthand that calls a constructor, whose last argument is `made`. */
#define MAKE(type, call)                                                                           \
    siglq_##type *made = NULL;                                                                     \
    OK(call);                                                                                      \
    return keep_##type(made)

siglq_driver *brownian(size_t noises, double horizon)
{
    MAKE(driver, siglq_driver_create_brownian(context, noises, horizon, &made));
}

siglq_driver *brownian_for(const siglq_problem *problem)
{
    return brownian(siglq_problem_get_noises(problem), siglq_problem_get_horizon(problem));
}

siglq_driver *fractional(double hurst, size_t steps, size_t paths, uint64_t seed)
{
    MAKE(driver, siglq_driver_create_fractional(context, 1, 1, hurst, steps, paths, seed, &made));
}

siglq_driver *slice(const siglq_driver *driver, size_t first, size_t paths)
{
    MAKE(driver, siglq_driver_slice(context, driver, first, paths, &made));
}

siglq_tensor *new_tensor(size_t letters, size_t level, const double *values)
{
    siglq_tensor *tensor = NULL;
    OK(siglq_tensor_create(context, letters, level, &tensor));
    if (values != NULL) {
        OK(siglq_tensor_set_values(context, tensor, values, count_words(letters, level)));
    }
    return keep_tensor(tensor);
}

siglq_control *random_control(const recipe *self, size_t level)
{
    const size_t length = self->k * count_words(self->d + 1, level);
    MAKE(control,
         siglq_control_create(context, self->k, self->d, self->horizon, level,
                              SIGLQ_TRANSFORM_DIFFERENCE, random_values(length, 1), length, &made));
}

siglq_quadratic *exact_quadratic(const siglq_problem *problem, const siglq_driver *driver,
                                 size_t level)
{
    MAKE(quadratic, siglq_quadratic_create_exact(context, problem, driver, level, &made));
}

siglq_quadratic *truncated_quadratic(const siglq_problem *problem, const siglq_driver *driver,
                                     size_t control_level, size_t state_level)
{
    MAKE(quadratic, siglq_quadratic_create_truncated(context, problem, driver, control_level,
                                                     state_level, &made));
}

double *read_part(const siglq_quadratic *quadratic, siglq_quadratic_part part, size_t length)
{
    double *values = doubles(length);
    OK(siglq_quadratic_read(context, quadratic, part, values, length));
    return values;
}

siglq_solver *new_solver(size_t control_level)
{
    siglq_solver *solver = NULL;
    OK(siglq_solver_create(context, &solver));
    OK(siglq_solver_set_control_level(context, solver, control_level));
    return keep_solver(solver);
}

siglq_result *run_solver(const siglq_solver *solver, const siglq_problem *problem,
                         const siglq_driver *driver)
{
    MAKE(result, siglq_solver_run(context, solver, problem,
                                  driver != NULL ? driver : brownian_for(problem), &made));
}

siglq_result *solve(const siglq_problem *problem, const siglq_driver *driver, size_t control_level)
{
    return run_solver(new_solver(control_level), problem, driver);
}

siglq_result *solve_truncated(const siglq_problem *problem, const siglq_driver *driver,
                              size_t control_level, size_t state_level)
{
    siglq_solver *solver = new_solver(control_level);
    OK(siglq_solver_set_state_level(context, solver, state_level));
    return run_solver(solver, problem, driver);
}

siglq_result *backtest(const siglq_control *control, const siglq_problem *problem,
                       const siglq_driver *driver)
{
    MAKE(result, siglq_control_backtest(context, control, problem, driver, NULL, 0, &made));
}

double figure(const siglq_result *result, siglq_figure which)
{
    double value = NAN;
    OK(siglq_result_read_figure(context, result, which, &value));
    return value;
}

double cost_of(const siglq_result *result)
{
    return figure(result, SIGLQ_FIGURE_COST);
}

const double *theta_of(const siglq_result *result)
{
    return siglq_control_get_coefficients(siglq_result_get_control(result));
}

bool warns(const siglq_result *result, siglq_warning kind)
{
    for (size_t i = 0; siglq_result_get_warning_text(result, i) != NULL; i++) {
        if (siglq_result_get_warning(result, i) == kind) {
            return true;
        }
    }
    return false;
}
