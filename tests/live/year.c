/* A year of a battery's live ticks, with restarts, a swap and missed ticks. */
#include "closed_loop.h"
#include "made.h"

enum {
    HOURS = 24,
    HISTORY = 7 * HOURS,
    DAYS = 365,
    ROWS = HISTORY + DAYS * HOURS + 1,
    FITTED_DAYS = INSTRUMENTED ? 16 : 48,
    SWAP = HISTORY + 200 * HOURS + 13 /* the row from which the second control runs */
};

/* Single hours, a midnight, and an outage of more than two days. */
static bool is_missed(size_t row)
{
    const size_t hour = row - HISTORY;
    return hour % 997 == 500 || hour == (size_t)90 * HOURS || (hour > 6000 && hour < 6060);
}

/* A daily cycle, noise that fades, and spikes. A missed hour has the price of the one before. */
static double *make_prices(void)
{
    double *prices = doubles(ROWS);
    double noise = 0;
    for (size_t row = 0; row < ROWS; row++) {
        noise = 0.8 * noise + 10 * random_value();
        const double spike = random_value() > 0.98 ? 300 : 0;
        prices[row] = row > HISTORY && is_missed(row)
                          ? prices[row - 1]
                          : 40 - 20 * sin(2 * M_PI * (double)row / HOURS) + noise + spike;
    }
    return prices;
}

static const siglq_control *fit(const siglq_problem *problem, const siglq_driver *days,
                                size_t level, size_t memories)
{
    siglq_solver *solver = feedback_solver(level);
    OK(siglq_solver_set_noise_degree(context, solver, 1));
    OK(siglq_solver_set_memory(context, solver, memories, (double[]){4}));
    OK(siglq_solver_set_lookback(context, solver, HOURS));
    OK(siglq_solver_set_season(context, solver, HOURS, 7));
    OK(siglq_solver_set_squash(context, solver, 1));
    return fit_control(solver, problem, days);
}

/* The charge and the output at each row, in a control's backtest. */
typedef struct ledger {
    double *charges;
    double *outputs;
} ledger;

static ledger backtest_year(const siglq_control *control, const siglq_problem *problem,
                            const siglq_driver *days)
{
    const size_t points = HOURS + 1;
    double *charges = doubles(DAYS * points);
    double *outputs = doubles(DAYS * points);
    siglq_result *result = NULL;
    OK(siglq_control_simulate_paths(context, control, problem, days, 0, DAYS, charges, outputs,
                                    points, scratch(DAYS, sizeof(size_t)), &result));
    keep_result(result);
    const ledger year = {doubles(ROWS), doubles(ROWS)};
    for (size_t hour = 0; hour < (size_t)DAYS * HOURS; hour++) {
        year.charges[HISTORY + hour] = charges[hour + hour / HOURS];
        year.outputs[HISTORY + hour] = outputs[hour + hour / HOURS];
    }
    return year;
}

static siglq_live *start(const siglq_control *control, const double *prices)
{
    siglq_live *live = new_live(control);
    for (size_t row = 0; row < HISTORY; row++) {
        OK(siglq_live_push_history(context, live, (double)row, prices + row, 1));
    }
    return live;
}

static double push(siglq_live *live, size_t row, double price, double charge, unsigned *flags)
{
    double output = NAN;
    OK(siglq_live_push_state(context, live, (double)row, &price, 1, &charge, 1, &output, 1, flags));
    return output;
}

START_TEST(a_year_with_restarts_a_swap_and_missed_ticks_is_the_unbroken_one)
{
    siglq_problem *problem = NULL;
    OK(siglq_problem_load_file(context, CASES "/storage.lq", 0, NULL, NULL, &problem));
    keep_problem(problem);
    const double *prices = make_prices();
    const siglq_driver *days = windows_of(
        problem, ROWS, prices, (siglq_transform[]){SIGLQ_TRANSFORM_LEVEL}, HISTORY, HOURS, HOURS);
    const siglq_control *controls[] = {fit(problem, slice(days, 0, FITTED_DAYS), 3, 0),
                                       fit(problem, slice(days, 150, FITTED_DAYS), 2, 1)};
    const ledger years[] = {backtest_year(controls[0], problem, days),
                            backtest_year(controls[1], problem, days)};
    siglq_live *unbroken[] = {start(controls[0], prices), start(controls[1], prices)};
    siglq_live *live = start(controls[0], prices);
    size_t unclipped = 0;
    for (size_t row = HISTORY; row + 1 < ROWS; row++) {
        double expected[2];
        for (size_t i = 0; i < 2; i++) {
            expected[i] = push(unbroken[i], row, prices[row], years[i].charges[row], NULL);
            ck_assert_double_eq_tol(expected[i], years[i].outputs[row], 1e-10);
        }
        const size_t current = row >= SWAP;
        if (row % 37 == 0 || row == SWAP) {
            live = load(controls[current], save(live));
        }
        if (!is_missed(row)) {
            unsigned flags = 0;
            const double output = push(live, row, prices[row], years[current].charges[row], &flags);
            ck_assert_double_eq(output, expected[current]);
            ck_assert_uint_eq(flags & ~(unsigned)SIGLQ_TICK_SATURATED,
                              row > HISTORY && is_missed(row - 1) ? SIGLQ_TICK_MISSED : 0);
            unclipped += !(flags & SIGLQ_TICK_SATURATED) && output != 0;
        }
    }
    /* Outputs at a limit or at rest would agree whatever the features were. */
    ck_assert_uint_gt(unclipped, 300);
}
END_TEST

MAIN("year", a_year_with_restarts_a_swap_and_missed_ticks_is_the_unbroken_one)
