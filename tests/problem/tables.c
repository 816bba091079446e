/* Coefficients that are tables, and the table of coefficients. */
#include "closed_loop.h"

static const double BREAKS[] = {0, 0.13, 0.17, 0.5, 0.81, 2};

/* The integral over [0, 1] of a table with those times. */
static double integral(const double *values)
{
    double sum = 0;
    for (size_t i = 0; i + 1 < COUNT(BREAKS); i++) {
        sum += values[i] * (fmin(BREAKS[i + 1], 1) - BREAKS[i]);
    }
    return sum;
}

static void set_table(siglq_problem *problem, siglq_coefficient coefficient, const double *values)
{
    OK(siglq_problem_set_table(context, problem, coefficient, COUNT(BREAKS), BREAKS, values,
                               COUNT(BREAKS)));
}

/* dX = b2 X dt + sigma2 X o dW has X(1) = exp(the integral of b2 + that of sigma2 dW). */
START_TEST(a_time_between_samples_is_honoured_exactly)
{
    const double charges[] = {1, 5, 2, 0.5, 3, 1e9};
    const double *rates = random_values(COUNT(BREAKS), 3);
    recipe plan = {1, 1, 1, 1, {{NULL}}};
    SET(&plan, SIGLQ_INITIAL_STATE, 1);
    SET(&plan, SIGLQ_COST_G, 0.5);
    siglq_control *steady = NULL;
    OK(siglq_control_create(context, 1, 1, 1, 0, SIGLQ_TRANSFORM_DIFFERENCE, (double[]){2}, 1,
                            &steady));
    keep_control(steady);
    FOR_EACH_KERNEL {
        for (size_t noisy = 0; noisy < 2; noisy++) {
            const double *volatilities = random_values(COUNT(BREAKS), (double)noisy);
            siglq_problem *problem = cook(plan);
            set_table(problem, SIGLQ_COST_B, charges);
            set_table(problem, SIGLQ_DYNAMICS_B2, rates);
            set_table(problem, SIGLQ_DYNAMICS_SIGMA2, volatilities);
            const path_set paths = random_paths(1, 1, 19, 2, 9);
            double expected[19], costs[19], mean = 0, value = 0;
            for (size_t i = 0; i < 19; i++) {
                const double *t = paths.times + paths.starts[i],
                             *w = paths.values + paths.starts[i];
                double exponent = integral(rates);
                for (size_t j = 0; j + 1 < paths.points[i]; j++) {
                    for (size_t r = 0; r + 1 < COUNT(BREAKS); r++) {
                        const double overlap =
                            fmin(t[j + 1], BREAKS[r + 1]) - fmax(t[j], BREAKS[r]);
                        exponent += volatilities[r] * fmax(overlap, 0) * (w[j + 1] - w[j]) /
                                    (t[j + 1] - t[j]);
                    }
                }
                expected[i] = 4 * integral(charges) + exp(exponent);
                mean += expected[i] / 19;
            }
            siglq_result *result = NULL;
            OK(siglq_control_backtest(context, steady, problem, paths.driver, costs, 19, &result));
            keep_result(result);
            ALL_CLOSE(costs, expected, 19, 1e-13);
            OK(siglq_quadratic_evaluate(context, exact_quadratic(problem, paths.driver, 0),
                                        (double[]){2}, 1, &value));
            CLOSE(value, mean, 1e-13);
        }
    }
}
END_TEST

START_TEST(a_constraint_inside_a_step_sees_the_table)
{
    const double *inflows = random_values(COUNT(BREAKS), 1);
    siglq_problem *problem = cook(tracking());
    set_table(problem, SIGLQ_DYNAMICS_B0, inflows);
    OK(siglq_problem_set_coefficient(context, problem, SIGLQ_DYNAMICS_SIGMA0, 0, (double[]){0}, 1));
    OK(siglq_problem_add_constraint(context, problem, 0.15, (double[]){1}, 1, NULL, 0, 0, 0));
    CLOSE(theta_of(solve(problem, fractional(0.5, 3, 2, 1), 0))[0],
          -(0.13 * inflows[0] + 0.02 * inflows[1]) / 0.15, 1e-12);
}
END_TEST

