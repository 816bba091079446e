/* What a problem accepts and refuses. */
#include "fixtures.h"

static siglq_status check_b(double horizon, double c0, double c1, double c2)
{
    recipe plan = tracking();
    plan.horizon = horizon;
    const double terms[] = {c0, c1, c2};
    for (size_t power = 0; power < 3; power++) {
        set_term(&plan, SIGLQ_COST_B, power, terms + power, 1);
    }
    return siglq_problem_check(context, cook(plan));
}

START_TEST(b_must_be_definite_on_the_whole_horizon)
{
    OK(check_b(1, 1e-300, 0, 0));
    OK(check_b(1, 1, -0.999, 0));
    OK(check_b(1, 0.09 + 1e-9, -0.6, 1));
    INVALID(check_b(1, 0, 0, 0), "B is zero");
    INVALID(check_b(1, -1, 0, 0), "B is not positive definite");
    INVALID(check_b(1, 0, 1, 0), "B is not positive definite at t = 0");
    INVALID(check_b(1, 1, -1, 0), "at t = 1");
    INVALID(check_b(4, 1, -0.5, 0), "at t = 2");
    INVALID(check_b(1, 0.09, -0.6, 1), "at t = 0.3");
    INVALID(check_b(1, 0.09 - 1e-9, -0.6, 1), "at t = 0.2999");
    FAILS(check_b(1e200, 1, 0, 1), SIGLQ_NUMERICAL_ERROR, "B overflows");

    recipe plan = {1, 2, 1, 1, {{NULL}}};
    SET(&plan, SIGLQ_COST_B, 1e12, 0.5, 0.5, 1e-12);
    OK(siglq_problem_check(context, cook(plan)));
    SET(&plan, SIGLQ_COST_B, 0.1, 0.3, 0.3, 0.9);
    INVALID(siglq_problem_check(context, cook(plan)), "not positive definite");
}
END_TEST

START_TEST(bad_coefficients_are_named_and_change_nothing)
{
    siglq_problem *problem = cook(execution());
    const double values[] = {1, 2, 2.1, 4};
    const double cost = cost_of(solve(problem, NULL, 1));
    INVALID(siglq_problem_set_coefficient(context, problem, SIGLQ_COST_A, 0, values, 4),
            "A is not symmetric: [0][1] is 2, but [1][0] is 2.1");
    INVALID(siglq_problem_set_coefficient(context, problem, SIGLQ_DYNAMICS_B2, 0, values, 3),
            "b2 has length 3, but must be 2 x 2");
    INVALID(siglq_problem_set_coefficient(context, problem, SIGLQ_COST_G, 1, values, 2),
            "G cannot depend on t");
    INVALID(siglq_problem_set_coefficient(context, problem, SIGLQ_COST_C, 33, values, 2),
            "power is 33");
    INVALID(siglq_problem_set_coefficient(context, problem, 15, 0, values, 2), "coefficient is 15");
    INVALID(siglq_problem_set_coefficient(context, problem, SIGLQ_INITIAL_STATE, 0,
                                          (double[]){1, NAN}, 2),
            "x0[1] is nan");
    INVALID(siglq_problem_set_coefficient(context, problem, SIGLQ_COST_D, 0, NULL, 1),
            "values is NULL");
    INVALID(siglq_problem_set_calculus(context, problem, 2), "calculus is 2");
    INVALID(siglq_problem_add_constraint(context, problem, 1.5, values, 2, NULL, 0, 0, 0),
            "time is 1.5");
    INVALID(siglq_problem_add_constraint(context, problem, NAN, values, 2, NULL, 0, 0, 0),
            "time is nan");
    INVALID(siglq_problem_add_constraint(context, problem, 1, values, 1, NULL, 0, 0, 0),
            "state has length 1");
    INVALID(siglq_problem_add_constraint(context, problem, 1, NULL, 0, NULL, 1, 0, 0),
            "control is NULL");
    INVALID(siglq_problem_add_constraint(context, problem, 1, values, 2, NULL, 0, 1, 0),
            "lower = 1 and upper = 0");
    INVALID(
        siglq_problem_add_constraint(context, problem, 1, values, 2, NULL, 0, INFINITY, INFINITY),
        "lower = inf");
    INVALID(
        siglq_problem_add_constraint(context, problem, 1, values, 2, NULL, 0, -INFINITY, -INFINITY),
        "upper = -inf");
    OK(siglq_problem_set_coefficient(context, problem, SIGLQ_COST_E, 0,
                                     (double[]){0.1, -0.5 + 0x1p-40, -0.5 - 0x1p-40, 0}, 4));
    CLOSE(cost_of(solve(problem, NULL, 1)), cost, 0);
}
END_TEST

