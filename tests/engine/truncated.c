/* The paper's scheme. */
#include "oracle.h"

static double objective(const siglq_result *result)
{
    return figure(result, SIGLQ_FIGURE_OBJECTIVE);
}

/* From the notebooks of Aqsha, Bank and Sanchez-Betancourt, to their five decimals. */
START_TEST(the_authors_table_is_reproduced)
{
    const double table[7][4] = {
        {82.30096, 71.98728, 69.48503, 68.59171}, {88.80673, 70.21567, 28.10922, 20.57679},
        {78.90748, 57.51817, 52.23991, 15.85771}, {79.20836, 58.74296, 55.00560, 49.11147},
        {79.16112, 57.77663, 54.75108, 53.00317}, {79.22661, 57.93815, 54.81253, 54.49519},
        {79.24186, 57.91524, 54.78642, 54.46746}};
    recipe plan = {2, 2, 2, 1, {{NULL}}};
    SET(&plan, SIGLQ_INITIAL_STATE, 10, -5);
    SET(&plan, SIGLQ_DYNAMICS_B0, 2, 0);
    SET(&plan, SIGLQ_DYNAMICS_B1, 1, 0, 0.2, 0.8);
    SET(&plan, SIGLQ_DYNAMICS_B2, -0.3, 0.7, 0.5, -0.5);
    SET(&plan, SIGLQ_DYNAMICS_SIGMA0, 0.9, 0.1, 0, 1);
    SET(&plan, SIGLQ_DYNAMICS_SIGMA2, 0.6, 0, 0, 0.4, 0.1, 0.3, -0.4, 0.2);
    SET(&plan, SIGLQ_COST_B, 0.5, 0, 0, 0.5);
    SET(&plan, SIGLQ_COST_E, 1, 0, 0, 1);
    plan.terms[SIGLQ_COST_B][1] = plan.terms[SIGLQ_COST_B][0];
    const siglq_problem *problem = cook(plan);
    for (size_t i = 0; i < 28; i++) {
        ck_assert_double_eq_tol(objective(solve_truncated(problem, NULL, i % 4, 1 + i / 4)),
                                table[i / 4][i % 4], 5.01e-6);
    }
}
END_TEST

START_TEST(the_papers_best_setting_is_shown_for_what_it_is)
{
    const siglq_problem *problem = cook(paper_brownian());
    const siglq_result *result = solve_truncated(problem, NULL, 3, 5);
    CLOSE(objective(result), 439.498707622, 1e-10);
    CLOSE(cost_of(result), 482.36421607, 1e-10);
    CLOSE(figure(result, SIGLQ_FIGURE_GAP), 482.36421607 / 452.302577498 - 1, 1e-9);
    CLOSE(figure(result, SIGLQ_FIGURE_STATE_LEVEL), 5, 0);
    ck_assert(warns(result, SIGLQ_WARNING_TRUNCATION) &&
              !warns(result, SIGLQ_WARNING_LOW_STATE_LEVEL));
    ck_assert(warns(solve_truncated(problem, NULL, 3, 3), SIGLQ_WARNING_LOW_STATE_LEVEL));
    ck_assert_int_eq(siglq_result_get_warning(solve_truncated(cook(execution()), NULL, 2, 3), 0),
                     SIGLQ_WARNING_NONE);
    CLOSE(objective(solve_truncated(problem, NULL, 0, 0)), 100, 1e-15); /* the state stays at x0 */
}
END_TEST

/* Shuffles of Fawcett's signature against the recursion for Brownian moments. */
START_TEST(a_supplied_brownian_signature_gives_the_brownian_quadratic)
{
    for (size_t i = 0; i < 6; i++) {
        const recipe plan = random_recipe(2, 1 + i % 2, 1 + i % 2, 1 + i % 3, false);
        const size_t control_level = i % 4;
        siglq_problem *problem = cook(plan);
        OK(siglq_problem_add_constraint(context, problem, 0, random_values(2, 1), 2, NULL, 0, 0,
                                        1));
        OK(siglq_problem_add_constraint(context, problem, plan.horizon, random_values(2, 1), 2,
                                        random_values(plan.k, 1), plan.k, 0, 1));
        siglq_tensor *expected = new_tensor(plan.d + 1, 2 * 3 + 1 + i % 3, NULL);
        siglq_driver *supplied = NULL;
        OK(siglq_driver_compute_expected(context, brownian(plan.d, plan.horizon), expected));
        OK(siglq_driver_create_expected(context, plan.d, plan.horizon, expected, &supplied));
        const siglq_quadratic *a =
            truncated_quadratic(problem, keep_driver(supplied), control_level, 3 - i % 2);
        const siglq_quadratic *b =
            truncated_quadratic(problem, brownian(plan.d, plan.horizon), control_level, 3 - i % 2);
        const size_t n = siglq_quadratic_get_unknowns(a);
        const size_t lengths[] = {n * n, n, 1, 2 * (n + 1)};
        for (siglq_quadratic_part part = 0; part <= SIGLQ_QUADRATIC_CONSTRAINTS; part++) {
            ALL_CLOSE(read_part(a, part, lengths[part]), read_part(b, part, lengths[part]),
                      lengths[part], 1e-13);
        }
    }
}
END_TEST

