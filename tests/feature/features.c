/* What a control sees: words, memories, look-backs and transforms, against plain signatures. */
#include "closed_loop.h"
#include "oracle.h"

enum {
    ROWS = 200,
    WINDOW = 6,
    NOISES = 3
};

static const double SPANS[] = {1.5, 8};
static const siglq_transform MIXED[][NOISES] = {
    {SIGLQ_TRANSFORM_LOG, SIGLQ_TRANSFORM_LEVEL, SIGLQ_TRANSFORM_SUM},
    {SIGLQ_TRANSFORM_LEVEL, SIGLQ_TRANSFORM_RELATIVE, SIGLQ_TRANSFORM_DIFFERENCE},
    {SIGLQ_TRANSFORM_SUM, SIGLQ_TRANSFORM_SUM, SIGLQ_TRANSFORM_SUM}};

static double change(siglq_transform transform, double origin, double before, double after)
{
    const double changes[] = {after - before, (after - before) / origin, log(after / before),
                              after - before, after};
    return changes[transform];
}

/* theta S at sample `sample` of the window whose time 0 is `origin`, from the signature of the path
 * of every letter: a jump to the levels, the look-back, and the window so far. */
static double expected_part(const siglq_control *control, const double *origin, size_t sample)
{
    const size_t lookback = siglq_control_get_lookback(control);
    const size_t memories = siglq_control_get_memories(control);
    const size_t letters = 1 + NOISES * (1 + memories);
    const siglq_transform *transforms = siglq_control_get_transforms(control);
    const size_t points = lookback + sample + 2;
    const double *row = origin - lookback * NOISES;
    double *path = doubles(points * letters);
    for (size_t d = 0; d < NOISES; d++) {
        path[letters + 1 + d] = transforms[d] == SIGLQ_TRANSFORM_LEVEL ? row[d] : 0;
    }
    for (double *at = path + 2 * letters; at < path + points * letters;
         at += letters, row += NOISES) {
        const double *before = at - letters;
        at[0] = before[0] + siglq_control_get_horizon(control) / WINDOW;
        for (size_t i = 0; i + 1 < letters; i++) {
            const size_t d = i % NOISES;
            const double kept =
                i < NOISES ? 1 : exp(-1 / siglq_control_get_spans(control)[i / NOISES - 1]);
            at[1 + i] =
                kept * before[1 + i] + change(transforms[d], origin[d], row[d], row[NOISES + d]);
        }
    }
    const double *signature =
        oracle_signature(letters, siglq_control_get_level(control), points, NULL, path);
    double sum = 0;
    for (size_t w = 0; w < siglq_control_get_length(control); w++) {
        size_t word[3], length = 0, index = 0;
        OK(siglq_control_read_word(context, control, w, word, 3, &length));
        OK(siglq_word_encode(context, letters, word, length, &index));
        sum += siglq_control_get_coefficients(control)[w] * signature[index];
    }
    return sum;
}

static siglq_solver *solver_for(size_t round)
{
    siglq_solver *solver = new_solver(2 + round % 2);
    OK(siglq_solver_set_feedback(context, solver, round % 4 < 2));
    OK(siglq_solver_set_noise_degree(context, solver, round % 2 == 1 ? 1 : 2));
    OK(siglq_solver_set_memory(context, solver, round % 3, SPANS));
    OK(siglq_solver_set_ridge(context, solver, 1e-3));
    return solver;
}

START_TEST(a_control_is_its_gain_and_theta_against_the_signature)
{
    for (size_t round = 0; round < 12; round++) {
        const recipe plan = random_recipe(2, 1, NOISES, 1, round < 6);
        const siglq_problem *problem = cook(plan);
        const double *history = random_history(ROWS, NOISES);
        const size_t lookback = round / 3;
        const siglq_transform *transforms = MIXED[round / 4];
        const siglq_driver *paths =
            windows_of(problem, ROWS, history, transforms, lookback, WINDOW, 2);
        const siglq_control *control = fit_control(solver_for(round), problem, paths);
        const double *origin = history + (lookback + 10) * NOISES;
        const double *gains = siglq_control_get_gains(control);
        FOR_EACH_KERNEL {
            const trajectory path = follow(control, problem, paths, 5);
            double expected[WINDOW];
            for (size_t i = 0; i < WINDOW; i++) {
                const double *x = path.states + 2 * i;
                expected[i] = expected_part(control, origin, i) +
                              (gains != NULL ? gains[3 * i] * x[0] + gains[3 * i + 1] * x[1] +
                                                   gains[3 * i + 2]
                                             : 0);
            }
            ALL_CLOSE(path.controls, expected, WINDOW, 1e-10);
            double start = plan.terms[SIGLQ_INITIAL_STATE][0][0];
            for (size_t d = 0; d < NOISES; d++) {
                const double level = transforms[d] == SIGLQ_TRANSFORM_LEVEL ? origin[d] : 0;
                ck_assert_double_eq(path.noise[d], level);
                start += plan.terms[SIGLQ_DYNAMICS_SIGMA0][0][d] * level;
            }
            CLOSE(path.states[0], start, 1e-14);
        }
    }
}
END_TEST

