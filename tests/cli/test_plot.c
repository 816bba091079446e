/* The SVG of --plot: its parts, its escaping, and its size and sanity at the extremes. */
#include <stdlib.h>
#include <string.h>

#include "harness.h"
#include "unicode.h"

/* The plot is whole, and its numbers are finite. */
static const char *read_plot(void)
{
    const char *svg = read_text("p.svg");
    ck_assert(unicode_is_valid(svg, strlen(svg)));
    ck_assert_str_eq(svg + strlen(svg) - 7, "</svg>\n");
    ck_assert(strstr(svg, "nan") == NULL && strstr(svg, "inf") == NULL);
    return svg;
}

START_TEST(a_plot_has_its_panels_and_legend)
{
    static const char *const parts[] = {">Noise W1<",  ">State X2<", ">Control u1<",   ">time t<",
                                        ">5% to 95%<", ">median<",   ">sample paths<", ">0.4<"};
    run_json("solve cases/execution.json --control-level 1 --out c --plot p.svg");
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        assert_contains(read_plot(), parts[i]);
    }
    ck_assert_ptr_null(strstr(read_plot(), "Spread of costs"));
    char mean[64];
    snprintf(
        mean, sizeof mean, ">control: mean %.6g<",
        number_at(
            run_json(
                "backtest cases/execution.json c --paths cases/irregular-paths.csv --plot p.svg"),
            "cost"));
    assert_contains(read_plot(), ">Spread of costs<");
    assert_contains(read_plot(), mean);
}
END_TEST

START_TEST(a_plot_says_when_the_holdout_shows_no_gain)
{
    run_json("solve cases/execution.json --control-level 3 --hurst 0.5 --samples 40 --steps 10 "
             "--holdout 0.5 --plot p.svg");
    assert_contains(read_plot(), "for the baseline: no better<");
}
END_TEST

/* The number after the first `before` in the text. */
static double number_after(const char *text, const char *before)
{
    assert_contains(text, before);
    return strtod(strstr(text, before) + strlen(before), NULL);
}

/* The order's last limit holds at one time, and is a dot on the line of its lower limit. */
START_TEST(a_plot_has_the_names_the_limits_and_the_baseline)
{
    const json_t *holdout = json_object_get(
        run_json("solve cases/order.json --feedback --control-level 2 --hurst 0.25 --samples 200 "
                 "--steps 10 --holdout 0.3 --plot p.svg"),
        "holdout");
    const char *svg = read_plot();
    ck_assert_double_eq_tol(number_after(svg, ">control: mean "), number_at(holdout, "cost"), 1e-5);
    ck_assert_double_eq_tol(number_after(svg, ">baseline: mean "),
                            number_at(holdout, "baseline_cost"), 1e-5);
    assert_contains(svg, ">State X1: inventory<");
    assert_contains(svg, ">Control u1: selling rate<");
    ck_assert_double_eq(
        number_after(strstr(strstr(strstr(svg, "inventory"), "class=\"limit"), "M"), " "),
        number_after(svg, "cy=\""));
    /* One in the legend, one for the inventory and two for the rate. */
    ck_assert_str_eq(run("grep -c 'class=.limit' p.svg").out, "4\n");
}
END_TEST

START_TEST(a_series_has_the_running_total_of_its_earnings)
{
    static const char series[] = "--series cases/signal-series.csv --columns price --window 2";
    const json_t *holdout =
        json_object_get(run_json("solve cases/order.json %s --feedback --control-level 1 "
                                 "--holdout 0.7 --plot p.svg --out c",
                                 series),
                        "holdout");
    const double paths = number_at(holdout, "paths");
    ck_assert_double_gt(paths, 501); /* More than a line has points. */
    assert_contains(read_plot(), ">Earnings on the holdout<");
    ck_assert_double_eq_tol(number_after(read_plot(), ">control: total ") / paths,
                            -number_at(holdout, "cost"), 1e-5);
    ck_assert_double_eq_tol(number_after(read_plot(), ">baseline: total ") / paths,
                            -number_at(holdout, "baseline_cost"), 1e-5);
    run_json("backtest cases/order.json c %s --plot p.svg", series);
    assert_contains(read_plot(), ">Earnings<");
    ck_assert_ptr_null(strstr(read_plot(), "baseline: total"));
    run_json("backtest cases/order.json c --hurst 0.5 --samples 9 --steps 2 --plot p.svg");
    ck_assert_ptr_null(strstr(read_plot(), "Earnings"));
}
END_TEST

START_TEST(a_regulator_is_drawn_on_its_own_steps)
{
    run_json("solve cases/vwap.json --feedback --steps 7 --plot p.svg");
    assert_contains(read_plot(), "simulated paths of 7 steps");
}
END_TEST

START_TEST(names_are_escaped)
{
    write_text("<a>&\001\377é.csv", "t,S&P <500>\n0,1\n1,2\n2,4\n");
    run_json("solve cases/tracking.json --control-level 0 --series *.csv --columns 'S&P <500>' "
             "--window 1 --plot p.svg");
    assert_contains(read_plot(), "Noise W1: S&amp;P &lt;500&gt;");
    assert_contains(read_plot(), "in &lt;a&gt;&amp;??é.csv<");
    run("sed 's/inventory/<b>\\&/' cases/signal.json > p.json");
    run_json("solve p.json --control-level 0 --plot p.svg");
    assert_contains(read_plot(), ">State X1: &lt;b&gt;&amp;<");
}
END_TEST

static const struct {
    const char *rows;
    const char *tick;
} scales[] = {
    {"0,5\n1,5\n2,5\n", ">-0.5<"},
    {"0,0\n1,1e100\n2,2e100\n", ">1e+100<"},
    {"0,0\n1,1e-200\n2,2e-200\n", ">1e-200<"},
};

START_TEST(any_scale_has_ticks)
{
    run("printf 't,P\n%s' > s.csv", scales[_i].rows);
    run_json("solve cases/tracking.json --control-level 0 --out c");
    run_json("backtest cases/tracking.json c --series s.csv --columns P --window 2 --plot p.svg");
    assert_contains(read_plot(), scales[_i].tick);
}
END_TEST

START_TEST(many_states_and_long_paths_make_a_small_file)
{
    write_text("p.json", "{\"format\": 1, \"states\": 6, \"controls\": 1, \"noises\": 1, "
                         "\"horizon\": 1, \"cost\": {\"B\": 1}}");
    run_json("solve p.json --control-level 0 --hurst 0.3 --samples 4 --steps 20000 --plot p.svg");
    assert_contains(read_plot(), "Only the first 4 of the 6 states are shown");
    ck_assert_uint_lt(strlen(read_plot()), 300000);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_plot_has_its_panels_and_legend);
    tcase_add_test(tests, a_plot_says_when_the_holdout_shows_no_gain);
    tcase_add_test(tests, a_plot_has_the_names_the_limits_and_the_baseline);
    tcase_add_test(tests, a_series_has_the_running_total_of_its_earnings);
    tcase_add_test(tests, a_regulator_is_drawn_on_its_own_steps);
    tcase_add_test(tests, names_are_escaped);
    ADD_EACH(tests, any_scale_has_ticks, scales);
    tcase_add_test(tests, many_states_and_long_paths_make_a_small_file);
}
