/* The jobs that start from a problem in words, or from a market's calendar. A descent makes some
 * hundreds of passes, so the problems are tiny. */
#include "ledger_jobs.h"

enum {
    STEPS = 3,
    HISTORY = 4,
    WINDOWS = 20,
    ROWS = HISTORY + WINDOWS * STEPS + 1
};

static const char BATTERY_TEXT[] = "horizon 3\n"
                                   "const wear = 0.125\n"
                                   "table cap = 1, 0.75 from 1\n"
                                   "noise price: level\n"
                                   "input forecast\n"
                                   "state charge = 1\n"
                                   "state output\n"
                                   "control ramp\n"
                                   "d(charge) = -output * dt\n"
                                   "d(output) = ramp * dt\n"
                                   "cost sales = -price * output * dt\n"
                                   "cost cycling = wear * abs(ramp) * dt\n"
                                   "limit -1 <= ramp <= cap\n"
                                   "limit -1 <= output <= 1\n"
                                   "limit 0 <= charge <= 2\n"
                                   "limit ramp <= 2 + price\n"
                                   "settle start\n"
                                   "carry charge, output\n";

static const char HEDGE_TEXT[] = "horizon 3\n"
                                 "noise move: level\n"
                                 "input delta\n"
                                 "state position\n"
                                 "state wealth\n"
                                 "control trade\n"
                                 "d(position) = trade * dt\n"
                                 "d(wealth) = position * d(move)\n"
                                 "payoff wealth = call(move, 0)\n"
                                 "cost loss = -wealth\n"
                                 "cost trading = 0.01 * abs(trade) * dt\n"
                                 "limit 0 <= position <= 1\n"
                                 "settle end\n"
                                 "minimise mean + shortfall(0.25)\n";

static const char TRACKING_TEXT[] = "horizon 3\n"
                                    "noise target: level\n"
                                    "input forecast\n"
                                    "state x\n"
                                    "control u\n"
                                    "d(x) = u * dt\n"
                                    "cost error = ((x - target)^2 + (1 + t) * u^2) * dt\n"
                                    "cost risk = variance(x)\n"
                                    "settle start\n";

struct ledger_stock {
    const siglq_driver *windows; /* of a noise and an input, which follow each other */
    const siglq_problem *problems[LEDGERS];
    const siglq_solver *solvers[LEDGERS];
    const siglq_result *battery;
};

/* As if a second process had the same paths. */
static int add_twin(void *user_data, double *values, size_t length)
{
    (void)user_data;
    for (size_t i = 0; i < length; i++) {
        values[i] += values[i];
    }
    return 0;
}

static siglq_solver *new_ledger_solver(size_t ledger)
{
    siglq_solver *solver = new_solver(1);
    OK(siglq_solver_set_feedback(context, solver, 1));
    OK(siglq_solver_set_lookback(context, solver, ledger == SHORTFALL ? 0 : 1));
    if (ledger == SHORTFALL) {
        OK(siglq_solver_set_holdout(context, solver, 0.25));
        return solver;
    }
    OK(siglq_solver_set_squash(context, solver, 1));
    OK(siglq_solver_set_season(context, solver, 2, HISTORY / 2));
    OK(ledger >= SUMMED_BATTERY ? siglq_solver_set_sum(context, solver, add_twin, NULL)
                                : siglq_solver_set_holdout(context, solver, 0.25));
    return solver;
}

const ledger_stock *new_ledger_stock(void)
{
    ledger_stock *self = scratch(1, sizeof *self);
    const siglq_transform transforms[] = {SIGLQ_TRANSFORM_LEVEL, SIGLQ_TRANSFORM_INPUT};
    size_t starts[WINDOWS];
    for (size_t i = 0; i < WINDOWS; i++) {
        starts[i] = HISTORY + i * STEPS;
    }
    siglq_driver *windows = NULL;
    OK(siglq_driver_create_windows(context, 2, STEPS, ROWS, random_values((size_t)2 * ROWS, 1),
                                   transforms, HISTORY, STEPS, WINDOWS, starts, &windows));
    self->windows = keep_driver(windows);
    const char *texts[LEDGERS] = {BATTERY_TEXT, HEDGE_TEXT, TRACKING_TEXT, BATTERY_TEXT,
                                  TRACKING_TEXT};
    for (size_t i = 0; i < LEDGERS; i++) {
        siglq_problem *problem = NULL;
        OK(siglq_problem_parse(context, texts[i], strlen(texts[i]), 0, NULL, NULL, &problem));
        self->problems[i] = keep_problem(problem);
        self->solvers[i] = new_ledger_solver(i);
    }
    self->battery = run_solver(self->solvers[BATTERY], self->problems[BATTERY], windows);
    return self;
}

const siglq_control *battery_of(const stock *shared)
{
    return siglq_result_get_control(ledgers_of(shared)->battery);
}

/* A number that depends on each byte of a text, and that a double holds exactly. */
static double digest(const char *text)
{
    uint32_t sum = 0;
    for (; text != NULL && *text != '\0'; text++) {
        sum = sum * 31 + (unsigned char)*text;
    }
    return sum;
}

