/* The plain regulator, and the Riccati equation with sigma1 and tables. */
#include "closed_loop.h"

static const double *gains_of(const siglq_result *result)
{
    return siglq_control_get_gains(siglq_result_get_control(result));
}

/* dX = u dt + dW at a cost of the integral of u^2, and X(1)^2. The cost to go is X^2 / (2 - t),
 * held or not, but a held control lets each step's noise grow for longer. */
START_TEST(a_scalar_regulator_has_its_closed_form)
{
    recipe plan = tracking();
    SET(&plan, SIGLQ_INITIAL_STATE, 3);
    SET(&plan, SIGLQ_COST_A, 0);
    SET(&plan, SIGLQ_COST_B, 1);
    SET(&plan, SIGLQ_COST_E, 1);
    const siglq_result *result = run_solver(regulator(8), cook(plan), NULL);
    double cost = 4.5;
    for (size_t i = 0; i < 8; i++) {
        ALL_CLOSE(gains_of(result) + 2 * i, ((double[]){-1 / (2 - (double)i / 8), 0}), 2, 1e-14);
        cost += 1 / (2 - (double)(i + 1) / 8) / 8;
    }
    CLOSE(cost_of(result), cost, 1e-14);
    CLOSE(figure(result, SIGLQ_FIGURE_OPTIMAL_COST), 4.5 + M_LN2, 1e-14);
    CLOSE(figure(result, SIGLQ_FIGURE_GAP), cost / (4.5 + M_LN2) - 1, 1e-11);
    ck_assert_double_eq(theta_of(result)[0], 0);
    ck_assert_uint_eq(siglq_control_get_steps(siglq_result_get_control(result)), 8);
}
END_TEST

/* dX = u (0.2 dt + 0.25 dW), with X(1)^2 for the only cost, and a variance of 4 for the noise. */
START_TEST(a_leveraged_regulator_has_its_closed_form)
{
    recipe plan = {1, 1, 1, 1, {{NULL}}};
    SET(&plan, SIGLQ_INITIAL_STATE, 1);
    SET(&plan, SIGLQ_DYNAMICS_B1, 0.2);
    SET(&plan, SIGLQ_DYNAMICS_SIGMA1, 0.125);
    SET(&plan, SIGLQ_COST_E, 1);
    siglq_solver *solver = regulator(10);
    OK(siglq_solver_set_covariance(context, solver, 1, (double[]){4}, 1));
    const siglq_result *result = run_solver(solver, cook(plan), NULL);
    CLOSE(cost_of(result), pow(1.064, -10), 1e-14);
    CLOSE(figure(result, SIGLQ_FIGURE_OPTIMAL_COST), exp(-0.64), 1e-14);
    CLOSE(gains_of(result)[0], -0.2 / (0.004 + 0.0625), 1e-14);

    /* Without a terminal cost there is no curvature at the horizon, but a held control has some. */
    SET(&plan, SIGLQ_COST_E, 0);
    SET(&plan, SIGLQ_COST_A, 1);
    const siglq_result *running = run_solver(solver, cook(plan), NULL);
    ck_assert(warns(running, SIGLQ_WARNING_MISSING_FIGURE) &&
              !siglq_result_has_figure(running, SIGLQ_FIGURE_GAP));
    ck_assert_str_eq(siglq_context_get_message(context), "");
}
END_TEST

static siglq_problem *leveraged_with_tables(size_t terms)
{
    const recipe plan = random_leveraged_recipe(2, 2, 2, terms, false);
    siglq_problem *problem = cook(plan);
    OK(siglq_problem_set_table(context, problem, SIGLQ_DYNAMICS_B1, 3,
                               (double[]){0, plan.horizon / 4, plan.horizon / 2},
                               random_values(12, 1), 12));
    return problem;
}

