/* What fits under limits earn on prices with spikes. The real series are skipped where absent. */
#include "harness.h"

#define ONTARIO "--series ../data/ontario-hourly.csv --columns 'Price (CAD/MWh)'"
#define VICTORIA "--series ../data/victoria-hourly.csv --columns Price"
#define DAYS " --window 24 --lookback 24 --feedback --holdout 0.3 "

static double holdout_cost(const json_t *answer)
{
    return number_at(json_object_get(answer, "holdout"), "cost");
}

START_TEST(an_automatic_level_is_not_misled_by_spikes)
{
    const json_t *answer =
        run_json("solve cases/limits/plain-battery.json --series cases/limits/spikes.csv --columns "
                 "price --window 24 --feedback --holdout 0.3 --control-level auto");
    ck_assert_double_le(holdout_cost(answer), -100);
}
END_TEST

START_TEST(a_battery_earns_in_victoria_whichever_day_it_starts_on)
{
    ck_assert_int_eq(run("sed '2,%dd' ../data/victoria-hourly.csv > later.csv", 1 + 24 * _i).status,
                     0);
    const json_t *answer =
        run_json("solve cases/battery.json --series %s --columns Price" DAYS "--control-level auto",
                 _i > 0 ? "later.csv" : "../data/victoria-hourly.csv");
    ck_assert_double_le(holdout_cost(answer), -540);
}
END_TEST

/* What a separate implementation of the descent earned a day. */
static const struct {
    const char *job;
    double earnings;
} LEVEL_SIX[] = {
    {"cases/battery.json " ONTARIO, 65.0},
    {"cases/battery.json " VICTORIA, 598},
};

START_TEST(a_battery_earns_what_a_separate_implementation_did)
{
    const json_t *answer =
        run_json("solve %s" DAYS "--control-level 6 --noise-degree 1", LEVEL_SIX[_i].job);
    ck_assert_double_le(holdout_cost(answer), -0.98 * LEVEL_SIX[_i].earnings);
}
END_TEST

static const struct {
    const char *market;
    const char *settlement;
    double cash;
} STORAGE[] = {{"ontario", "start", 54},
               {"victoria", "start", 635},
               {"ontario", "end", 37},
               {"victoria", "end", 600}};

/* It is fitted to the rows up to 30,672, and trades from there on, after a week of history. */
START_TEST(a_battery_with_a_real_ledger_earns_its_cash)
{
    ck_assert_int_eq(run("sed 's/^settle start/settle %s/' cases/storage.lq > storage.lq && "
                         "sed '1s/.*/time,price/' ../data/%s-hourly.csv > all.csv && "
                         "head -n 30674 all.csv > before.csv && sed 2,30505d all.csv > after.csv",
                         STORAGE[_i].settlement, STORAGE[_i].market)
                         .status,
                     0);
    (void)run_json(
        "solve storage.lq --series before.csv --window 24 --lookback 24 --season 24 --squash "
        "--feedback --control-level auto --out c");
    const json_t *answer = run_json("backtest storage.lq c --series after.csv --window 24");
    ck_assert_double_le(number_at(answer, "cost"), -STORAGE[_i].cash);
}
END_TEST

/* The separate implementation's costs on unseen paths. */
static const struct {
    const char *problem;
    const char *paths;
    const char *flags;
    double cost;
} SIMULATED[] = {
    {"cases/order.json", "--hurst 0.25 --steps 50", "--samples 5000 --control-level 3", 0.05834},
    {"cases/call.json", "--hurst 0.5 --steps 50", "--samples 20000 --control-level 5", 0.002532},
};

START_TEST(an_order_and_a_hedge_cost_what_they_did_there)
{
    (void)run_json("solve %s %s %s --feedback --out c", SIMULATED[_i].problem, SIMULATED[_i].paths,
                   SIMULATED[_i].flags);
    const json_t *answer =
        run_json("backtest %s c %s --samples 20000", SIMULATED[_i].problem, SIMULATED[_i].paths);
    ck_assert_double_le(number_at(answer, "cost"), 1.02 * SIMULATED[_i].cost);
}
END_TEST

void add_tests(TCase *tests)
{
    if (INSTRUMENTED) {
        puts("Skipped, as these fits take minutes under a sanitizer.");
        return;
    }
    tcase_add_test(tests, an_automatic_level_is_not_misled_by_spikes);
    ADD_EACH(tests, an_order_and_a_hedge_cost_what_they_did_there, SIMULATED);
    if (!have_data()) {
        puts("The rest is skipped, as SIGLQ_DATA_DIR does not lead to the real series.");
        return;
    }
    tcase_add_loop_test(tests, a_battery_earns_in_victoria_whichever_day_it_starts_on, 0, 10);
    ADD_EACH(tests, a_battery_earns_what_a_separate_implementation_did, LEVEL_SIX);
    ADD_EACH(tests, a_battery_with_a_real_ledger_earns_its_cash, STORAGE);
}