siglq_status run_words(siglq_context *own, const stock *shared, size_t variant, double *answer)
{
    (void)shared;
    siglq_problem *problem = NULL;
    char text[2048] = "";
    double wear = 0;
    siglq_status status = siglq_formula_evaluate(own, "1 / 3 + sqrt(2)", &wear);
    THEN(variant == FROM_FILE
             ? siglq_problem_load_file(own, CASES "/hedge.lq", 0, NULL, NULL, &problem)
             : siglq_problem_parse(own, BATTERY_TEXT, strlen(BATTERY_TEXT), 1,
                                   (const char *[]){"wear"}, &wear, &problem));
    THEN(siglq_problem_print(own, problem, text, sizeof text, &(size_t){0}));
    *answer = digest(text);
    siglq_problem_free(problem);
    return status;
}

siglq_status run_ledger(siglq_context *own, const stock *shared, size_t variant, double *answer)
{
    const ledger_stock *self = ledgers_of(shared);
    siglq_result *result = NULL;
    const siglq_status status = siglq_solver_run(own, self->solvers[variant],
                                                 self->problems[variant], self->windows, &result);
    return finish_job(own, status, result, answer);
}

/* Reports the battery's solve, and a backtest beside its baseline. */
siglq_status run_reports(siglq_context *own, const stock *shared, size_t variant, double *answer)
{
    (void)variant;
    const ledger_stock *self = ledgers_of(shared);
    const siglq_problem *problem = self->problems[BATTERY];
    siglq_report *reports[2] = {NULL, NULL};
    siglq_result *tested = NULL;
    siglq_status status = siglq_report_create_solve(
        own, problem, self->solvers[BATTERY], self->battery, NULL, "prices", 1.5, &reports[0]);
    THEN(siglq_control_compare(own, battery_of(shared), siglq_result_get_baseline(self->battery),
                               problem, self->windows, &tested));
    THEN(siglq_report_create_test(own, problem, battery_of(shared), tested, NULL, NULL, 0,
                                  &reports[1]));
    *answer = digest(siglq_report_get_text(reports[0])) + digest(siglq_report_get_text(reports[1]));
    siglq_report_free(reports[0]);
    siglq_report_free(reports[1]);
    siglq_result_free(tested);
    return status;
}

siglq_status run_trajectories(siglq_context *own, const stock *shared, size_t variant,
                              double *answer)
{
    (void)variant;
    const ledger_stock *self = ledgers_of(shared);
    double states[2][STEPS + 1][2], controls[2][STEPS + 1];
    size_t points[2];
    siglq_result *result = NULL;
    const siglq_status status = siglq_control_simulate_paths(
        own, battery_of(shared), self->problems[BATTERY], self->windows, 3, 2, &states[0][0][0],
        &controls[0][0], STEPS + 1, points, &result);
    return finish_job(own, status, result, answer);
}

/* Labels the battery's control, passes it through its saved form, and swaps it in in mid-run. */
siglq_status run_restart(siglq_context *own, const stock *shared, size_t variant, double *answer)
{
    (void)variant;
    siglq_control *controls[2] = {NULL, NULL};
    siglq_live *lives[2] = {NULL, NULL};
    unsigned char bytes[8192];
    size_t size = 0;
    const double row[] = {0.5, -0.25}, state[] = {1, 0};
    siglq_status status = siglq_control_copy_with_labels(
        own, battery_of(shared), (const char *[]){"price", "forecast"}, 2, &controls[0]);
    THEN(siglq_control_save_buffer(own, controls[0], bytes, sizeof bytes));
    THEN(siglq_control_load_buffer(own, bytes, siglq_control_get_saved_size(controls[0]),
                                   &controls[1]));
    THEN(siglq_live_create(own, controls[0], &lives[0]));
    for (int time = -HISTORY; time < 0; time++) {
        THEN(siglq_live_push_history(own, lives[0], time, (double[]){time, 1}, 2));
    }
    THEN(siglq_live_push_state(own, lives[0], 0, row, 2, state, 2, answer, 1, NULL));
    THEN(siglq_live_save_snapshot(own, lives[0], bytes, sizeof bytes, &size));
    THEN(siglq_live_load_snapshot(own, controls[1], bytes, size, &lives[1]));
    THEN(siglq_live_push_state(own, lives[1], 1, row, 2, state, 2, answer, 1, NULL));
    for (size_t i = 0; i < 2; i++) {
        siglq_live_free(lives[i]);
        siglq_control_free(controls[i]);
    }
    return status;
}

/* Rows that share their dates, one of them missing, resampled and cut at a time of day. */
siglq_status run_calendar(siglq_context *own, const stock *shared, size_t variant, double *answer)
{
    (void)shared, (void)variant;
    double times[96], offsets[96] = {0}, values[96];
    for (size_t i = 0; i < COUNT(times); i++) {
        const size_t day = i / 24;
        times[i] = 86400 * (double)day;
        values[i] = i == 30 ? (double)NAN : (double)(i % 7);
    }
    siglq_calendar *calendar = NULL;
    siglq_windows *windows = NULL;
    siglq_status status = siglq_calendar_create(own, 12, &calendar);
    THEN(siglq_calendar_set_start(own, calendar, 21600));
    THEN(siglq_calendar_set_every(own, calendar, 7200));
    THEN(siglq_calendar_cut(own, calendar, 1, 1, COUNT(times), times, offsets, values,
                            (siglq_transform[]){SIGLQ_TRANSFORM_LEVEL}, NULL, &windows));
    *answer = windows != NULL ? siglq_windows_get_times(windows)[5] : 0;
    siglq_windows_free(windows);
    siglq_calendar_free(calendar);
    return status;
}