START_TEST(sizes_are_kept_and_limited)
{
    siglq_problem *problem = NULL;
    INVALID(siglq_problem_create(context, 0, 1, 1, 1, &problem), "states is 0");
    INVALID(siglq_problem_create(context, 1, 1025, 1, 1, &problem), "controls is 1025");
    INVALID(siglq_problem_create(context, 1, 1, 1, -1, &problem), "horizon is -1");
    problem = cook((recipe){2, 3, 4, 5, {{NULL}}});
    for (size_t i = 0; i < 10000; i++) {
        OK(siglq_problem_add_constraint(context, problem, 1, NULL, 0, NULL, 0, 0, 0));
    }
    FAILS(siglq_problem_add_constraint(context, problem, 1, NULL, 0, NULL, 0, 0, 0),
          SIGLQ_OVER_LIMIT, "at most 10000");
    const double sizes[] = {
        (double)siglq_problem_get_states(problem), (double)siglq_problem_get_controls(problem),
        (double)siglq_problem_get_noises(problem), siglq_problem_get_horizon(problem),
        (double)siglq_problem_get_constraints(problem)};
    SAME_BITS(sizes, ((double[]){2, 3, 4, 5, 10000}), 5);
}
END_TEST

START_TEST(what_does_not_fit_the_problem_is_refused)
{
    siglq_problem *problem = cook(tracking());
    siglq_quadratic *quadratic = NULL;
    siglq_riccati *riccati = NULL;
    double out[2];
    INVALID(siglq_quadratic_create_exact(context, problem, brownian(2, 1), 1, &quadratic),
            "the driver has 2 noises");
    INVALID(siglq_quadratic_create_exact(context, problem, brownian(1, 2), 1, &quadratic),
            "the driver has horizon 2");
    FAILS(siglq_quadratic_create_exact(context, problem, brownian(1, 1), 30, &quadratic),
          SIGLQ_OVER_LIMIT, "control level 30 needs");
    FAILS(siglq_quadratic_create_truncated(context, problem, brownian(1, 1), 2, 40, &quadratic),
          SIGLQ_OVER_LIMIT, "state level 40 needs");
    FAILS(siglq_quadratic_create_truncated(context, problem, fractional(0.5, 2, 2, 1), 2, 64,
                                           &quadratic),
          SIGLQ_OVER_LIMIT, "would fit");
    OK(siglq_riccati_create(context, problem, &riccati));
    INVALID(siglq_riccati_compute_feedback(context, keep_riccati(riccati), -1, out, 1, out + 1, 1),
            "time is -1");
    INVALID(siglq_riccati_compute_feedback(context, riccati, 0, out, 2, out + 1, 1),
            "gain has length 2");
    INVALID(siglq_riccati_compute_feedback(context, riccati, 0, out, 1, out + 1, 0),
            "offset has length 0");
    OK(siglq_problem_add_constraint(context, problem, 1, NULL, 0, NULL, 0, 0, 0));
    INVALID(siglq_riccati_create(context, problem, &riccati), "knows nothing of constraints");
}
END_TEST

START_TEST(the_highest_power_of_t_is_integrated_exactly)
{
    recipe plan = tracking();
    SET(&plan, SIGLQ_COST_A, 0);
    siglq_problem *problem = cook(plan);
    OK(siglq_problem_set_coefficient(context, problem, SIGLQ_DYNAMICS_B0, 32, (double[]){33}, 1));
    OK(siglq_problem_set_coefficient(context, problem, SIGLQ_DYNAMICS_B1, 0, (double[]){0}, 1));
    OK(siglq_problem_set_coefficient(context, problem, SIGLQ_COST_C, 32, (double[]){33}, 1));
    siglq_driver *still = NULL;
    OK(siglq_driver_create_paths(context, 1, 1, 1, (size_t[]){3}, (double[]){0, 0.9, 1},
                                 (double[3]){0}, &still));
    CLOSE(cost_of(solve(problem, NULL, 1)), 1, 1e-13); /* the integral of 66 t^65 */
    CLOSE(cost_of(solve(problem, keep_driver(still), 1)), 1, 1e-13);
}
END_TEST

MAIN("problem", b_must_be_definite_on_the_whole_horizon,
     bad_coefficients_are_named_and_change_nothing, sizes_are_kept_and_limited,
     what_does_not_fit_the_problem_is_refused, the_highest_power_of_t_is_integrated_exactly)
