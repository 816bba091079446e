/* The report: each figure on its line, in any locale, with names that stay text. */
#include <locale.h>
#include <stdarg.h>
#include <stdio.h>

#include "fixtures.h"

#define TRACKING                                                                                   \
    "horizon 1\n noise w\n state x\n control u\n d(x) = u * dt + d(w)\n"                           \
    "cost error = x^2 * dt\n cost effort = 0.1 * u^2 * dt\n"

static siglq_problem *parse(const char *text)
{
    siglq_problem *problem = NULL;
    OK(siglq_problem_parse(context, text, strlen(text), 0, NULL, NULL, &problem));
    return keep_problem(problem);
}

static const char *keep_text(siglq_report *report)
{
    const char *text = siglq_report_get_text(report);
    char *copy = memcpy(scratch(strlen(text) + 1, 1), text, strlen(text) + 1);
    siglq_report_free(report);
    ck_assert_ptr_null(strstr(copy, " \n"));
    return copy;
}

static const char *of_solve(const siglq_problem *problem, const siglq_solver *solver,
                            const siglq_result *result, const siglq_result *certificate)
{
    siglq_report *report = NULL;
    OK(siglq_report_create_solve(context, problem, solver, result, certificate, NULL, 0, &report));
    return keep_text(report);
}

static const char *of_test(const siglq_problem *problem, const siglq_control *control,
                           const siglq_result *result)
{
    siglq_report *report = NULL;
    OK(siglq_report_create_test(context, problem, control, result, NULL, NULL, 0, &report));
    return keep_text(report);
}

static const char *solve_and_report(const siglq_problem *problem, const siglq_solver *solver,
                                    const siglq_driver *driver)
{
    return of_solve(problem, solver, run_solver(solver, problem, driver), NULL);
}

static siglq_solver *feedback_solver(size_t level, double holdout)
{
    siglq_solver *solver = new_solver(level);
    OK(siglq_solver_set_feedback(context, solver, 1));
    OK(siglq_solver_set_holdout(context, solver, holdout));
    return solver;
}

