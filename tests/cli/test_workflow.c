/* Solving, saving and backtesting: the figures, the reports and the exit statuses. */
#include <math.h>
#include <string.h>

#include "harness.h"

#define ROUGH " --hurst 0.25 --samples 300 --steps 20"
#define SCALAR "\"format\": 1, \"states\": 1, \"controls\": 1, \"noises\": 1, \"horizon\": 1, "
#define STEERED SCALAR "\"x0\": 1, \"dynamics\": {\"b1\": 1, \"sigma0\": 1}, "
#define PRICES " --series prices.csv --columns Price --window 4"

static void write_prices(void)
{
    ck_assert_int_eq(run("awk 'BEGIN {print \"t,Price\"; for (i = 0; i < 200; i++) "
                         "print i \",\" 50 + (i * i * 7) %% 23}' > prices.csv")
                         .status,
                     0);
}

/* The object has the keys in a list that ends with NULL, and no others. */
static void assert_keys(const json_t *object, const char *const *keys)
{
    size_t count = 0;
    for (; keys[count] != NULL; count++) {
        ck_assert_msg(json_object_get(object, keys[count]) != NULL, "no key %s", keys[count]);
    }
    ck_assert_uint_eq(json_object_size(object), count);
}

START_TEST(keys_are_present_only_where_they_apply)
{
    const json_t *answer = run_json("solve cases/authors-2d.json --control-level 1 --out c");
    assert_keys(answer,
                (const char *[]){"objective", "cost", "optimal_cost", "gap", "control_level",
                                 "rank", "residual", "rounding", "seconds", "coefficients", NULL});
    const json_t *theta = json_object_get(answer, "coefficients");
    ck_assert_uint_eq(json_array_size(theta), 2);
    ck_assert_uint_eq(json_array_size(json_array_get(theta, 1)), 4);
    assert_keys(run_json("backtest cases/authors-2d.json c" ROUGH),
                (const char *[]){"cost", "standard_error", "tail", "terminal", "control_level",
                                 "paths", "seconds", NULL});
    answer =
        run_json("solve cases/tracking.json --control-level 2 --ridge 0.5 --holdout 0.2" ROUGH);
    ck_assert_double_eq(number_at(answer, "ridge"), 0.5);
    ck_assert_double_eq(number_at(answer, "paths"), 240);
    ck_assert_ptr_null(json_object_get(answer, "optimal_cost"));
    assert_keys(json_object_get(answer, "holdout"),
                (const char *[]){"cost", "standard_error", "baseline_cost", "paired_error", "tail",
                                 "terminal", "paths", NULL});
}
END_TEST

static const char *const threaded[] = {
    "cases/paper-brownian.json --control-level 7",
    "cases/paper-fbm.json --control-level 2 --state-level 3" ROUGH,
    "cases/tracking.json --control-level 3 --ridge auto --holdout 0.2" ROUGH,
};

START_TEST(threads_change_no_digit)
{
    json_t *one = json_incref(run_json("solve %s --threads 1", threaded[_i]));
    json_t *two = run_json("solve %s --threads 2", threaded[_i]);
    ck_assert(json_object_del(one, "seconds") == 0 && json_object_del(two, "seconds") == 0);
    ck_assert(json_equal(one, two));
    json_decref(one);
}
END_TEST

static const char *const drivers[] = {ROUGH " --seed 7", " --paths cases/irregular-paths.csv",
                                      PRICES " --stride 2 --transform relative"};

START_TEST(a_backtest_on_the_training_paths_returns_the_cost)
{
    write_prices();
    const double cost = number_at(
        run_json("solve cases/tracking.json --control-level 2 --out c%s", drivers[_i]), "cost");
    const double again =
        number_at(run_json("backtest cases/tracking.json c%s", drivers[_i]), "cost");
    ck_assert_double_eq_tol(again, cost, 1e-10 * fabs(cost));
}
END_TEST

START_TEST(a_backtest_meets_fresh_paths_by_default)
{
    assert_contains(run("siglq solve cases/tracking.json --control-level 2 --out c" ROUGH).out,
                    "seed 1");
    assert_contains(run("siglq backtest cases/tracking.json c" ROUGH).out, "seed 2");
    const double fresh = number_at(run_json("backtest cases/tracking.json c" ROUGH), "cost");
    ck_assert_double_ne(
        fresh, number_at(run_json("backtest cases/tracking.json c --seed 1" ROUGH), "cost"));
}
END_TEST

START_TEST(a_control_remembers_its_transform)
{
    write_prices();
    const double cost = number_at(
        run_json("solve cases/tracking.json --control-level 1 --out c --transform log" PRICES),
        "cost");
    ck_assert_double_eq_tol(number_at(run_json("backtest cases/tracking.json c" PRICES), "cost"),
                            cost, 1e-10 * cost);
    ck_assert_str_eq(read_text("../err"), "");
    assert_contains(run("siglq backtest cases/tracking.json c --transform relative" PRICES).err,
                    "made for the log transform, but is tested with the relative one");
}
END_TEST