/* Two separate equations: one for a held control, and one in continuous time. */
START_TEST(the_held_cost_falls_to_the_optimum_in_proportion_to_the_step)
{
    for (size_t terms = 1; terms <= 3; terms++) {
        const siglq_problem *problem = leveraged_with_tables(terms);
        const siglq_result *coarse = run_solver(regulator(400), problem, NULL);
        const siglq_result *fine = run_solver(regulator(800), problem, NULL);
        const double optimum = figure(fine, SIGLQ_FIGURE_OPTIMAL_COST);
        CLOSE((cost_of(coarse) - optimum) / (cost_of(fine) - optimum), 2, 0.02);

        siglq_riccati *riccati = NULL;
        OK(siglq_riccati_create(context, problem, &riccati));
        keep_riccati(riccati);
        for (size_t step = 0; step < 800; step += 200) {
            double gain[4], offset[2];
            OK(siglq_riccati_compute_feedback(
                context, riccati, siglq_problem_get_horizon(problem) * ((double)step / 800), gain,
                4, offset, 2));
            ALL_CLOSE(gains_of(fine) + 6 * step,
                      ((double[]){gain[0], gain[1], offset[0], gain[2], gain[3], offset[1]}), 6,
                      0.01);
        }
    }
}
END_TEST

START_TEST(the_regulator_costs_on_brownian_paths_what_it_says)
{
    const siglq_problem *problem = leveraged_with_tables(1);
    const siglq_result *result = run_solver(regulator(64), problem, NULL);
    const siglq_result *trial = backtest(siglq_result_get_control(result), problem,
                                         fractional_for(problem, 0.5, 64, 4000, 1));
    ck_assert_double_eq_tol(cost_of(trial), cost_of(result),
                            3 * figure(trial, SIGLQ_FIGURE_STANDARD_ERROR));
}
END_TEST

/* Two noises that always move together are one noise with the sum of their coefficients. */
START_TEST(a_singular_covariance_merges_noises)
{
    recipe two = random_leveraged_recipe(1, 1, 2, 1, false);
    recipe one = two;
    one.d = 1;
    const siglq_coefficient noisy[] = {SIGLQ_DYNAMICS_SIGMA0, SIGLQ_DYNAMICS_SIGMA1,
                                       SIGLQ_DYNAMICS_SIGMA2};
    for (size_t i = 0; i < COUNT(noisy); i++) {
        SET(&one, noisy[i], two.terms[noisy[i]][0][0] - 2 * two.terms[noisy[i]][0][1]);
    }
    siglq_solver *solver = regulator(5);
    OK(siglq_solver_set_covariance(context, solver, 2, (double[]){1, 0, 0, 1}, 4));
    OK(siglq_solver_set_covariance(context, solver, 2, (double[]){1, -2, -2, 4}, 4));
    ALL_CLOSE(gains_of(run_solver(solver, cook(two), NULL)),
              gains_of(run_solver(regulator(5), cook(one), NULL)), 10, 1e-13);
    REFUSED(solver, cook(one), NULL, "covariance is for 2 noises");
    OK(siglq_solver_set_covariance(context, solver, 0, NULL, 0));
    OK(try_solver(solver, cook(one), NULL));
    INVALID(siglq_solver_set_covariance(context, solver, 2, (double[]){1, 3, 3, 4}, 4),
            "covariance is not positive semidefinite");
}
END_TEST

START_TEST(what_a_regulator_cannot_serve_is_named)
{
    REFUSED(regulator(4), limited_order(), NULL, "cannot serve limits");
    REFUSED(regulator(4), cook(position()), NULL, "cannot serve V");
    siglq_problem *problem = cook(tracking());
    siglq_solver *solver = regulator(4);
    REFUSED(solver, problem, fractional(0.5, 4, 4, 1), "only for feedback");
    REFUSED(feedback_solver(0), problem, NULL, "needs a grid");
    FAILS(siglq_solver_set_steps(context, solver, SIZE_MAX), SIGLQ_OVER_LIMIT, "the limit is");
    OK(siglq_solver_set_control_level(context, solver, 2));
    REFUSED(solver, problem, NULL, "has control level 0");
    OK(siglq_problem_add_leg(context, problem, 0, 0, SIGLQ_LEG_CALL, SIGLQ_FIXING_LAST, 0, 1));
    REFUSED(regulator(4), problem, NULL, "cannot serve a payoff");

    recipe plan = tracking();
    SET(&plan, SIGLQ_COST_E, -5);
    SOLVE_FAILS(regulator(4), cook(plan), NULL, SIGLQ_NON_CONVEX,
                "not convex in control 0 on the step from t = 0.75");
    OK(siglq_context_set_memory_limit(context, 1 << 20));
    SOLVE_FAILS(regulator(1 << 20), cook(plan), NULL, SIGLQ_OVER_LIMIT, "that many steps");
}
END_TEST