__attribute__((format(printf, 2, 3))) static void holds(const char *text, const char *format, ...)
{
    char part[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(part, sizeof part, format, arguments);
    va_end(arguments);
    ck_assert_msg(strstr(text, part) != NULL, "no \"%s\" in\n%.2000s", part, text);
}

static double entry(const siglq_result *result, siglq_array array, size_t index)
{
    const size_t length = siglq_result_get_array_length(result, array);
    double *values = doubles(length);
    OK(siglq_result_read_array(context, result, array, values, length));
    return values[index];
}

START_TEST(a_solve_in_closed_form_is_reported_whole)
{
    const siglq_problem *problem = cook(tracking());
    const siglq_solver *solver = new_solver(1);
    const siglq_result *result = run_solver(solver, problem, NULL);
    siglq_result *certificate = NULL;
    OK(siglq_control_certify(context, siglq_result_get_control(result), problem, &certificate));
    keep_result(certificate);
    siglq_report *report = NULL;
    OK(siglq_report_create_solve(context, problem, solver, result, certificate, "Brownian", 1.5,
                                 &report));
    char expected[1024];
    snprintf(expected, sizeof expected,
             "Noise           Brownian\n"
             "Control level   1               3 coefficients, rank 3\n"
             "Cost            %-15.10g exact\n"
             "Optimal cost    %-15.10g over all controls (Riccati)\n"
             "Gap             %-15.3g relative to the optimum\n"
             "Distance        %-15.6g from the optimal control, in L2\n"
             "Seconds         1.5\n",
             cost_of(result), figure(result, SIGLQ_FIGURE_OPTIMAL_COST),
             figure(result, SIGLQ_FIGURE_GAP), figure(certificate, SIGLQ_FIGURE_DISTANCE));
    ck_assert_str_eq(keep_text(report), expected);
    holds(of_test(problem, siglq_result_get_control(result), certificate), "%.10g",
          cost_of(result));
}
END_TEST

START_TEST(each_kind_of_solve_says_what_its_cost_is)
{
    const siglq_problem *problem = cook(tracking());
    siglq_solver *solver = feedback_solver(0, 0);
    OK(siglq_solver_set_steps(context, solver, 1));
    const char *text = solve_and_report(problem, solver, NULL);
    holds(text, "on 1 state, held over each of 1 step: the plain regulator\n");
    holds(text, "in continuous time (Riccati)\n");
    ck_assert_ptr_null(strstr(text, "Control level"));

    solver = new_solver(1);
    OK(siglq_solver_set_ridge(context, solver, 0.25));
    text = solve_and_report(problem, solver, NULL);
    holds(text, "Ridge           0.25\n");
    holds(text, "the cost plus the ridge penalty\n");

    siglq_tensor *expected = new_tensor(2, 8, NULL);
    siglq_driver *driver = NULL;
    OK(siglq_driver_compute_expected(context, brownian(1, 1), expected));
    OK(siglq_driver_create_expected(context, 1, 1, expected, &driver));
    solver = new_solver(0);
    OK(siglq_solver_set_state_level(context, solver, 2));
    text = solve_and_report(problem, solver, keep_driver(driver));
    holds(text, "State level     2\n");
    holds(text, "truncated: not the cost of the control\nCost            not known;");
}
END_TEST

START_TEST(a_tolerance_is_met_or_not)
{
    const siglq_problem *problem = cook(tracking());
    siglq_solver *solver = new_solver(0);
    OK(siglq_solver_set_tolerance(context, solver, 0.1));
    holds(solve_and_report(problem, solver, NULL), "relative to the optimum\n");
    OK(siglq_solver_set_tolerance(context, solver, 1e-12));
    OK(siglq_context_set_memory_limit(context, 300000));
    siglq_result *result = NULL;
    FAILS(siglq_solver_run(context, solver, problem, brownian(1, 1), &result),
          SIGLQ_TOLERANCE_NOT_MET, "out of reach");
    holds(of_solve(problem, solver, keep_result(result), NULL), "the tolerance was not met\n");
}
END_TEST

START_TEST(choices_are_told_from_what_was_given)
{
    const siglq_problem *problem = cook(tracking());
    const siglq_driver *driver = fractional(0.5, 4, 50, 1);
    siglq_solver *solver = feedback_solver(0, 0);
    OK(siglq_solver_set_auto_level(context, solver));
    const char *text = solve_and_report(problem, solver, driver);
    holds(text, "chosen by cross-validation; ");
    holds(text, "chosen by cross-validation\nMemory          none            chosen by");
    holds(text, "chosen by cross-validation\nFeedback");
    OK(siglq_solver_set_noise_degree(context, solver, 0));
    OK(siglq_solver_set_memory(context, solver, 0, NULL));
    OK(siglq_solver_set_ridge(context, solver, 0));
    holds(solve_and_report(problem, solver, driver), "Noise degree    0\nRidge           0\n");

    solver = feedback_solver(2, 0);
    OK(siglq_solver_set_noise_degree(context, solver, 1));
    OK(siglq_solver_set_memory(context, solver, 2, (double[]){2, 8.5}));
    OK(siglq_solver_set_auto_ridge(context, solver));
    text = solve_and_report(problem, solver, driver);
    holds(text, "Noise degree    1\nMemory          2,8.5           spans, in steps\n");
    holds(text, "chosen by cross-validation\nFeedback");
}
END_TEST

START_TEST(a_holdout_has_its_terms_its_gain_and_its_certificate)
{
    const siglq_problem *problem = parse(TRACKING);
    const siglq_solver *solver = feedback_solver(2, 0.5);
    const siglq_result *result = run_solver(solver, problem, fractional(0.1, 10, 600, 1));
    const siglq_result *holdout = siglq_result_get_holdout(result);
    const siglq_control *control = siglq_result_get_control(result);
    siglq_result *certificate = NULL;
    OK(siglq_control_certify_fractional(context, control, problem, fractional(0.1, 10, 50, 2),
                                        &certificate));
    const char *text = of_solve(problem, solver, result, keep_result(certificate));
    holds(text, "Cost            %-15.10g in sample: mean over the 300 fitted paths\n",
          cost_of(result));
    holds(text,
          "Holdout cost    %-15.10g mean over 300 unseen paths, standard error %.3g\n"
          "  error         %.6g\n  effort        %.6g\nBaseline cost",
          cost_of(holdout), figure(holdout, SIGLQ_FIGURE_STANDARD_ERROR),
          entry(holdout, SIGLQ_ARRAY_TERMS, 0), entry(holdout, SIGLQ_ARRAY_TERMS, 1));
    holds(text, "Gain            %-15.4g baseline less control, paired error %.3g\n",
          figure(holdout, SIGLQ_FIGURE_BASELINE_COST) - cost_of(holdout),
          figure(holdout, SIGLQ_FIGURE_PAIRED_ERROR));
    holds(text, "exact: over all controls that are held between samples\n");
    holds(text, "relative, on 50 fresh paths");
    holds(text, "Final state     %-15.4g mean of x,", entry(holdout, SIGLQ_ARRAY_TERMINAL_MEAN, 0));
    ck_assert_ptr_null(strstr(text, "no better"));
    holds(of_test(problem, control, holdout), "mean over 300 paths,");
}
END_TEST

START_TEST(no_gain_is_said_in_a_sentence)
{
    const siglq_problem *problem = parse(TRACKING);
    const siglq_solver *solver = feedback_solver(1, 0.1);
    size_t ahead = 0;
    for (uint64_t seed = 1; seed <= 8; seed++) {
        const siglq_result *result = run_solver(solver, problem, fractional(0.5, 4, 10, seed));
        const siglq_result *holdout = siglq_result_get_holdout(result);
        const char *text = of_solve(problem, solver, result, NULL);
        const bool better = cost_of(holdout) < figure(holdout, SIGLQ_FIGURE_BASELINE_COST);
        holds(text, "mean over 1 unseen path\n");
        holds(text, "\n\nOn the holdout, this control does no better than the baseline");
        ck_assert((strstr(text, "too small to tell from chance.\n") != NULL) == better);
        ahead += better;
    }
    ck_assert(ahead > 0 && ahead < 8);
}
END_TEST

static const struct {
    const char *statement;
    const char *formula;
} objectives[] = {{"mean", "mean"},
                  {"shortfall(0.05)", "shortfall(0.05)"},
                  {"mean / 2 + 3 * shortfall(0.1)", "0.5 * mean + 3 * shortfall(0.1)"}};

START_TEST(the_gain_is_in_the_objective_that_was_stated)
{
    for (size_t i = 0; i < COUNT(objectives); i++) {
        char words[512];
        snprintf(words, sizeof words, TRACKING "cost fee = 0.1 * abs(u) * dt\n minimise %s\n",
                 objectives[i].statement);
        const siglq_problem *problem = parse(words);
        siglq_solver *solver = feedback_solver(1, 0.5);
        OK(siglq_solver_set_ridge(context, solver, 0.1 * (double)i));
        const siglq_result *result = run_solver(solver, problem, fractional(0.2, 4, 80, 1));
        const siglq_result *holdout = siglq_result_get_holdout(result);
        const double own = figure(holdout, SIGLQ_FIGURE_OBJECTIVE);
        const double baseline = figure(holdout, SIGLQ_FIGURE_BASELINE_OBJECTIVE);
        const char *text = of_solve(problem, solver, result, NULL);
        holds(text, "\nNo-trade zone ");
        holds(text, "Objective       %-15.10g %s\n", figure(result, SIGLQ_FIGURE_OBJECTIVE),
              objectives[i].formula);
        holds(text,
              "Holdout obj.    %-15.10g %s\nBaseline obj.   %.10g\n"
              "Gain            %-15.4g in the objective:",
              own, objectives[i].formula, baseline, baseline - own);
    }
}
END_TEST

#define HEDGE TRACKING "state owed\n payoff owed = "

static const struct {
    const char *words;
    const char *note; /* NULL for none */
} doubts[] = {
    {TRACKING "minimise shortfall(0.95)",
     "worst 95% of the paths. For the 95% CVaR, write shortfall(0.05).\n"},
    {TRACKING "minimise shortfall(0.5)", NULL},
    {TRACKING "minimise shortfall(1)", NULL},
    {HEDGE "call(w, 0)", "No final cost has owed, so its payoff plays no part in the cost.\n"},
    {HEDGE "call(w, 100)\n cost loss = -owed", "The payoff of owed is the same on every path."},
    {HEDGE "call(w, 0)\n cost loss = owed * x", NULL},
    {HEDGE "call(w, 0)\n cost loss = variance(owed)", NULL},
};

START_TEST(a_problem_that_seems_not_to_say_what_was_meant_gets_a_note)
{
    const siglq_driver *driver = fractional(0.5, 2, 8, 1);
    const siglq_control *control = siglq_result_get_control(solve(parse(TRACKING), driver, 0));
    for (size_t i = 0; i < COUNT(doubts); i++) {
        const siglq_problem *problem = parse(doubts[i].words);
        const char *text = of_test(problem, control, backtest(control, problem, driver));
        const char *notes = strstr(text, "\n\n");
        ck_assert_msg((notes != NULL) == (doubts[i].note != NULL), "%s", text);
        if (notes != NULL) {
            holds(notes, "%s", doubts[i].note);
        }
    }
}
END_TEST

START_TEST(inputs_a_season_and_squashing_have_their_lines)
{
    const siglq_transform transforms[] = {SIGLQ_TRANSFORM_DIFFERENCE, SIGLQ_TRANSFORM_INPUT};
    siglq_driver *driver = NULL;
    OK(siglq_driver_create_windows(context, 2, 1, 30, random_values(60, 1), transforms, 6, 4, 4,
                                   (size_t[]){6, 10, 14, 18}, &driver));
    siglq_solver *solver = feedback_solver(0, 0);
    OK(siglq_solver_set_season(context, solver, 3, 2));
    OK(siglq_solver_set_squash(context, solver, 1));
    holds(solve_and_report(parse(TRACKING "input forecast\n"), solver, keep_driver(driver)),
          "Inputs          1\nSeason          3               steps, as the mean of the last 2 "
          "cycles\nSquash ");
}
END_TEST

static const struct {
    const char *statement;
    const char *line;
} limits[] = {{"-1 <= u <= 2", "u: from -1 to 2\n"},
              {"u >= -1", "u: at least -1\n"},
              {"u <= 2\n limit u <= 1 at 0.5", "u: at most 2, but tighter at some times\n"},
              {"u >= 1 at 0.5", "u: only at some times\n"}};

START_TEST(a_limit_is_put_into_words)
{
    for (size_t i = 0; i < COUNT(limits); i++) {
        char words[512];
        snprintf(words, sizeof words, TRACKING "limit %s\n", limits[i].statement);
        holds(solve_and_report(parse(words), feedback_solver(0, 0), fractional(0.5, 4, 8, 1)),
              "Limits          %s", limits[i].line);
    }
}
END_TEST

/* Twelve states and controls without names. The first state alone has no payoff. */
START_TEST(long_lists_are_cut_and_a_hedge_has_its_premium)
{
    recipe wide = random_recipe(12, 12, 1, 1, true);
    wide.horizon = 1;
    siglq_problem *problem = cook(wide);
    const siglq_driver *driver = fractional(0.5, 2, 20, 1);
    const siglq_control *control = siglq_result_get_control(solve(problem, driver, 0));
    const char *text = of_test(problem, control, backtest(control, problem, driver));
    holds(text, " mean of x10, standard");
    holds(text, "\n                and 2 more\n");

    for (size_t i = 0; i < 12; i++) {
        OK(siglq_problem_add_limit(context, problem, SIGLQ_VARIABLE_CONTROL, i, -9, 9));
        OK(siglq_problem_add_leg(context, problem, i, 0, SIGLQ_LEG_CALL, SIGLQ_FIXING_LAST, 0,
                                 (double)i));
    }
    const siglq_solver *solver = feedback_solver(0, 0);
    const siglq_result *result = run_solver(solver, problem, driver);
    text = of_solve(problem, solver, result, NULL);
    holds(text, "                u10: from -9 to 9\n                and 2 more\n");
    holds(text, "Premium         %-15.6g mean of the payoff less x2\n",
          -entry(result, SIGLQ_ARRAY_TERMINAL_MEAN, 1));
    holds(text, "Unhedged risk   %-15.4g the same without it\n                and 1 more\n",
          entry(result, SIGLQ_ARRAY_PAYOFF_DEVIATION, 10));

    problem = cook(tracking());
    for (size_t i = 0; i < 11; i++) {
        OK(siglq_problem_add_constraint(context, problem, 1, (double[]){1}, 1, NULL, 0,
                                        (double)i - 9, HUGE_VAL));
    }
    holds(solve_and_report(problem, new_solver(1), NULL),
          "constraints[9]  1               "
          "multiplier 0\n                and 1 more");
}
END_TEST

START_TEST(names_cannot_steer_a_terminal_or_forge_a_line)
{
    static const char *const names[][2] = {
        {"a\nCost 0\033[2J\177", "a?Cost 0?[2J?"},
        {"é電\xF0\x9F\x94\x8B", "é電\xF0\x9F\x94\x8B"},
        {"\xC2\x9B|\xE2\x80\xA8|\xEF\xBF\xBF", "?|?|?"},
        {"\xA9|\xC1\xA1|\xE2\x80|\xED\xA0\x80|\xFF\xBF\xBF\xBF", "?|?\?|?\?|?\?\?|?\?\?\?"}};
    const siglq_driver *driver = fractional(0.5, 2, 4, 1);
    siglq_problem *problem = cook(tracking());
    for (size_t i = 0; i < COUNT(names); i++) {
        OK(siglq_problem_set_name(context, problem, SIGLQ_VARIABLE_STATE, 0, names[i][0]));
        const siglq_control *control =
            siglq_result_get_control(run_solver(feedback_solver(0, 0), problem, driver));
        /* A problem without names takes those of the control. */
        holds(of_test(cook(tracking()), control, backtest(control, problem, driver)), "mean of %s,",
              names[i][1]);
    }
    problem = parse(TRACKING "cost été = dt\n cost a_name_past_its_column = 2 * dt\n");
    const siglq_control *control = siglq_result_get_control(solve(problem, driver, 0));
    holds(of_test(problem, control, backtest(control, problem, driver)),
          "\n  été           1\n  a_name_past_its_column 2\n");
}
END_TEST

START_TEST(the_locale_of_the_host_changes_nothing_and_is_kept)
{
    const siglq_problem *problem = cook(tracking());
    const siglq_solver *solver = new_solver(1);
    const siglq_result *result = run_solver(solver, problem, NULL);
    const char *plain = of_solve(problem, solver, result, NULL);
    if (setlocale(LC_NUMERIC, "comma") == NULL) {
        puts("skipped: localedef could not make a locale with a decimal comma");
        return;
    }
    const char *abroad = of_solve(problem, solver, result, NULL);
    char half[8];
    snprintf(half, sizeof half, "%g", 0.5);
    setlocale(LC_NUMERIC, "C");
    ck_assert_str_eq(half, "0,5");
    ck_assert_str_eq(abroad, plain);
}
END_TEST

START_TEST(parts_that_do_not_belong_together_are_refused)
{
    const siglq_problem *problem = parse(TRACKING);
    const siglq_problem *other = parse(TRACKING "cost rent = dt\n");
    const siglq_solver *solver = feedback_solver(0, 0.5);
    const siglq_result *result = run_solver(solver, problem, fractional(0.5, 2, 8, 1));
    const siglq_result *holdout = siglq_result_get_holdout(result);
    const siglq_control *control = siglq_result_get_control(result);
    siglq_report *report = NULL;
    INVALID(siglq_report_create_solve(context, problem, solver, holdout, NULL, NULL, 0, &report),
            "not of a solve");
    INVALID(siglq_report_create_test(context, problem, control, result, NULL, NULL, 0, &report),
            "not of a test");
    INVALID(siglq_report_create_solve(context, other, solver, result, NULL, NULL, 0, &report),
            "2 named costs, not 3");
    INVALID(siglq_report_create_test(context, other, control, holdout, NULL, NULL, 0, &report),
            "another problem");
    INVALID(siglq_report_create_test(context, problem, control, holdout, NULL, NULL, -1, &report),
            "seconds is -1");
    INVALID(siglq_report_create_test(context, problem, control, holdout, NULL, NULL, NAN, &report),
            "must be finite");
    INVALID(siglq_report_create_solve(context, problem, NULL, result, NULL, NULL, 0, &report),
            "solver is NULL");
    INVALID(siglq_report_create_test(context, problem, NULL, holdout, NULL, NULL, 0, &report),
            "control is NULL");
    INVALID(siglq_report_create_solve(context, problem, solver, result, NULL, NULL, 0, NULL),
            "report is NULL");
    INVALID(siglq_report_create_test(context, problem, control, holdout, NULL, NULL, 0, NULL),
            "report is NULL");
    ck_assert_ptr_null(siglq_report_get_text(report));
    siglq_report_free(report);
}
END_TEST

MAIN("report", a_solve_in_closed_form_is_reported_whole, each_kind_of_solve_says_what_its_cost_is,
     a_tolerance_is_met_or_not, choices_are_told_from_what_was_given,
     a_holdout_has_its_terms_its_gain_and_its_certificate, no_gain_is_said_in_a_sentence,
     the_gain_is_in_the_objective_that_was_stated, inputs_a_season_and_squashing_have_their_lines,
     a_problem_that_seems_not_to_say_what_was_meant_gets_a_note, a_limit_is_put_into_words,
     long_lists_are_cut_and_a_hedge_has_its_premium, names_cannot_steer_a_terminal_or_forge_a_line,
     the_locale_of_the_host_changes_nothing_and_is_kept,
     parts_that_do_not_belong_together_are_refused)