/* Paths are noise already, whatever series the control was fitted to. */
START_TEST(a_backtest_transforms_paths_only_on_request)
{
    write_prices();
    run_json("solve cases/tracking.json --control-level 1 --out c --transform log" PRICES);
    const double cost =
        number_at(run_json("backtest cases/tracking.json c --trajectories all.csv" PRICES), "cost");
    ck_assert_double_eq(
        number_at(run_json("backtest cases/tracking.json c --paths all.csv"), "cost"), cost);
    ck_assert_str_eq(read_text("../err"), "");
    assert_fails(run("siglq backtest cases/tracking.json c --paths all.csv --transform log"), 2,
                 "line 2: column \"w1\" is 0, but the log transform needs positive");
    write_text("prices.csv", "path,t,w1\n0,0,100\n0,1,101\n");
    run_json("backtest cases/tracking.json c --paths prices.csv");
    ck_assert_ptr_nonnull(
        strstr(read_text("../err"), "start at 100; if they are prices, give --transform log"));
}
END_TEST

START_TEST(json_has_the_warnings_of_standard_error)
{
    write_text("a \"b\".csv", "P\n1\nNA\n2\n4\n");
    const json_t *warnings =
        json_object_get(run_json("solve cases/tracking.json --control-level 2 --series 'a "
                                 "\"b\".csv' --columns P --window 2"),
                        "warnings");
    const char *const kinds[] = {"missing_values", "no_dates", "singular"};
    char lines[2000] = "";
    ck_assert_uint_eq(json_array_size(warnings), COUNT_OF(kinds));
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        const json_t *warning = json_array_get(warnings, i);
        const size_t used = strlen(lines);
        ck_assert_str_eq(json_string_value(json_object_get(warning, "kind")), kinds[i]);
        snprintf(lines + used, sizeof lines - used, "siglq: warning: %s\n",
                 json_string_value(json_object_get(warning, "text")));
    }
    ck_assert_str_eq(read_text("../err"), lines);
}
END_TEST

START_TEST(the_report_does_not_flatter)
{
    struct run result =
        run("siglq solve cases/paper-brownian.json --state-level 5 --control-level 3");
    assert_contains(result.out, "Objective       439.4987076     truncated: not the cost");
    assert_contains(result.out, "Cost            482.3642161     exact");
    assert_contains(result.err, "siglq: warning: ");
    /* Nothing about Brownian noise helps to sell at a better price. */
    result = run("siglq solve cases/execution.json --control-level 3 --hurst 0.5 --samples 40 "
                 "--steps 10 --holdout 0.5");
    assert_contains(result.out, "in sample");
    assert_contains(result.out, "does no better than the baseline");
    result = run("siglq solve cases/tracking.json --control-level 2 --holdout 0.5" ROUGH);
    assert_contains(result.out, "Holdout cost");
    ck_assert_ptr_null(strstr(result.out, "no better"));
}
END_TEST

/* Reaching E[X(1)] = a from 1 costs (1 - a)^2, which falls at rate 2 as a rises from 0. */
START_TEST(constraints_are_reported)
{
    write_text("p.json", "{" STEERED "\"cost\": {\"B\": 1}, \"constraints\": "
                         "[{\"time\": 1, \"state\": 1, \"upper\": 0}]}");
    const json_t *answer = run_json("solve p.json --control-level 1 --out c");
    const json_t *constraint = json_array_get(json_object_get(answer, "constraints"), 0);
    ck_assert_double_eq_tol(number_at(answer, "cost"), 1, 1e-10);
    ck_assert_double_eq_tol(number_at(constraint, "value"), 0, 1e-10);
    ck_assert_double_eq_tol(number_at(constraint, "multiplier"), 2, 1e-10);
    ck_assert_ptr_null(json_object_get(answer, "gap"));
    assert_contains(run("siglq solve p.json --control-level 1").out, "multiplier 2");
    assert_contains(run("siglq backtest p.json c" ROUGH).err, "neither enforces nor checks");
}
END_TEST

static const struct {
    const char *problem;
    const char *flags;
    const char *message;
} unsolvable[] = {
    {"{" STEERED "\"cost\": {\"B\": 1, \"E\": -5}}", "--control-level 1", "convex"},
    {"{" STEERED
     "\"cost\": {\"B\": 1}, \"constraints\": [{\"time\": 0, \"state\": 1, \"upper\": 0}]}",
     "--control-level 1", "constraint"},
    {"{" STEERED "\"cost\": {\"B\": 1}}", "--control-level 40", "would fit"},
};

START_TEST(an_unsolvable_problem_exits_with_one)
{
    write_text("p.json", unsolvable[_i].problem);
    assert_fails(run("siglq solve p.json --out c %s", unsolvable[_i].flags), 1,
                 unsolvable[_i].message);
    ck_assert_str_eq(run("ls -A").out, "cases\np.json\n");
}
END_TEST

