/* Feedback, limits, features, payoffs and certificates, from the flags to the reports. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "harness.h"

#define ROUGH " --hurst 0.25 --samples 300 --steps 20"
#define BROWNIAN " --hurst 0.5 --samples 500 --steps 20"
#define SIGNAL " --series cases/signal-series.csv --window 20 --columns "
#define SCALAR "{\"format\": 1, \"states\": 1, \"controls\": 1, \"noises\": 1, \"horizon\": 1, "

static double entry(const json_t *object, const char *spread, const char *part, size_t index)
{
    const json_t *value =
        json_array_get(json_object_get(json_object_get(object, spread), part), index);
    ck_assert_msg(json_is_number(value), "no %s.%s[%zu]", spread, part, index);
    return json_number_value(value);
}

static void assert_json(const json_t *object, const char *key, const char *expected)
{
    char text[256] = "";
    json_dumpb(json_object_get(object, key), text, sizeof text - 1, JSON_COMPACT | JSON_ENCODE_ANY);
    ck_assert_str_eq(text, expected);
}

/* The backtest is told neither the transforms nor the look-back. */
static const struct {
    const char *problem;
    const char *driver;
    const char *fit;
} fits[] = {
    {"pendulum", ROUGH " --seed 5", "--feedback --control-level 2"},
    {"order", ROUGH " --seed 5", "--feedback --control-level 2 --noise-degree 1 --memory 2,8"},
    {"call", BROWNIAN " --seed 5", "--feedback --control-level 2"},
    {"asian", SIGNAL "price", "--feedback --control-level 2 --transform relative"},
    {"vwap", SIGNAL "change", "--control-level 2 --transform sum"},
    {"tracking", SIGNAL "price", "--feedback --control-level auto"},
    {"signal", SIGNAL "price,signal",
     "--feedback --control-level 2 --transform log,level --lookback 7"},
    {"tracking", " --paths prices.csv",
     "--feedback --control-level 1 --transform log --lookback 2"},
};

START_TEST(a_saved_control_returns_the_cost_of_its_solve)
{
    ck_assert_int_eq(run("awk 'BEGIN {print \"path,t,w1\"; for (i = 0; i < 210; i++) print int(i / "
                         "7) \",\" (i %% 7) / 4 \",\" 50 + (i * i * 7) %% 23}' > prices.csv")
                         .status,
                     0);
    const char *problem = fits[_i].problem;
    const double cost = number_at(
        run_json("solve cases/%s.json --out c %s%s", problem, fits[_i].fit, fits[_i].driver),
        "cost");
    const json_t *answer = run_json("backtest cases/%s.json c%s", problem, fits[_i].driver);
    ck_assert_double_eq_tol(number_at(answer, "cost"), cost, 1e-9 * fabs(cost));
    ck_assert_ptr_null(json_object_get(answer, "warnings"));
}
END_TEST

START_TEST(the_regulator_can_be_saved_and_run)
{
    const json_t *answer = run_json("solve cases/pendulum.json --feedback --steps 40 --out c");
    const double cost = number_at(answer, "cost");
    ck_assert_double_gt(number_at(answer, "gap"), 0);
    ck_assert_uint_eq(json_array_size(json_object_get(answer, "gains")), 40);
    assert_json(answer, "coefficients", "[[0]]");
    answer = run_json("backtest cases/pendulum.json c --hurst 0.5 --samples 2000 --steps 40");
    ck_assert_double_eq_tol(number_at(answer, "cost"), cost, 0.1 * cost);
    assert_fails(run("siglq backtest cases/pendulum.json c" BROWNIAN), 2, "40 steps");
    assert_contains(run("siglq solve cases/pendulum.json --feedback --steps 40").out,
                    "the plain regulator");
}
END_TEST

START_TEST(the_features_are_reported)
{
    const json_t *answer = run_json("solve cases/tracking.json --control-level 2 --noise-degree 1 "
                                    "--lookback 3 --out c" SIGNAL "price");
    assert_json(answer, "words", "[[],[0],[1],[0,0],[0,1],[1,0]]");
    ck_assert(json_object_get(answer, "gains") == NULL &&
              json_object_get(answer, "memory") == NULL);
    answer = run_json("backtest cases/tracking.json c" SIGNAL "price");
    assert_json(answer, "noise_degree", "1");
    assert_json(answer, "lookback", "3");
    answer = run_json("solve cases/tracking.json --control-level 1 --memory 2.5,8" ROUGH);
    assert_json(answer, "memory", "[2.5,8]");
    assert_json(answer, "words", "[[],[0],[1],[2],[3]]");
    const char *report =
        run("siglq solve cases/tracking.json --control-level auto --memory 4" ROUGH).out;
    assert_contains(report, "chosen by cross-validation\nMemory          4               spans");
}
END_TEST

