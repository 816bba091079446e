/* The exact state under Brownian noise, the Riccati solution, and certificates. */
#include "oracle.h"

static siglq_riccati *riccati_of(const siglq_problem *problem)
{
    siglq_riccati *riccati = NULL;
    OK(siglq_riccati_create(context, problem, &riccati));
    return keep_riccati(riccati);
}

static siglq_result *certify(const siglq_control *control, const siglq_problem *problem)
{
    siglq_result *result = NULL;
    OK(siglq_control_certify(context, control, problem, &result));
    return keep_result(result);
}

START_TEST(level_eleven_closes_the_gap)
{
    const siglq_result *result = solve(cook(paper_brownian()), NULL, 11);
    CLOSE(figure(result, SIGLQ_FIGURE_OPTIMAL_COST), 452.302577498, 1e-11);
    ck_assert_double_gt(figure(result, SIGLQ_FIGURE_GAP), 0);
    ck_assert_double_lt(figure(result, SIGLQ_FIGURE_GAP), 1e-10);
    ck_assert_double_lt(figure(result, SIGLQ_FIGURE_RESIDUAL), 1e-10);
}
END_TEST

START_TEST(cost_falls_with_the_level_to_the_optimum)
{
    for (size_t i = 0; i < 24; i++) {
        const recipe plan =
            random_recipe(1 + i % 3, 1 + i % 2, 1 + i / 2 % 2, 1 + i / 4 % 3, i % 5 == 0);
        const siglq_problem *problem = cook(plan);
        const double optimum = oracle_riccati(&plan, 0, doubles(10));
        const double rounding = 1e-12 * fmax(fabs(optimum), 1);
        double before = INFINITY;
        for (size_t level = 0; level <= (plan.d == 1 ? 7U : 5U); level++) {
            const siglq_result *result = solve(problem, NULL, level);
            ck_assert_double_eq_tol(figure(result, SIGLQ_FIGURE_OPTIMAL_COST), optimum,
                                    10 * rounding);
            ck_assert_double_le(cost_of(result), before + rounding);
            ck_assert_double_ge(cost_of(result), optimum - rounding);
            before = cost_of(result);
        }
        ck_assert_double_lt(before - optimum, 1e-5);
    }
}
END_TEST

START_TEST(exact_quadratic_is_the_limit_of_the_truncated_one)
{
    for (size_t i = 0; i < 6; i++) {
        recipe plan = random_recipe(1 + i % 2, 1 + i / 3, 1, 1 + i % 3, false);
        plan.horizon = 0.3;
        siglq_problem *problem = cook(plan);
        OK(siglq_problem_set_calculus(context, problem, i % 2));
        OK(siglq_problem_add_constraint(context, problem, 0.2, random_values(plan.n, 1), plan.n,
                                        random_values(plan.k, 1), plan.k, 0, 1));
        const siglq_driver *driver = brownian(1, plan.horizon);
        const siglq_quadratic *exact = exact_quadratic(problem, driver, 2);
        const size_t n = siglq_quadratic_get_unknowns(exact);
        const size_t lengths[] = {n * n, n, 1, n + 1};
        for (size_t level = 5; level <= 11; level += 3) {
            const siglq_quadratic *truncated = truncated_quadratic(problem, driver, 2, level);
            for (siglq_quadratic_part part = 0; part <= SIGLQ_QUADRATIC_CONSTRAINTS; part++) {
                ALL_CLOSE(read_part(truncated, part, lengths[part]),
                          read_part(exact, part, lengths[part]), lengths[part],
                          pow(10, 1.5 - 0.8 * (double)level));
            }
        }
    }
}
END_TEST

START_TEST(feedback_matches_the_oracle_at_any_time)
{
    for (size_t i = 0; i < 6; i++) {
        const recipe plan = random_recipe(3, 1 + i % 2, 2, 1 + i % 3, false);
        const siglq_riccati *riccati = riccati_of(cook(plan));
        const double shares[] = {0, 0.013, 0.5, 0.999, 1};
        for (size_t j = 0; j < COUNT(shares); j++) {
            double expected[8];
            double gain[6];
            double offset[2];
            oracle_riccati(&plan, shares[j] * plan.horizon, expected);
            OK(siglq_riccati_compute_feedback(context, riccati, shares[j] * plan.horizon, gain,
                                              3 * plan.k, offset, plan.k));
            for (size_t k = 0; k < plan.k; k++) {
                const double row[] = {gain[3 * k], gain[3 * k + 1], gain[3 * k + 2], offset[k]};
                ALL_CLOSE(row, expected + 4 * k, 4, 1e-11);
            }
        }
    }
}
END_TEST

