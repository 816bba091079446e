/* The command against known answers, and on the real series. */
#include <math.h>
#include <string.h>

#include "harness.h"

#define OIL "--series ../data/wti-daily.csv --columns Price --window 20"

static void check_row(json_t *row)
{
    const char *problem = json_string_value(json_object_get(row, "problem"));
    const char *flags = json_string_value(json_object_get(row, "args"));
    if (strstr(flags, "../data/") != NULL && !have_data(flags)) {
        return;
    }
    const json_t *answer = run_json("solve cases/%s %s", problem, flags);
    for (void *at = json_object_iter(row); at != NULL; at = json_object_iter_next(row, at)) {
        const char *key = json_object_iter_key(at);
        if (json_is_number(json_object_iter_value(at))) {
            const double expected = number_at(row, key);
            const double found = number_at(answer, key);
            ck_assert_msg(fabs(found - expected) <= 1e-8 * fabs(expected),
                          "%s %s: %s is %.12g, not %.12g", problem, flags, key, found, expected);
        }
    }
}

START_TEST(every_known_answer_is_reproduced)
{
    json_t *rows = json_load_file("cases/expected.json", 0, NULL);
    ck_assert_uint_gt(json_array_size(rows), 0);
    ck_assert_int_eq(run("ln -s cases/irregular-paths.csv .").status, 0);
    for (size_t i = 0; i < json_array_size(rows); i++) {
        check_row(json_array_get(rows, i));
    }
    json_decref(rows);
}
END_TEST

START_TEST(a_tolerance_stops_at_the_first_level_that_meets_it)
{
    const json_t *answer = run_json("solve cases/paper-brownian.json --tolerance 1e-8");
    ck_assert_double_eq(number_at(answer, "control_level"), 9);
    ck_assert_double_le(number_at(answer, "gap"), 1e-8);
}
END_TEST

START_TEST(a_plain_fit_to_oil_is_reported_as_no_gain)
{
    if (have_data("the overfitted oil control")) {
        const struct run result =
            run("siglq solve cases/execution.json " OIL " --control-level 3 --holdout 0.3");
        ck_assert_int_eq(result.status, 0);
        assert_contains(result.out, "does no better than the baseline");
        assert_contains(result.out, "Cost            -1.0115");
        assert_contains(result.out, "Holdout cost    -0.74");
    }
}
END_TEST

START_TEST(an_automatic_ridge_keeps_oil_near_the_baseline)
{
    if (have_data("the oil holdout")) {
        const json_t *holdout =
            json_object_get(run_json("solve cases/execution.json " OIL
                                     " --control-level 3 --holdout 0.3 --ridge auto"),
                            "holdout");
        ck_assert_double_le(number_at(holdout, "cost"),
                            number_at(holdout, "baseline_cost") + 0.002);
    }
}
END_TEST

START_TEST(the_negative_oil_price_is_named)
{
    if (have_data("the negative oil price")) {
        assert_fails(
            run("siglq solve cases/execution.json " OIL " --control-level 1 --transform log"), 2,
            "line 8645: column \"Price\" is -36.98");
    }
}
END_TEST

START_TEST(treasury_yields_read_as_published)
{
    if (have_data("the Treasury yields")) {
        ck_assert_int_eq(
            run("awk -F, 'BEGIN {print \"a,b\"} NR > 6 && $6 ~ /[0-9]/ && $10 ~ /[0-9]/ "
                "{print $6 \",\" $10}' ../data/FRB_H15.csv > plain.csv")
                .status,
            0);
        const char *solve = "solve cases/authors-2d.json --control-level 1 --window 20";
        const double cost =
            number_at(run_json("%s --series plain.csv --columns a,b", solve), "cost");
        const json_t *answer = run_json(
            "%s --series ../data/FRB_H15.csv --columns RIFLGFCY02_N.B,RIFLGFCY10_N.B", solve);
        ck_assert_double_eq(number_at(answer, "cost"), cost);
        assert_contains(read_text("../err"), "rows with a missing value (first on line 7)");
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, every_known_answer_is_reproduced);
    tcase_add_test(tests, a_tolerance_stops_at_the_first_level_that_meets_it);
    tcase_add_test(tests, a_plain_fit_to_oil_is_reported_as_no_gain);
    tcase_add_test(tests, an_automatic_ridge_keeps_oil_near_the_baseline);
    tcase_add_test(tests, the_negative_oil_price_is_named);
    tcase_add_test(tests, treasury_yields_read_as_published);
}