START_TEST(no_sample_changes_a_control_before_it)
{
    recipe plan = random_recipe(2, 1, NOISES, 2, false);
    SET(&plan, SIGLQ_COST_V, 1, 0, 0, 1);
    siglq_problem *problem = cook(plan);
    OK(siglq_problem_add_limit(context, problem, SIGLQ_VARIABLE_CONTROL, 0, -1e6, 1e6));
    OK(siglq_problem_add_leg(context, problem, 0, 1, SIGLQ_LEG_CALL, SIGLQ_FIXING_MEAN, 3, 1));
    for (size_t kind = 0; kind < COUNT(MIXED); kind++) {
        double *history = random_history(ROWS, NOISES);
        const siglq_control *control = fit_control(
            solver_for(1), problem, windows_of(problem, ROWS, history, MIXED[kind], 3, WINDOW, 3));
        for (size_t sample = 0; sample < WINDOW; sample++) {
            const trajectory before = follow(
                control, problem, windows_of(problem, 10, history, MIXED[kind], 3, WINDOW, 1), 0);
            for (size_t i = (4 + sample) * NOISES; i < (size_t)10 * NOISES; i++) {
                history[i] += 0.01 * random_value();
            }
            const trajectory after = follow(
                control, problem, windows_of(problem, 10, history, MIXED[kind], 3, WINDOW, 1), 0);
            SAME_BITS(after.controls, before.controls, sample + 1);
            ck_assert(sample + 1 == WINDOW ||
                      after.controls[sample + 1] != before.controls[sample + 1]);
        }
    }
}
END_TEST

START_TEST(observed_paths_are_the_same_as_windows)
{
    const siglq_problem *problem = cook(random_recipe(1, 1, NOISES, 1, true));
    const double horizon = siglq_problem_get_horizon(problem);
    const double *history = random_history(ROWS, NOISES);
    size_t points[ROWS / 10];
    double times[ROWS];
    for (size_t i = 0; i < ROWS; i++) {
        points[i / 10] = 10;
        times[i] = (double)i * horizon / WINDOW;
    }
    siglq_driver *paths = NULL;
    OK(siglq_driver_create_observed(context, NOISES, horizon, ROWS / 10, points, times, history,
                                    MIXED[0], 3, &paths));
    const siglq_result *result = run_solver(solver_for(1), problem, keep_driver(paths));
    CLOSE(cost_of(result),
          cost_of(run_solver(solver_for(1), problem,
                             windows_of(problem, ROWS, history, MIXED[0], 3, WINDOW, 10))),
          1e-12);

    INVALID(siglq_driver_create_observed(context, NOISES, horizon, 1, points, times, history,
                                         MIXED[0], 9, &paths),
            "a look-back of 8 would fit");
    INVALID(siglq_driver_create_observed(context, NOISES, horizon, 1, points, times, history,
                                         MIXED[0], 2, &paths),
            "after the look-back run from");
    times[1] *= 1.5;
    INVALID(siglq_driver_create_observed(context, NOISES, horizon, 1, points, times, history,
                                         MIXED[0], 3, &paths),
            "needs an even grid, but times[1]");
    INVALID(siglq_driver_create_windows(context, NOISES, 1, 20, history, MIXED[0], 30, 6, 1,
                                        (size_t[]){30}, &paths),
            "a look-back of 13 would fit");
    INVALID(siglq_driver_create_windows(context, NOISES, 1, 20, history, MIXED[0], 3, 6, 1,
                                        (size_t[]){2}, &paths),
            "starts[0] is 2, but must be from 3 to 13");
    INVALID(siglq_driver_create_windows(context, NOISES, 1, 20, history, MIXED[0], 3, 6, 2,
                                        (size_t[]){3, 14}, &paths),
            "starts[1] is 14");
    INVALID(siglq_driver_create_windows(context, NOISES, 1, 20, history, MIXED[0], 3, 6, 2,
                                        (size_t[]){5, 5}, &paths),
            "starts must rise");

    /* A backtest needs the history, and says if the transforms differ. */
    const siglq_control *control = siglq_result_get_control(result);
    siglq_result *refused = NULL;
    INVALID(siglq_control_backtest(context, control, problem,
                                   windows_of(problem, ROWS, history, MIXED[0], 2, WINDOW, 10),
                                   NULL, 0, &refused),
            "look-back of 3 steps, but the paths have 2");
    ck_assert(warns(
        backtest(control, problem, windows_of(problem, ROWS, history, MIXED[1], 3, WINDOW, 10)),
        SIGLQ_WARNING_OTHER_TRANSFORM));
    CLOSE(cost_of(backtest(control, problem,
                           windows_of(problem, ROWS - 10, history + (size_t)10 * NOISES, MIXED[0],
                                      3, WINDOW, 10))),
          cost_of(backtest(control, problem,
                           windows_of(problem, ROWS, history, MIXED[0], 13, WINDOW, 10))),
          1e-13);
}
END_TEST