/* dX = (u - rate X) dt + dW from 1, with costs a X^2 + u^2: the optimum and the best constant. */
static void check_scalar_closed_forms(double rate, double a, double horizon)
{
    recipe plan = paper_fractional();
    plan.horizon = horizon;
    SET(&plan, SIGLQ_INITIAL_STATE, 1);
    SET(&plan, SIGLQ_DYNAMICS_B2, -rate);
    SET(&plan, SIGLQ_COST_A, a);
    const siglq_result *result = solve(cook(plan), NULL, 0);

    const double root = hypot(rate, sqrt(a));
    const double limit = a / (root + rate);
    const double ratio = limit / (root + rate);
    const double decay = exp(-2 * root * horizon);
    const double optimum = limit * (1 - decay) / (1 + ratio * decay) + limit * horizon +
                           log1p(ratio * decay) - log1p(ratio);
    CLOSE(figure(result, SIGLQ_FIGURE_OPTIMAL_COST), optimum, 1e-11);

    const double once = -expm1(-rate * horizon) / rate;
    const double twice = -expm1(-2 * rate * horizon) / (2 * rate);
    const double curvature = horizon + a * (horizon - 2 * once + twice) / (rate * rate);
    const double slope = a * (once - twice) / rate;
    CLOSE(cost_of(result), a * (twice + (horizon - twice) / (2 * rate)) - slope * slope / curvature,
          1e-11);
}

START_TEST(stiff_dynamics_and_long_horizons_match_closed_forms)
{
    check_scalar_closed_forms(1, 1, 1);
    check_scalar_closed_forms(1000, 100, 1);
    check_scalar_closed_forms(1e5, 100, 1);
    check_scalar_closed_forms(4, 2, 250);
    check_scalar_closed_forms(1, 1e8, 1);
    check_scalar_closed_forms(1e6, 1e3, 1e-3);
    check_scalar_closed_forms(-3, 1, 1);
}
END_TEST

/* The same problem with time, each state and the control in other units. */
static recipe change_units(const recipe *plan, double time, const double *states, double control)
{
    recipe changed = *plan;
    changed.horizon *= time;
    for (siglq_coefficient c = 0; c <= SIGLQ_COST_G; c++) {
        const size_t length = coefficient_length(plan, c);
        for (size_t power = 0; power < TERMS && plan->terms[c][power] != NULL; power++) {
            set_term(&changed, c, power, plan->terms[c][power], length);
            for (size_t i = 0; i < length; i++) {
                const double row = states[i * plan->n / length];
                const double column = states[i % plan->n];
                const double factors[] = {row,
                                          row / time,
                                          row / control / time,
                                          row / column / time,
                                          row / sqrt(time),
                                          row / column / sqrt(time),
                                          1 / (row * column * time),
                                          1 / (control * control * time),
                                          1 / (row * time),
                                          1 / (control * time),
                                          1 / (row * column),
                                          1 / (row * control * time),
                                          1 / row};
                changed.terms[c][power][i] *= factors[c] / pow(time, (double)power);
            }
        }
    }
    return changed;
}

static double sampled_cost(recipe plan)
{
    siglq_driver *driver = NULL;
    OK(siglq_driver_create_fractional(context, 1, plan.horizon, 0.5, 6, 40, 1, &driver));
    return cost_of(solve(cook(plan), keep_driver(driver), 2));
}

START_TEST(units_change_nothing)
{
    const recipe plan = random_recipe(3, 2, 1, 2, false);
    const siglq_result *expected = solve(cook(plan), NULL, 5);
    const double units[][5] = {
        {1e-3, 1e6, 1e6, 1e6, 1e9}, {250, 1e6, 1, 1e-6, 1}, {23400, 1e-9, 1e3, 1, 1e-5}};
    const double sampled = sampled_cost(plan);
    for (size_t i = 0; i < COUNT(units); i++) {
        const recipe changed = change_units(&plan, units[i][0], units[i] + 1, units[i][4]);
        const siglq_result *result = solve(cook(changed), NULL, 5);
        CLOSE(sampled_cost(changed), sampled, 1e-12);
        CLOSE(cost_of(result), cost_of(expected), 1e-12);
        CLOSE(figure(result, SIGLQ_FIGURE_OPTIMAL_COST),
              figure(expected, SIGLQ_FIGURE_OPTIMAL_COST), 1e-12);
    }
}
END_TEST