START_TEST(a_tolerance_out_of_reach_still_gives_the_best_control)
{
    const struct run result = run("siglq solve cases/time-varying.json --tolerance 1e-300 --out c");
    ck_assert_int_eq(result.status, 1);
    assert_contains(result.out, "the tolerance was not met");
    assert_contains(result.out, "Cost            7.651903767");
    assert_contains(result.err, "gap");
    ck_assert_double_gt(number_at(run_json("backtest cases/time-varying.json c" ROUGH), "cost"), 0);
}
END_TEST

START_TEST(a_bad_control_is_bad_input)
{
    run_json("solve cases/tracking.json --control-level 1 --out c");
    assert_fails(run("siglq backtest cases/authors-2d.json c" ROUGH), 2, "control");
    assert_fails(run("head -c 50 c > cut; siglq backtest cases/tracking.json cut" ROUGH), 2, "cut");
    assert_fails(run("siglq backtest cases/tracking.json absent" ROUGH), 2, "absent");
}
END_TEST

/* With no dynamics the optimal control is -t, and the best constant is 1 / sqrt(12) from it. */
START_TEST(the_distance_is_reported_on_request)
{
    write_text("p.json",
               "{\"format\": 1, \"states\": 1, \"controls\": 1, \"noises\": 1, \"horizon\": 1, "
               "\"cost\": {\"B\": 1, \"D\": {\"t_powers\": [0, 1]}}}");
    ck_assert_double_eq_tol(
        number_at(run_json("solve p.json --control-level 0 --distance"), "distance"), 1 / sqrt(12),
        1e-14);
    assert_contains(run("siglq solve p.json --control-level 0 --distance").out,
                    "Distance        0.288675");
    assert_fails(run("siglq solve p.json --control-level 0 --distance" ROUGH), 2, "closed form");
}
END_TEST

START_TEST(a_backtest_compares_and_writes_its_paths)
{
    run_json("solve cases/execution.json --control-level 0 --out fixed");
    run_json("solve cases/execution.json --control-level 2 --out c" ROUGH);
    const double fixed = number_at(run_json("backtest cases/execution.json fixed" ROUGH), "cost");
    const json_t *answer = run_json("backtest cases/execution.json c --baseline fixed --costs "
                                    "costs.csv --trajectories all.csv --plot p.svg" ROUGH);
    const double cost = number_at(answer, "cost");
    ck_assert_double_eq(number_at(answer, "baseline_cost"), fixed);
    ck_assert_double_lt(number_at(answer, "paired_error"), number_at(answer, "standard_error"));
    ck_assert_double_eq_tol(
        strtod(
            run("awk -F, 'NR > 1 {s += $2} END {printf \"%%.17g\", s / (NR - 1)}' costs.csv").out,
            NULL),
        cost, 1e-13);

    /* The trajectories give the same costs when read as paths, and obey the dynamics. */
    run_json("backtest cases/execution.json c --paths all.csv --costs again.csv");
    ck_assert_int_eq(run("cmp costs.csv again.csv").status, 0);
    ck_assert_str_eq(run("awk -F, 'NR == 1 || ($2 > 0 && (($4 - q + u * ($2 - t))^2 > 1e-24 || ($5 "
                         "- 1 - 0.02 * $3)^2 > 1e-24)) {print} {t = $2; q = $4; u = $6}' all.csv")
                         .out,
                     "path,t,w1,x1,x2,u1\n");

    assert_contains(run("siglq backtest cases/execution.json c --baseline fixed" ROUGH).out,
                    "paired error");
    assert_fails(run("siglq backtest cases/execution.json c --baseline fixed --costs fixed" ROUGH),
                 2, "one of the inputs");
    assert_fails(run("siglq backtest cases/execution.json c --costs x --trajectories ./x" ROUGH), 2,
                 "--costs and --trajectories name the same file");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, keys_are_present_only_where_they_apply);
    ADD_EACH(tests, threads_change_no_digit, threaded);
    ADD_EACH(tests, a_backtest_on_the_training_paths_returns_the_cost, drivers);
    tcase_add_test(tests, a_backtest_meets_fresh_paths_by_default);
    tcase_add_test(tests, a_control_remembers_its_transform);
    tcase_add_test(tests, a_backtest_transforms_paths_only_on_request);
    tcase_add_test(tests, json_has_the_warnings_of_standard_error);
    tcase_add_test(tests, the_report_does_not_flatter);
    tcase_add_test(tests, constraints_are_reported);
    ADD_EACH(tests, an_unsolvable_problem_exits_with_one, unsolvable);
    tcase_add_test(tests, a_tolerance_out_of_reach_still_gives_the_best_control);
    tcase_add_test(tests, a_bad_control_is_bad_input);
    tcase_add_test(tests, the_distance_is_reported_on_request);
    tcase_add_test(tests, a_backtest_compares_and_writes_its_paths);
}
