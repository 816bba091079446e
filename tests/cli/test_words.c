/* A problem in words, through the command: constants, features, the ledger's keys, and hints. */
#include <stdlib.h>
#include <string.h>

#include "harness.h"

#define SERIES "--series cases/signal-series.csv --window 10 "
#define FIT "solve p.lq " SERIES "--feedback --control-level 1 "

/* The series has the columns price and signal. */
static void write_problem(const char *more)
{
    write_text("p.lq", "horizon 1\n const fee = 0.001\n const rent = 0\n"
                       "noise price\n input signal\n state held\n control trade\n"
                       "d(held) = trade * dt\n cost gain = -price * held * dt\n"
                       "cost impact = 0.1 * trade^2 * dt + rent * dt\n");
    run("printf '%s' >> p.lq", more);
}

static size_t count_columns(const json_t *answer, const char *key)
{
    return json_array_size(json_array_get(json_object_get(answer, key), 0));
}

START_TEST(a_problem_is_shown_with_its_constants_set_and_reads_back)
{
    write_problem("");
    const struct run result = run("siglq show p.lq --set rent=5/2 --set fee=1 | tee shown.lq");
    ck_assert_int_eq(result.status, 0);
    assert_contains(result.out, "2.5 * dt");
    const double cost = number_at(run_json(FIT), "cost");
    ck_assert_double_eq_tol(number_at(run_json(FIT "--set rent=2.5"), "cost"), cost + 2.5, 1e-12);
    run("mv shown.lq p.lq");
    ck_assert_double_eq_tol(number_at(run_json(FIT), "cost"), cost + 2.5, 1e-12);
    assert_fails(run("siglq show cases/storage.lq --set waer=1"), 2, "waer");
}
END_TEST

START_TEST(each_column_of_the_law_has_its_word)
{
    write_problem("cost fees = fee * abs(trade) * dt\n");
    const json_t *answer = run_json(FIT "--season 3x2 --lookback 2 --squash");
    json_t *expected = json_loads("{\"words\": [[], [0], [1], [2], [3], [4], [5]], "
                                  "\"season\": [3, 2], \"lookback\": 2, \"squash\": true}",
                                  0, NULL);
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(expected, key, value)
    {
        ck_assert_msg(json_equal(json_object_get(answer, key), value), "%s differs", key);
    }
    json_decref(expected);
    ck_assert_uint_eq(count_columns(answer, "coefficients"), 7);
    ck_assert_uint_eq(count_columns(answer, "widths"), 7);
    const json_t *first_gain = json_array_get(json_object_get(answer, "gains"), 0);
    ck_assert_uint_eq(json_array_size(json_array_get(first_gain, 0)), 3); /* held, price and 1 */
}
END_TEST

START_TEST(a_backtest_takes_its_features_and_its_columns_from_the_control)
{
    write_problem("");
    run("sed '1s/price/close/; 1s/signal/alpha/' cases/signal-series.csv > s.csv");
    const double cost =
        number_at(run_json("solve p.lq --series s.csv --columns close,alpha --window 10 --feedback "
                           "--control-level 1 --season 3 --squash --out c"),
                  "cost");
    static const char *const same[] = {"", "--season 3x7 --squash"};
    for (size_t i = 0; i < COUNT_OF(same); i++) {
        const json_t *answer =
            run_json("backtest p.lq c --series s.csv --window 10 --plot p.svg %s", same[i]);
        const json_t *terms = json_object_get(answer, "terms");
        ck_assert_double_eq_tol(number_at(answer, "cost"), cost, 1e-10);
        ck_assert_double_eq_tol(number_at(terms, "gain") + number_at(terms, "impact"), cost, 1e-10);
    }
    assert_contains(read_text("p.svg"), ">Input W2: alpha<");
    assert_fails(run("siglq backtest p.lq c " SERIES "--season 3x2"), 2,
                 "not fitted with --season 3x2");
    run_json(FIT "--out plain");
    assert_fails(run("siglq backtest p.lq plain " SERIES "--squash"), 2, "without --squash");
}
END_TEST

START_TEST(a_hedge_has_its_premium_in_the_json_as_in_the_text)
{
    static const char hedge[] =
        "solve cases/hedge.lq --columns price " SERIES "--feedback --control-level 1";
    const json_t *terminal = json_object_get(run_json("%s", hedge), "terminal");
    char premium[64];
    snprintf(premium, sizeof premium, "Premium         %.6g ",
             -json_number_value(json_array_get(json_object_get(terminal, "mean"), 1)));
    assert_contains(run("siglq %s", hedge).out, premium);
    run_json("%s --holdout 0.3 --plot p.svg", hedge);
    assert_contains(read_text("p.svg"), "; holdout objective ");
}
END_TEST

START_TEST(a_message_gets_the_flag_that_is_missing)
{
    assert_fails(run("siglq solve cases/order.lq --hurst 0.5 --samples 9 --steps 4 "
                     "--control-level 1"),
                 2, " feedback (--feedback)");
    const struct run result = run("siglq solve cases/tracking.json --feedback");
    assert_fails(result, 2, "number of steps (--steps)");
    ck_assert_ptr_null(strstr(result.err, "--feedback"));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_problem_is_shown_with_its_constants_set_and_reads_back);
    tcase_add_test(tests, each_column_of_the_law_has_its_word);
    tcase_add_test(tests, a_backtest_takes_its_features_and_its_columns_from_the_control);
    tcase_add_test(tests, a_hedge_has_its_premium_in_the_json_as_in_the_text);
    tcase_add_test(tests, a_message_gets_the_flag_that_is_missing);
}
