/* Problems, paths and shorthands for the tests. All are freed when the test ends. */
#ifndef FIXTURES_H
#define FIXTURES_H

#include "support.h"

enum {
    COEFFICIENTS = SIGLQ_COST_V + 1,
    TERMS = 3
};

/* A problem as plain arrays, which an oracle can read. A NULL term is zero. */
typedef struct recipe {
    size_t n, k, d;
    double horizon;
    double *terms[COEFFICIENTS][TERMS];
} recipe;

size_t coefficient_length(const recipe *self, siglq_coefficient coefficient);

/* Sets a constant term to the values that follow. */
#define SET(self, coefficient, ...)                                                                \
    set_term(self, coefficient, 0, (double[]){__VA_ARGS__}, COUNT(((double[]){__VA_ARGS__})))
void set_term(recipe *self, siglq_coefficient coefficient, size_t power, const double *values,
              size_t length);

/* Convex, with every coefficient of the paper present up to t^(terms - 1), but sigma2 if it is
 * additive. */
recipe random_recipe(size_t n, size_t k, size_t d, size_t terms, bool additive);

recipe paper_brownian(void);
recipe paper_fractional(void);
recipe tracking(void);
recipe execution(void);

siglq_problem *cook(recipe self);

/* Paths on their own random grids, of `least` to `most` points. */
typedef struct path_set {
    size_t count;
    size_t *points;
    size_t *starts;
    double *times;
    double *values;
    siglq_driver *driver;
} path_set;
path_set random_paths(size_t noises, double horizon, size_t count, size_t least, size_t most);

siglq_driver *brownian(size_t noises, double horizon);
siglq_driver *fractional(double hurst, size_t steps, size_t paths, uint64_t seed);
siglq_driver *slice(const siglq_driver *driver, size_t first, size_t paths);
siglq_tensor *new_tensor(size_t letters, size_t level, const double *values);
siglq_control *random_control(const recipe *self, size_t level);
siglq_quadratic *exact_quadratic(const siglq_problem *problem, const siglq_driver *driver,
                                 size_t level);
siglq_quadratic *truncated_quadratic(const siglq_problem *problem, const siglq_driver *driver,
                                     size_t control_level, size_t state_level);
double *read_part(const siglq_quadratic *quadratic, siglq_quadratic_part part, size_t length);
siglq_solver *new_solver(size_t control_level);
siglq_driver *brownian_for(const siglq_problem *problem);
/* In these three, a NULL driver stands for that one. */
siglq_result *run_solver(const siglq_solver *solver, const siglq_problem *problem,
                         const siglq_driver *driver);
siglq_result *solve(const siglq_problem *problem, const siglq_driver *driver, size_t control_level);
siglq_result *solve_truncated(const siglq_problem *problem, const siglq_driver *driver,
                              size_t control_level, size_t state_level);
siglq_result *backtest(const siglq_control *control, const siglq_problem *problem,
                       const siglq_driver *driver);
double figure(const siglq_result *result, siglq_figure which);
double cost_of(const siglq_result *result);
const double *theta_of(const siglq_result *result);
bool warns(const siglq_result *result, siglq_warning kind);

#endif