/* Reflecting fifty states, of which the control and the cost see only the first, mixes them all. */
START_TEST(fifty_stiff_states_reduce_to_the_one_that_matters)
{
    const size_t n = 50;
    const double *mirror = random_values(n, 1);
    double square = 0;
    for (size_t i = 0; i < n; i++) {
        square += mirror[i] * mirror[i];
    }
    double *basis = doubles(n * n);
    for (size_t i = 0; i < n * n; i++) {
        basis[i] = (i % (n + 1) == 0) - 2 * mirror[i / n] * mirror[i % n] / square;
    }
    recipe plan = {n, 1, 1, 1, {{NULL}}};
    double *drift = plan.terms[SIGLQ_DYNAMICS_B2][0] = doubles(n * n);
    double *weights = plan.terms[SIGLQ_COST_A][0] = doubles(n * n);
    for (size_t i = 0; i < n * n; i++) {
        weights[i] = basis[i / n] * basis[i % n];
        for (size_t mode = 0; mode < n; mode++) {
            drift[i] +=
                (1 - 20.0 * (double)mode) * basis[mode * n + i / n] * basis[mode * n + i % n];
        }
    }
    plan.terms[SIGLQ_DYNAMICS_B1][0] = plan.terms[SIGLQ_DYNAMICS_SIGMA0][0] = basis;
    SET(&plan, SIGLQ_COST_B, 1);
    const siglq_result *expected = solve(cook(paper_fractional()), NULL, 3);
    const siglq_result *result = solve(cook(plan), NULL, 3);
    CLOSE(cost_of(result), cost_of(expected), 1e-11);
    CLOSE(figure(result, SIGLQ_FIGURE_OPTIMAL_COST), figure(expected, SIGLQ_FIGURE_OPTIMAL_COST),
          1e-11);
}
END_TEST

START_TEST(ito_input_is_converted)
{
    siglq_problem *problem = cook(paper_brownian());
    OK(siglq_problem_set_calculus(context, problem, SIGLQ_CALCULUS_ITO));
    CLOSE(cost_of(solve(problem, NULL, 2)), 336.809623874, 1e-10);
    recipe converted = paper_brownian();
    SET(&converted, SIGLQ_DYNAMICS_B0, 0.5);
    SET(&converted, SIGLQ_DYNAMICS_B2, 0.5);
    const siglq_driver *sampled = fractional(0.5, 10, 30, 1);
    CLOSE(cost_of(solve(problem, sampled, 1)), cost_of(solve(cook(converted), sampled, 1)), 1e-13);
    INVALID(siglq_quadratic_create_exact(context, problem, fractional(0.3, 10, 30, 1), 1,
                                         &(siglq_quadratic *){NULL}),
            "Brownian noise only");
}
END_TEST

/* With E = -e, P(t) = -e / (1 - e (1 - t)) has a pole at t = 1 - 1 / e. */
START_TEST(a_riccati_solution_that_blows_up_is_unbounded)
{
    recipe plan = tracking();
    SET(&plan, SIGLQ_COST_A, 0);
    SET(&plan, SIGLQ_COST_B, 1);
    SET(&plan, SIGLQ_COST_E, -0.99);
    CLOSE(siglq_riccati_get_cost(riccati_of(cook(plan))), log(0.01), 1e-12);
    SET(&plan, SIGLQ_COST_E, -4);
    FAILS(siglq_riccati_create(context, cook(plan), &(siglq_riccati *){NULL}), SIGLQ_UNBOUNDED,
          "blows up at t = 0.75");
    FAILS(siglq_control_certify(context, random_control(&plan, 1), cook(plan),
                                &(siglq_result *){NULL}),
          SIGLQ_UNBOUNDED, "blows up");
    FAILS(siglq_solver_run(context, new_solver(1), cook(plan), fractional(0.3, 5, 9, 1),
                           &(siglq_result *){NULL}),
          SIGLQ_NON_CONVEX, "not convex in the control");
    SET(&plan, SIGLQ_COST_E, -1);
    FAILS(siglq_solver_run(context, new_solver(0), cook(plan), brownian_for(cook(plan)),
                           &(siglq_result *){NULL}),
          SIGLQ_UNBOUNDED, "unbounded");
}
END_TEST

