/* Problems that double precision cannot hold: the answer is right, or it says that it may not be.
 */
#include "fixtures.h"

/* Sell x0 with impact B and a penalty E on what is left. The least cost is x0^2 / (1/B + 1/E). */
static siglq_problem *penalised_sale(double penalty)
{
    recipe plan = {1, 1, 1, 1, {{NULL}}};
    SET(&plan, SIGLQ_INITIAL_STATE, 1e6);
    SET(&plan, SIGLQ_DYNAMICS_B1, -1);
    SET(&plan, SIGLQ_COST_B, 1e-9);
    SET(&plan, SIGLQ_COST_E, penalty);
    return cook(plan);
}

START_TEST(a_cost_is_within_its_rounding_and_warns_when_that_is_large)
{
    for (int decades = 0; decades <= 14; decades++) {
        const double penalty = 1e-9 * pow(10, decades);
        const double least = 1e12 / (1e9 + 1 / penalty);
        const siglq_result *results[] = {solve(penalised_sale(penalty), NULL, 0), NULL};
        siglq_result *certificate = NULL;
        OK(siglq_control_certify(context, siglq_result_get_control(results[0]),
                                 penalised_sale(penalty), &certificate));
        results[1] = keep_result(certificate);
        for (size_t i = 0; i < 2; i++) {
            ck_assert_double_eq_tol(cost_of(results[i]), least,
                                    figure(results[i], SIGLQ_FIGURE_ROUNDING));
            ck_assert_int_eq(warns(results[i], SIGLQ_WARNING_ROUNDING), decades > 8);
        }
    }
}
END_TEST

static void expect_lost_cost(const siglq_problem *problem, size_t level)
{
    siglq_result *result = NULL;
    FAILS(siglq_solver_run(context, new_solver(level), problem, brownian_for(problem), &result),
          SIGLQ_NUMERICAL_ERROR, "lost to rounding");
    ck_assert_ptr_nonnull(strstr(siglq_context_get_message(context), "feedback"));
}

START_TEST(a_cost_below_its_rounding_is_a_failure_unless_it_is_really_zero)
{
    for (int decades = 0; decades <= 18; decades++) {
        const double penalty = 1e-9 * pow(10, decades);
        if (decades >= 15) {
            expect_lost_cost(penalised_sale(penalty), 0);
        }
        /* Along a path, nothing large has to cancel. */
        CLOSE(cost_of(solve(penalised_sale(penalty), fractional(0.5, 4, 2, 1), 0)),
              1e12 / (1e9 + 1 / penalty), 1e-9);
    }
    /* The cost is (u - X)^2, and u = 3 + W follows X exactly. */
    recipe plan = {1, 1, 1, 1, {{NULL}}};
    SET(&plan, SIGLQ_INITIAL_STATE, 3);
    SET(&plan, SIGLQ_DYNAMICS_SIGMA0, 1);
    SET(&plan, SIGLQ_COST_A, 1);
    SET(&plan, SIGLQ_COST_B, 1);
    SET(&plan, SIGLQ_COST_F, -1);
    for (size_t level = 1; level <= 6; level++) {
        ck_assert_double_eq_tol(cost_of(solve(cook(plan), NULL, level)), 0, 1e-12);
    }
}
END_TEST

START_TEST(unstable_dynamics_and_hidden_directions_are_reported)
{
    recipe plan = paper_fractional();
    ck_assert(!warns(solve(cook(plan), NULL, 2), SIGLQ_WARNING_UNSTABLE));
    SET(&plan, SIGLQ_DYNAMICS_B2, 20);
    ck_assert(warns(solve(cook(plan), NULL, 5), SIGLQ_WARNING_ROUNDING));
    ck_assert(warns(solve(cook(plan), fractional(0.25, 20, 50, 1), 1), SIGLQ_WARNING_UNSTABLE));
    SET(&plan, SIGLQ_DYNAMICS_B2, 40);
    expect_lost_cost(cook(plan), 5);
    /* A drift of 20 - 40 t ends where it began, but has grown by e^5 halfway. */
    SET(&plan, SIGLQ_DYNAMICS_B2, 20);
    set_term(&plan, SIGLQ_DYNAMICS_B2, 1, (double[]){-40}, 1);
    ck_assert(warns(solve(cook(plan), NULL, 1), SIGLQ_WARNING_UNSTABLE));

    plan = execution();
    SET(&plan, SIGLQ_DYNAMICS_B2, 0, 0, 0, -0.1);
    for (size_t dwarfed = 0; dwarfed < 2; dwarfed++) {
        SET(&plan, SIGLQ_COST_E, dwarfed ? 1e12 : 1e2, -0.5, -0.5, 0);
        const siglq_result *result = solve(cook(plan), fractional(0.5, 20, 100, 1), 3);
        ck_assert_int_eq(warns(result, SIGLQ_WARNING_ROUNDING), dwarfed);
        ck_assert(!warns(result, SIGLQ_WARNING_SINGULAR));
    }
}
END_TEST

START_TEST(truncated_stiff_dynamics_are_reported)
{
    recipe plan = paper_brownian();
    SET(&plan, SIGLQ_DYNAMICS_B2, -1000);
    SET(&plan, SIGLQ_COST_A, 100);
    siglq_problem *problem = cook(plan);
    ck_assert(warns(solve_truncated(problem, NULL, 2, 4), SIGLQ_WARNING_TRUNCATION));
    OK(siglq_problem_add_constraint(context, problem, 1, (double[]){1}, 1, NULL, 0, 1e-6, 1e-6));
    ck_assert_ptr_nonnull(strstr(
        siglq_result_get_warning_text(solve_truncated(problem, NULL, 3, 4), 0), "constraint 0"));
}
END_TEST

START_TEST(a_gap_that_falls_too_slowly_ends_the_search)
{
    recipe plan = paper_brownian();
    SET(&plan, SIGLQ_DYNAMICS_B2, -1000);
    SET(&plan, SIGLQ_COST_A, 100);
    SET(&plan, SIGLQ_COST_B, 0.001);
    siglq_solver *solver = new_solver(0);
    siglq_result *result = NULL;
    OK(siglq_solver_set_tolerance(context, solver, 1e-4));
    FAILS(siglq_solver_run(context, solver, cook(plan), brownian(1, 1), &result),
          SIGLQ_TOLERANCE_NOT_MET, "too slowly");
    ck_assert_double_le(figure(keep_result(result), SIGLQ_FIGURE_CONTROL_LEVEL), 10);
}
END_TEST

MAIN("rounding", a_cost_is_within_its_rounding_and_warns_when_that_is_large,
     a_cost_below_its_rounding_is_a_failure_unless_it_is_really_zero,
     unstable_dynamics_and_hidden_directions_are_reported, truncated_stiff_dynamics_are_reported,
     a_gap_that_falls_too_slowly_ends_the_search)