START_TEST(an_order_keeps_its_limits_on_wilder_noise)
{
    assert_contains(
        run("siglq solve cases/order.json --feedback --control-level 2 --out c" ROUGH).out,
        "Limits          inventory: at least 0, but tighter at some times\n"
        "                selling rate: from 0 to 2\n");
    const json_t *answer = run_json("backtest cases/order.json c --hurst 0.02 --samples 200 "
                                    "--steps 20 --trajectories all.csv");
    ck_assert_double_gt(number_at(answer, "saturated"), 0.1);
    ck_assert_double_gt(number_at(answer, "tail"), number_at(answer, "cost"));
    ck_assert_double_eq_tol(entry(answer, "terminal", "mean", 0), 0, 1e-9);
    ck_assert_double_eq_tol(entry(answer, "terminal", "deviation", 0), 0, 1e-9);
    ck_assert_str_eq(run("awk -F, 'NR == 1 || $4 < -1e-9 || $6 < 0 || $6 > 2' all.csv").out,
                     "path,t,w1,inventory,price move,selling rate\n");
}
END_TEST

/* Unlimited, u would be 5 before t = 0.5 and -5 after it. */
START_TEST(the_bounds_of_a_limit_may_be_tables_with_their_own_times)
{
    write_text("p.json",
               SCALAR "\"cost\": {\"B\": 1, \"D\": {\"times\": [0, 0.5], \"values\": [-5, 5]}}, "
                      "\"limits\": [{\"control\": 0, "
                      "\"upper\": {\"times\": [0, 0.25], \"values\": [1, 2]}, "
                      "\"lower\": {\"times\": [0, 0.25, 0.75], \"values\": [0, -3, -4]}}]}");
    run_json("solve p.json --feedback --control-level 0 --hurst 0.5 --samples 9 --steps 4 --out c");
    run_json("backtest p.json c --hurst 0.5 --samples 1 --steps 4 --trajectories all.csv");
    ck_assert_str_eq(run("cut -d, -f5 all.csv | xargs").out, "u1 1 2 -3 -4 -4\n");
}
END_TEST

/* The state stays at 0, so all that is left is the payoff, on a path through 0, 3, -2 and 1. */
static const struct {
    const char *leg;
    double payoff;
} legs[] = {
    {"\"call\"", 1},
    {"\"call\", \"on\": \"max\", \"strike\": 0.5, \"quantity\": -2", -5},
    {"\"put\", \"on\": \"min\"", 2},
    {"\"digital\", \"on\": \"last\", \"strike\": 0.5, \"quantity\": 7", 7},
    {"\"forward\", \"on\": \"mean\", \"strike\": 1", -1.0 / 3},
};

START_TEST(a_leg_pays_what_its_keys_say)
{
    char problem[512];
    snprintf(problem, sizeof problem,
             SCALAR
             "\"cost\": {\"B\": 1}, \"payoff\": [{\"state\": 0, \"noise\": 0, \"kind\": %s}]}",
             legs[_i].leg);
    write_text("p.json", problem);
    write_text("s.csv", "P\n0\n3\n-2\n1\n");
    run_json("solve p.json --control-level 0 --series s.csv --columns P --window 3 --out c");
    const json_t *answer = run_json("backtest p.json c --series s.csv --columns P --window 3");
    ck_assert_double_eq_tol(entry(answer, "payoff", "mean", 0), legs[_i].payoff, 1e-14);
    ck_assert_double_eq_tol(entry(answer, "terminal", "mean", 0), -legs[_i].payoff, 1e-14);
}
END_TEST

static double reported(const char *report, const char *label)
{
    assert_contains(report, label);
    return strtod(strstr(report, label) + strlen(label), NULL);
}

/* The call's mean is 1 / sqrt(2 pi), and its variance 1 / 2 less the square of that. */
START_TEST(a_hedge_reports_its_premium_and_its_risks)
{
    const char *holdout = _i == 0 ? "" : " --holdout 0.5";
    const char *solve = "solve cases/call.json --feedback --control-level 3 --hurst 0.5 --samples "
                        "2000 --steps 20";
    const char *report = run("siglq %s%s", solve, holdout).out;
    const double premium = reported(report, "Premium");
    const double risk = reported(report, "Hedged risk");
    ck_assert_double_eq_tol(premium, 1 / sqrt(2 * M_PI), 0.01);
    ck_assert_double_eq_tol(reported(report, "Unhedged risk"), sqrt(0.5 - 0.5 / M_PI), 0.06);
    const json_t *answer = run_json("%s%s", solve, holdout);
    answer = _i == 0 ? answer : json_object_get(answer, "holdout");
    ck_assert_double_eq_tol(risk, sqrt(number_at(answer, "cost")), 1e-4);
    ck_assert_double_gt(number_at(answer, "saturated"), 0);
    ck_assert_double_eq_tol(entry(answer, "terminal", "mean", 0), -premium, 1e-6);
}
END_TEST