/* Moving the mean by m costs m^2 in B, and gains -E m^2. */
START_TEST(a_mean_that_pays_for_itself_is_unbounded)
{
    recipe plan = {1, 1, 1, 1, {{NULL}}};
    SET(&plan, SIGLQ_INITIAL_STATE, 1);
    SET(&plan, SIGLQ_DYNAMICS_B1, 1);
    SET(&plan, SIGLQ_DYNAMICS_SIGMA0, 1);
    SET(&plan, SIGLQ_COST_B, 1);
    SET(&plan, SIGLQ_COST_V, 10);
    const siglq_driver *paths = fractional(0.5, 10, 2000, 1);
    SET(&plan, SIGLQ_COST_E, -0.99);
    run_solver(feedback_solver(1), cook(plan), paths);
    for (int excess = 0; excess < 2; excess++) {
        SET(&plan, SIGLQ_COST_E, -1 - 0.1 * excess);
        SOLVE_FAILS(feedback_solver(1), cook(plan), paths, SIGLQ_UNBOUNDED, "no single optimum");
    }
}
END_TEST

/* A convex cost, with B = 0, that some control leaves as it is. Rounding leaves a little curvature
 * of either sign. */
static recipe flat_recipe(size_t kind)
{
    const double a = 2 + random_value();
    const double b = 2 + random_value();
    const double c = random_value();
    recipe plan = {2, kind == 3 ? 2 : 1, 1, 1, {{NULL}}};
    SET(&plan, SIGLQ_INITIAL_STATE, 1, c);
    if (kind < 3) { /* the cost is in b X0 - a X1, and the control moves X along (a, b) */
        SET(&plan, SIGLQ_DYNAMICS_B1, c * a, c * b);
        SET(&plan, SIGLQ_DYNAMICS_SIGMA1, a, b);
        SET(&plan, ((siglq_coefficient[]){SIGLQ_COST_E, SIGLQ_COST_A, SIGLQ_COST_V})[kind], b * b,
            -a * b, -a * b, a * a);
    } else if (kind == 3) { /* two controls do the same */
        SET(&plan, SIGLQ_DYNAMICS_B1, c * a, c * b, 0, 0);
        SET(&plan, SIGLQ_DYNAMICS_SIGMA1, a, b, a / 3, b / 3);
        SET(&plan, SIGLQ_COST_E, 1, c, c, 1);
    } else { /* the variance is of a state that no noise reaches */
        SET(&plan, SIGLQ_DYNAMICS_B1, a, 0);
        SET(&plan, SIGLQ_DYNAMICS_SIGMA1, 0, b);
        SET(&plan, SIGLQ_COST_V, b, 0, 0, 0);
    }
    return plan;
}

START_TEST(a_flat_cost_is_told_that_it_has_no_curvature)
{
    const siglq_driver *paths = fractional(0.5, 7, 50, 1);
    for (size_t i = 0; i < 100; i++) {
        const siglq_problem *problem = cook(flat_recipe(i % 5));
        REFUSED(feedback_solver(1), problem, paths, "has no curvature");
        REFUSED(new_solver(1), problem, paths, "has no curvature");
    }
}
END_TEST

MAIN("gain", a_flat_cost_is_told_that_it_has_no_curvature, a_mean_that_pays_for_itself_is_unbounded,
     a_scalar_regulator_has_its_closed_form, a_leveraged_regulator_has_its_closed_form,
     the_held_cost_falls_to_the_optimum_in_proportion_to_the_step,
     the_regulator_costs_on_brownian_paths_what_it_says, a_singular_covariance_merges_noises,
     what_a_regulator_cannot_serve_is_named)