START_TEST(a_table_of_equal_rows_is_the_constant)
{
    const recipe plan = random_leveraged_recipe(2, 2, 1, 1, false);
    const siglq_driver *paths = fractional_for(cook(plan), 0.4, 4, 30, 1);
    const double costs[] = {
        cost_of(run_solver(feedback_solver(1), cook(plan), paths)),
        figure(run_solver(regulator(4), cook(plan), NULL), SIGLQ_FIGURE_OPTIMAL_COST)};
    for (siglq_coefficient c = 0; siglq_coefficient_get_key(c) != NULL; c++) {
        size_t size = 1;
        for (const char *axis = siglq_coefficient_get_shape(c); *axis != '\0'; axis++) {
            size *= *axis == 'N' ? plan.n : *axis == 'K' ? plan.k : plan.d;
        }
        ck_assert_uint_eq(size, coefficient_length(&plan, c));
        double *values = doubles(3 * size);
        siglq_problem *problem = cook(plan);
        if (!siglq_coefficient_may_vary(c)) {
            INVALID(siglq_problem_set_table(context, problem, c, 1, BREAKS, values, size),
                    "cannot be a table");
            continue;
        }
        for (size_t i = 0; i < 3 * size; i++) {
            values[i] = plan.terms[c][0][i % size];
        }
        for (size_t rows = 3; rows > 0; rows--) {
            OK(siglq_problem_set_table(context, problem, c, rows, BREAKS, values, rows * size));
            CLOSE(cost_of(run_solver(feedback_solver(1), problem, paths)), costs[0],
                  rows > 1 ? 1e-12 : 0);
            CLOSE(figure(run_solver(regulator(4), problem, NULL), SIGLQ_FIGURE_OPTIMAL_COST),
                  costs[1], 1e-12);
        }
    }
    ck_assert(siglq_coefficient_get_shape(99) == NULL && !siglq_coefficient_may_vary(99));
    ck_assert_str_eq(siglq_coefficient_get_key(SIGLQ_DYNAMICS_SIGMA1), "dynamics.sigma1");
}
END_TEST

START_TEST(bad_tables_are_named_and_engines_that_lack_them_say_so)
{
    siglq_problem *problem = cook(sale());
    const double values[] = {1, 0, 0, 1, 1, 2, 3, 1};
    const double cost = cost_of(solve(problem, NULL, 1));
    INVALID(siglq_problem_set_table(context, problem, SIGLQ_COST_B, 0, BREAKS, values, 0),
            "table for B has no rows");
    INVALID(siglq_problem_set_table(context, problem, SIGLQ_COST_B, 2, BREAKS + 1, values, 2),
            "table for B must start at time 0");
    INVALID(siglq_problem_set_table(context, problem, SIGLQ_COST_B, 3, (double[]){0, 0.5, 0.5},
                                    values, 3),
            "table for B: times must increase, but times[2]");
    INVALID(siglq_problem_set_table(context, problem, SIGLQ_COST_A, 2, BREAKS, values, 4),
            "must be 2 x 4");
    INVALID(siglq_problem_set_table(context, problem, SIGLQ_COST_A, 2, BREAKS, values, 8),
            "row 1 of the table: A is not symmetric");
    OK(siglq_problem_set_table(context, problem, SIGLQ_COST_B, 3, BREAKS, (double[]){1, 0, 1}, 3));
    INVALID(siglq_problem_check(context, problem), "B is not positive definite at t = 0.13");
    OK(siglq_problem_set_table(context, problem, SIGLQ_COST_B, 2, BREAKS, (double[]){1, 2}, 2));
    REFUSED(new_solver(1), problem, NULL, "cannot serve the table for B");
    OK(siglq_problem_set_coefficient(context, problem, SIGLQ_COST_B, 0, (double[]){0.1}, 1));
    CLOSE(cost_of(solve(problem, NULL, 1)), cost, 0);
}
END_TEST

MAIN("tables", a_time_between_samples_is_honoured_exactly,
     a_constraint_inside_a_step_sees_the_table, a_table_of_equal_rows_is_the_constant,
     bad_tables_are_named_and_engines_that_lack_them_say_so)
