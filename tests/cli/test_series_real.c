/* The command on real series, which are not part of the project. Without them this is skipped. */
#include "harness.h"

#define OIL "solve cases/execution.json --series ../data/wti-daily.csv --columns Price --window 20"
#define POWER                                                                                      \
    "solve cases/tracking.json --control-level 1 --series ../data/ontario-hourly.csv --columns "   \
    "'Price (CAD/MWh)' --window 24"

START_TEST(every_known_answer_is_reproduced)
{
    assert_known_answers(true);
}
END_TEST

START_TEST(a_plain_fit_to_oil_is_reported_as_no_gain)
{
    const struct run result = run("siglq " OIL " --control-level 3 --holdout 0.3");
    ck_assert_int_eq(result.status, 0);
    assert_contains(result.out, "does no better than the baseline");
    assert_contains(result.out, "Cost            -1.0115");
    assert_contains(result.out, "Holdout cost    -0.74");
}
END_TEST

START_TEST(an_automatic_ridge_keeps_oil_near_the_baseline)
{
    const json_t *holdout =
        json_object_get(run_json(OIL " --control-level 3 --holdout 0.3 --ridge auto"), "holdout");
    ck_assert_double_le(number_at(holdout, "cost"), number_at(holdout, "baseline_cost") + 0.002);
}
END_TEST

START_TEST(the_negative_oil_price_is_named)
{
    assert_fails(run("siglq " OIL " --control-level 1 --transform log"), 2,
                 "line 8645: column \"Price\" is -36.98");
}
END_TEST

START_TEST(weekends_and_price_spikes_get_no_warning)
{
    ck_assert_ptr_null(json_object_get(run_json(OIL " --control-level 1"), "warnings"));
    ck_assert_ptr_null(json_object_get(run_json(POWER), "warnings"));
}
END_TEST

START_TEST(hourly_prices_from_midnight_have_a_window_a_day)
{
    const double cost = number_at(run_json(POWER), "cost");
    const json_t *answer = run_json(POWER " --start 00:00 --max-gap 1h --every 1h");
    ck_assert_double_eq(number_at(answer, "cost"), cost);
    ck_assert_double_eq(number_at(answer, "paths"), 5 * 365 + 2 - 1);
}
END_TEST

START_TEST(treasury_yields_read_as_published)
{
    ck_assert_int_eq(run("awk -F, 'BEGIN {print \"a,b\"} NR > 6 && $6 ~ /[0-9]/ && $10 ~ /[0-9]/ "
                         "{print $6 \",\" $10}' ../data/FRB_H15.csv > plain.csv")
                         .status,
                     0);
    const char *solve = "solve cases/authors-2d.json --control-level 1 --window 20";
    const double cost = number_at(run_json("%s --series plain.csv --columns a,b", solve), "cost");
    const json_t *answer =
        run_json("%s --series ../data/FRB_H15.csv --columns RIFLGFCY02_N.B,RIFLGFCY10_N.B", solve);
    ck_assert_double_eq(number_at(answer, "cost"), cost);
    assert_contains(read_text("../err"), "rows with a missing value (first on line 7)");
}
END_TEST

void add_tests(TCase *tests)
{
    if (!have_data()) {
        puts("Skipped, as SIGLQ_DATA_DIR does not lead to the real series.");
        return;
    }
    tcase_add_test(tests, every_known_answer_is_reproduced);
    tcase_add_test(tests, a_plain_fit_to_oil_is_reported_as_no_gain);
    tcase_add_test(tests, an_automatic_ridge_keeps_oil_near_the_baseline);
    tcase_add_test(tests, the_negative_oil_price_is_named);
    tcase_add_test(tests, weekends_and_price_spikes_get_no_warning);
    tcase_add_test(tests, hourly_prices_from_midnight_have_a_window_a_day);
    tcase_add_test(tests, treasury_yields_read_as_published);
}