START_TEST(a_certificate_leaves_the_cost_and_has_paths_of_its_own)
{
    const char *solve = "solve cases/tracking.json --feedback --control-level 1 --out c" ROUGH;
    const double cost = number_at(run_json("%s", solve), "cost");
    const json_t *answer = run_json("%s --certify", solve);
    const double gap = number_at(answer, "gap");
    const double error = number_at(answer, "gap_error");
    const double optimum = number_at(answer, "optimal_cost");
    ck_assert_double_eq(number_at(answer, "cost"), cost);
    ck_assert_double_eq(number_at(answer, "paths"), 300);
    ck_assert(error > 0 && error < 0.03 * gap && number_at(answer, "distance") > 0);
    answer = run_json("backtest cases/tracking.json c --certify" ROUGH);
    ck_assert_double_eq(number_at(answer, "optimal_cost"), optimum);
    ck_assert_double_ne(number_at(answer, "gap"), gap);
    ck_assert_double_eq_tol(number_at(answer, "gap"), gap, 6 * error);
    assert_contains(run("siglq backtest cases/tracking.json c --certify" ROUGH).out,
                    "on 2000 fresh paths");
}
END_TEST

START_TEST(names_stay_text_in_a_table_and_keep_its_columns_apart)
{
    write_text("p.json", "{\"format\": 1, \"states\": 6, \"controls\": 2, \"noises\": 1, "
                         "\"horizon\": 1, \"cost\": {\"B\": [[1, 0], [0, 1]]}, \"names\": {"
                         "\"states\": [\"=1+1\", \"a,\\\"b\\\"\\n\", \"T\", \"w2\", \"a;@b\", "
                         "\"same\"], \"controls\": [\" -x\", \"same\"]}}");
    run_json("solve p.json --control-level 0 --out c");
    run_json("backtest p.json c --trajectories all.csv" ROUGH);
    ck_assert_str_eq(run("head -1 all.csv").out,
                     "path,t,w1,'=1+1,\"a,\"\"b\"\"?\",T (x3),w2 (x4),\"a;'@b\",same (x6),"
                     "' -x (u1),same (u2)\n");
    ck_assert_double_eq(number_at(run_json("backtest p.json c --paths all.csv"), "paths"), 300);
}
END_TEST

/* The fits of a billion paths would not end, so their refusal must come first. */
static const struct {
    const char *arguments;
    int status;
    const char *message;
} refusals[] = {
    {"order.json --control-level 1" ROUGH, 2, "limits need feedback"},
    {"order.json --feedback --steps 10", 2, "limits"},
    {"call.json --control-level 1 --feedback --hurst 0.5 --samples 1e9 --steps 50 --certify", 2,
     "--certify: "},
    {"tracking.json --control-level 1 --hurst 0.3 --samples 1e9 --steps 1e6 --certify", 1,
     "steps would fit"},
    {"tracking.json --feedback", 2, "--steps"},
    {"tracking.json --feedback --steps 9 --control-level 2", 2, "has control level 0"},
    {"tracking.json --feedback --tolerance 0.1", 2, "a tolerance cannot be used"},
    {"tracking.json --control-level auto", 2, "choosing the control level needs"},
    {"tracking.json --control-level 2 --memory 4", 2, "needs sampled paths"},
    {"tracking.json --control-level 2 --feedback --state-level 3" ROUGH, 2, "state level"},
    {"tracking.json --control-level 1 --feedback --paths cases/irregular-paths.csv", 2, "even"},
    {"vwap.json --control-level 1", 2, "table"},
    {"mean-variance.json --control-level 1", 2, "sigma1"},
    {"pendulum.json --control-level 6", 1, "--feedback"},
};

START_TEST(what_cannot_be_served_is_refused_by_name)
{
    assert_fails(run("siglq solve cases/%s --out c", refusals[_i].arguments), refusals[_i].status,
                 refusals[_i].message);
    ck_assert_str_eq(run("ls -A").out, "cases\n");
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_EACH(tests, a_saved_control_returns_the_cost_of_its_solve, fits);
    tcase_add_test(tests, the_regulator_can_be_saved_and_run);
    tcase_add_test(tests, the_features_are_reported);
    tcase_add_test(tests, an_order_keeps_its_limits_on_wilder_noise);
    tcase_add_test(tests, the_bounds_of_a_limit_may_be_tables_with_their_own_times);
    ADD_EACH(tests, a_leg_pays_what_its_keys_say, legs);
    tcase_add_loop_test(tests, a_hedge_reports_its_premium_and_its_risks, 0, 2);
    tcase_add_test(tests, a_certificate_leaves_the_cost_and_has_paths_of_its_own);
    tcase_add_test(tests, names_stay_text_in_a_table_and_keep_its_columns_apart);
    ADD_EACH(tests, what_cannot_be_served_is_refused_by_name, refusals);
}