START_TEST(what_cannot_be_integrated_is_refused)
{
    recipe plan = paper_fractional();
    SET(&plan, SIGLQ_DYNAMICS_B2, 1000);
    FAILS(siglq_solver_run(context, new_solver(1), cook(plan), brownian_for(cook(plan)),
                           &(siglq_result *){NULL}),
          SIGLQ_NUMERICAL_ERROR, "overflows");
    plan = random_recipe(2, 1, 1, 1, true);
    SET(&plan, SIGLQ_DYNAMICS_B2, 0, 1e12, -1e12, 0);
    FAILS(siglq_solver_run(context, new_solver(1), cook(plan), brownian_for(cook(plan)),
                           &(siglq_result *){NULL}),
          SIGLQ_OVER_LIMIT, "too stiff");
    plan = tracking();
    SET(&plan, SIGLQ_COST_B, 1e-20); /* only the optimal feedback is stiff */
    set_term(&plan, SIGLQ_COST_A, 1, (double[]){1}, 1);
    const siglq_result *result = solve(cook(plan), NULL, 0);
    CLOSE(cost_of(result), 0.25 + 1.0 / 3, 1e-14);
    ck_assert(warns(result, SIGLQ_WARNING_MISSING_FIGURE) &&
              !siglq_result_has_figure(result, SIGLQ_FIGURE_GAP));
}
END_TEST

/* If the cost is only E integral |u - u*|^2 dt plus a constant, the distance is the root of the
 * excess. */
START_TEST(distance_matches_its_closed_forms)
{
    recipe plan = random_recipe(2, 2, 2, 2, false);
    plan.terms[SIGLQ_DYNAMICS_B1][0] = plan.terms[SIGLQ_DYNAMICS_B1][1] =
        plan.terms[SIGLQ_COST_B][1] = NULL;
    SET(&plan, SIGLQ_COST_B, 1, 0, 0, 1);
    const siglq_result *result = certify(random_control(&plan, 3), cook(plan));
    CLOSE(pow(figure(result, SIGLQ_FIGURE_DISTANCE), 2),
          cost_of(result) - figure(result, SIGLQ_FIGURE_OPTIMAL_COST), 1e-12);

    /* Steering W to 0 with B = E = 1: u* = -integral dW / (2 - s), and u = -W / 2 is off by the
     * root of the integral of (1 - s) (1 / (2 - s) - 1 / 2)^2. */
    plan = tracking();
    SET(&plan, SIGLQ_COST_A, 0);
    SET(&plan, SIGLQ_COST_B, 1);
    SET(&plan, SIGLQ_COST_E, 1);
    siglq_control *control = NULL;
    OK(siglq_control_create(context, 1, 1, 1, 1, 0, (double[]){0, 0, -0.5}, 3, &control));
    result = certify(keep_control(control), cook(plan));
    CLOSE(figure(result, SIGLQ_FIGURE_DISTANCE), sqrt(2 * M_LN2 - 11.0 / 8), 1e-12);
    CLOSE(cost_of(result), 1.0 / 8 + 7.0 / 12, 1e-14);
    CLOSE(figure(result, SIGLQ_FIGURE_OPTIMAL_COST), M_LN2, 1e-14);

    const siglq_problem *problem = cook(random_recipe(2, 2, 1, 2, false));
    result = certify(siglq_result_get_control(solve(problem, NULL, 8)), problem);
    ck_assert_double_lt(figure(result, SIGLQ_FIGURE_DISTANCE), 1e-4);
}
END_TEST

MAIN("brownian", level_eleven_closes_the_gap, cost_falls_with_the_level_to_the_optimum,
     exact_quadratic_is_the_limit_of_the_truncated_one, feedback_matches_the_oracle_at_any_time,
     stiff_dynamics_and_long_horizons_match_closed_forms, units_change_nothing,
     fifty_stiff_states_reduce_to_the_one_that_matters, ito_input_is_converted,
     a_riccati_solution_that_blows_up_is_unbounded, what_cannot_be_integrated_is_refused,
     distance_matches_its_closed_forms)
