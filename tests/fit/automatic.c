/* The automatic choice of a control. */
#include <stdio.h>

#include "closed_loop.h"

static siglq_solver *auto_solver(bool feedback, double holdout)
{
    siglq_solver *solver = new_solver(0);
    OK(siglq_solver_set_feedback(context, solver, feedback));
    OK(siglq_solver_set_auto_level(context, solver));
    OK(siglq_solver_set_holdout(context, solver, holdout));
    return solver;
}

START_TEST(random_walks_with_heavy_tails_seldom_seem_to_hold_a_gain)
{
    enum {
        ROWS = 3001
    };
    const siglq_problem *problem = cook(sale());
    const siglq_solver *solver = auto_solver(true, 0.3);
    const size_t walks = INSTRUMENTED ? 5 : 100;
    size_t claims = 0;
    size_t blind = 0;
    double *values = doubles(ROWS);
    for (size_t walk = 0; walk < walks; walk++) {
        for (size_t i = 1; i < ROWS; i++) { /* Pareto tails of index 2.5 */
            const double draw = random_value();
            values[i] = values[i - 1] + copysign(pow(1 - fabs(draw) + 1e-12, -0.4) - 1, draw) / 10;
        }
        const siglq_result *result =
            run_solver(solver, problem, windows_of(problem, ROWS, values, NULL, 0, 10, 10));
        claims += !warns(result, SIGLQ_WARNING_NO_GAIN);
        blind += figure(result, SIGLQ_FIGURE_RIDGE) == 1e12 ||
                 figure(result, SIGLQ_FIGURE_CONTROL_LEVEL) == 0;
    }
    printf("%zu walks: %zu claims of a gain, and %zu choices of the baseline\n", walks, claims,
           blind);
    fflush(stdout);
    ck_assert_uint_le(20 * claims, walks);
    ck_assert_uint_ge(10 * blind, 8 * walks);
}
END_TEST

static siglq_solver *solver_like(const siglq_result *result)
{
    const siglq_control *control = siglq_result_get_control(result);
    siglq_solver *solver = new_solver(siglq_control_get_level(control));
    OK(siglq_solver_set_feedback(context, solver, siglq_control_get_states(control) > 0));
    OK(siglq_solver_set_noise_degree(context, solver, siglq_control_get_noise_degree(control)));
    OK(siglq_solver_set_memory(context, solver, siglq_control_get_memories(control),
                               siglq_control_get_spans(control)));
    OK(siglq_solver_set_ridge(context, solver, figure(result, SIGLQ_FIGURE_RIDGE)));
    return solver;
}

START_TEST(the_choice_is_the_fit_that_it_names_and_the_holdout_plays_no_part)
{
    siglq_problem *constrained = cook(sale());
    OK(siglq_problem_add_constraint(context, constrained, 1, (double[]){1, 0}, 2, NULL, 0, 0, 0));
    siglq_problem *hedge = cook(position());
    OK(siglq_problem_add_leg(context, hedge, 0, 0, SIGLQ_LEG_CALL, SIGLQ_FIXING_LAST, 0, 1));
    const siglq_problem *problems[] = {cook(tracking()), constrained, limited_order(), hedge};
    for (size_t i = 0; i < COUNT(problems); i++) {
        const siglq_driver *paths = fractional(i < 3 ? 0.1 : 0.5, 10, 800, 1);
        const siglq_result *result = run_solver(auto_solver(i != 1, 0.25), problems[i], paths);
        const siglq_control *control = siglq_result_get_control(result);
        SAME_BITS(theta_of(run_solver(auto_solver(i != 1, 0), problems[i], slice(paths, 0, 600))),
                  theta_of(result), siglq_control_get_length(control));
        CLOSE(cost_of(run_solver(solver_like(result), problems[i], slice(paths, 0, 600))),
              cost_of(result), 1e-6);
        ck_assert_int_eq(siglq_result_get_warning(result, 0), SIGLQ_WARNING_NONE);
        /* Only the hedge is not linear in the noise. */
        ck_assert_int_eq(siglq_control_get_noise_degree(control) > 1, i == 3);
    }
}
END_TEST

START_TEST(what_is_given_is_kept)
{
    const siglq_problem *problem = cook(tracking());
    const siglq_driver *paths = fractional(0.1, 12, 400, 1);
    siglq_solver *solver = auto_solver(true, 0);
    OK(siglq_solver_set_memory(context, solver, 1, (double[]){0.7}));
    OK(siglq_solver_set_ridge(context, solver, 0.02));
    const siglq_result *result = run_solver(solver, problem, paths);
    ck_assert_double_eq(siglq_control_get_spans(siglq_result_get_control(result))[0], 0.7);
    ck_assert_double_eq(figure(result, SIGLQ_FIGURE_RIDGE), 0.02);

    for (size_t degree = 0; degree <= 2; degree++) {
        solver = auto_solver(true, 0);
        OK(siglq_solver_set_noise_degree(context, solver, degree));
        const siglq_control *control = fit_control(solver, problem, paths);
        ck_assert_double_eq((double)siglq_control_get_noise_degree(control),
                            fmin((double)degree, (double)siglq_control_get_level(control)));
    }
}
END_TEST

START_TEST(uneven_grids_and_a_small_memory_limit_narrow_the_choice)
{
    const siglq_problem *problem = cook(tracking());
    const siglq_control *control =
        fit_control(auto_solver(false, 0), problem, random_paths(1, 1, 100, 5, 9).driver);
    ck_assert(siglq_control_get_level(control) > 0 && siglq_control_get_steps(control) == 0);

    const siglq_driver *paths = fractional(0.25, 20, 2000, 1);
    const size_t roomy =
        siglq_control_get_length(fit_control(auto_solver(false, 0), problem, paths));
    size_t limit = 1000000;
    size_t length = roomy;
    while (length == roomy) {
        OK(siglq_context_set_memory_limit(context, limit -= limit / 8));
        length = siglq_control_get_length(fit_control(auto_solver(false, 0), problem, paths));
    }
    ck_assert_uint_lt(length, roomy);
}
END_TEST

START_TEST(what_cannot_be_chosen_is_refused)
{
    siglq_problem *problem = cook(tracking());
    siglq_solver *solver = auto_solver(false, 0);
    REFUSED(solver, problem, NULL, "choosing the control level needs sampled paths");
    REFUSED(solver, problem, fractional(0.5, 4, 1, 1),
            "choosing the control level needs two folds");
    OK(siglq_problem_add_constraint(context, problem, 0, (double[]){1}, 1, NULL, 0, 1, 1));
    SOLVE_FAILS(solver, problem, fractional(0.5, 4, 20, 1), SIGLQ_INFEASIBLE,
                "any control of level 8");
    OK(siglq_solver_set_state_level(context, solver, 3));
    REFUSED(solver, problem, fractional(0.5, 4, 20, 1), "cannot go with a state level");
}
END_TEST

MAIN("automatic", random_walks_with_heavy_tails_seldom_seem_to_hold_a_gain,
     the_choice_is_the_fit_that_it_names_and_the_holdout_plays_no_part, what_is_given_is_kept,
     uneven_grids_and_a_small_memory_limit_narrow_the_choice, what_cannot_be_chosen_is_refused)