START_TEST(a_supplied_signature_says_what_it_cannot_do)
{
    siglq_problem *problem = cook(paper_brownian());
    siglq_tensor *expected = new_tensor(2, 6, NULL);
    siglq_driver *supplied = NULL;
    siglq_quadratic *quadratic = NULL;
    OK(siglq_driver_compute_expected(context, brownian(1, 1), expected));
    OK(siglq_driver_create_expected(context, 1, 1, expected, &supplied));
    const siglq_result *result = solve_truncated(problem, keep_driver(supplied), 2, 3);
    CLOSE(objective(result), 410.17318769, 1e-10);
    ck_assert(!siglq_result_has_figure(result, SIGLQ_FIGURE_COST) &&
              !siglq_result_has_figure(result, SIGLQ_FIGURE_GAP));
    INVALID(siglq_quadratic_create_exact(context, problem, supplied, 2, &quadratic),
            "set a state level");
    INVALID(siglq_quadratic_create_truncated(context, problem, supplied, 2, 4, &quadratic),
            "needs level 8");
    OK(siglq_problem_add_constraint(context, problem, 0.5, (double[]){1}, 1, NULL, 0, 0, 0));
    INVALID(siglq_quadratic_create_truncated(context, problem, supplied, 2, 3, &quadratic),
            "nothing of time 0.5");
}
END_TEST

/* A control of level 0 is constant, so holding it changes nothing, and along a path the truncated
 * state tends to the oracle's. */
START_TEST(the_state_tensor_and_the_objective_converge_along_paths)
{
    for (size_t terms = 1; terms <= 2; terms++) {
        recipe plan = random_recipe(2, 2, 1, terms, false);
        plan.horizon = 0.05;
        const path_set set = random_paths(1, plan.horizon, 5, 2, 6);
        const siglq_control *control = random_control(&plan, 0);
        const double *theta = siglq_control_get_coefficients(control);
        const size_t words = count_words(2, 12);
        siglq_problem *problem = cook(plan);
        const double weights[] = {1, -2, 0.5, 3};
        double *state = doubles(2 * words);
        OK(siglq_problem_add_constraint(context, problem, 0.02, weights, 2, weights + 2, 2, 0, 0));
        OK(siglq_problem_expand_state(context, problem, 0, theta, 2, 12, state, 2 * words));

        double cost = 0;
        double constrained = 0;
        for (size_t p = 0; p < set.count; p++) {
            double z[4];
            double paired[2] = {0};
            cost += oracle_held(&plan, control, &set, p, plan.horizon, z) / 5;
            const double *signature = oracle_signature(
                1, 12, set.points[p], set.times + set.starts[p], set.values + set.starts[p]);
            for (size_t i = 0; i < 2 * words; i++) {
                paired[i / words] += state[i] * signature[i % words];
            }
            ALL_CLOSE(paired, z, 2, 1e-12);
            oracle_held(&plan, control, &set, p, 0.02, z);
            constrained += (z[0] - 2 * z[1] + 0.5 * z[2] + 3 * z[3]) / 5;
        }
        const siglq_quadratic *quadratic = truncated_quadratic(problem, set.driver, 0, 7);
        const double *row = read_part(quadratic, SIGLQ_QUADRATIC_CONSTRAINTS, 3);
        double value = 0;
        OK(siglq_quadratic_evaluate(context, quadratic, theta, 2, &value));
        CLOSE(value, cost, 1e-8);
        CLOSE(row[0] * theta[0] + row[1] * theta[1] + row[2], constrained, 1e-9);
    }
}
END_TEST

START_TEST(the_state_tensor_of_an_integrator_appends_the_time_letter)
{
    recipe plan = tracking();
    double state[15];
    SET(&plan, SIGLQ_INITIAL_STATE, 9);
    const siglq_problem *problem = cook(plan);
    OK(siglq_problem_expand_state(context, problem, 1, (double[]){2, 3, 4}, 3, 3, state, 15));
    SAME_BITS(state, ((double[15]){9, 2, 1, 3, 0, 4}), 15);
    INVALID(siglq_problem_expand_state(context, problem, 1, state, 2, 3, state, 15),
            "theta has length 2");
    INVALID(siglq_problem_expand_state(context, problem, 1, state, 3, 3, state, 14),
            "state has length 14");
    FAILS(siglq_problem_expand_state(context, problem, 99, state, 3, 3, state, 15),
          SIGLQ_OVER_LIMIT, "control level 99");
    FAILS(siglq_problem_expand_state(context, problem, 1, state, 3, 99, state, 15),
          SIGLQ_OVER_LIMIT, "state level 99");
}
END_TEST

MAIN("truncated", the_authors_table_is_reproduced, the_papers_best_setting_is_shown_for_what_it_is,
     a_supplied_brownian_signature_gives_the_brownian_quadratic,
     a_supplied_signature_says_what_it_cannot_do,
     the_state_tensor_and_the_objective_converge_along_paths,
     the_state_tensor_of_an_integrator_appends_the_time_letter)