START_TEST(holdouts_keep_look_backs_apart)
{
    const siglq_problem *problem = cook(tracking());
    siglq_solver *solver = feedback_solver(1);
    OK(siglq_solver_set_holdout(context, solver, 0.25));
    const siglq_result *result = run_solver(
        solver, problem, windows_of(problem, 212, random_history(212, 1), NULL, 11, 5, 5));
    ck_assert_double_eq(figure(siglq_result_get_holdout(result), SIGLQ_FIGURE_PATHS), 10);
    ck_assert_double_eq(figure(result, SIGLQ_FIGURE_PATHS), 27); /* 11 rows reach into 3 windows */
}
END_TEST

START_TEST(twenty_assets_solve_at_level_three)
{
    if (skip_if_instrumented("a problem of this size")) {
        return;
    }
    const siglq_problem *problem = cook(random_recipe(40, 20, 20, 1, true));
    const siglq_driver *paths = fractional_for(problem, 0.3, 10, 400, 1);
    siglq_solver *solver = feedback_solver(3);
    OK(siglq_context_set_memory_limit(context, (size_t)1 << 31));
    SOLVE_FAILS(solver, problem, paths, SIGLQ_OVER_LIMIT, "control level 2 would fit");
    OK(siglq_solver_set_noise_degree(context, solver, 1));
    const siglq_result *result = run_solver(solver, problem, paths);
    ck_assert_uint_eq(siglq_control_get_length(siglq_result_get_control(result)),
                      (size_t)20 * (4 + 20 * 6));
    CLOSE(cost_of(backtest(siglq_result_get_control(result), problem, paths)), cost_of(result),
          1e-10);
}
END_TEST

START_TEST(words_that_are_sums_of_others_give_no_warning)
{
    const siglq_problem *problem = cook(tracking());
    siglq_solver *solver = feedback_solver(4);
    OK(siglq_solver_set_noise_degree(context, solver, 1));
    OK(siglq_solver_set_memory(context, solver, 2, SPANS));
    const siglq_result *result = run_solver(solver, problem, fractional(0.25, 50, 300, 1));
    ck_assert_double_lt(figure(result, SIGLQ_FIGURE_RANK), 35);
    ck_assert_int_eq(siglq_result_get_warning(result, 0), SIGLQ_WARNING_NONE);
    ck_assert(
        warns(run_solver(solver, problem, fractional(0.25, 3, 2, 1)), SIGLQ_WARNING_SINGULAR));
}
END_TEST

START_TEST(what_cannot_be_seen_is_refused_by_name)
{
    const siglq_problem *problem = cook(tracking());
    const double *history = random_history(ROWS, 1);
    siglq_solver *solver = new_solver(2);
    INVALID(siglq_solver_set_memory(context, solver, 1, (double[]){0}),
            "span is 0, but must be positive");
    INVALID(siglq_solver_set_memory(context, solver, 2, (double[]){3, 3}), "span 3 is given twice");
    INVALID(siglq_solver_set_memory(context, solver, 17, doubles(17)), "at most 16");
    OK(siglq_solver_set_state_level(context, solver, 3));
    REFUSED(solver, problem, windows_of(problem, ROWS, history, NULL, 1, 5, 5),
            "cannot serve a look-back");
    REFUSED(solver, problem, windows_of(problem, ROWS, history, MIXED[1], 0, 5, 5),
            "cannot serve the level transform");
    OK(siglq_solver_set_memory(context, solver, 1, SPANS));
    REFUSED(solver, problem, fractional(0.5, 5, 5, 1), "cannot serve a memory");
    REFUSED(solver, problem, NULL, "needs sampled paths");
    OK(siglq_solver_set_noise_degree(context, solver, 1));
    REFUSED(solver, problem, fractional(0.5, 5, 5, 1), "cannot serve a noise degree");

    solver = new_solver(60);
    OK(siglq_solver_set_noise_degree(context, solver, 30));
    SOLVE_FAILS(solver, problem, fractional(0.5, 5, 5, 1), SIGLQ_OVER_LIMIT, "would fit");
    OK(siglq_solver_set_control_level(context, solver, 2));
    size_t word[2], length = 0;
    const siglq_control *control = fit_control(solver, problem, fractional(0.5, 5, 50, 1));
    INVALID(siglq_control_read_word(context, control, 7, word, 2, &length), "index is 7");
    INVALID(siglq_control_read_word(context, control, 6, word, 1, &length), "capacity is 1");
    ck_assert_uint_eq(siglq_control_get_noise_degree(control), 2);
    OK(siglq_solver_set_memory(context, solver, 1, SPANS));
    REFUSED(solver, problem, random_paths(1, 1, 9, 5, 5).driver, "one even grid");
}
END_TEST

MAIN("features", a_control_is_its_gain_and_theta_against_the_signature,
     no_sample_changes_a_control_before_it, observed_paths_are_the_same_as_windows,
     holdouts_keep_look_backs_apart, twenty_assets_solve_at_level_three,
     words_that_are_sums_of_others_give_no_warning, what_cannot_be_seen_is_refused_by_name)
