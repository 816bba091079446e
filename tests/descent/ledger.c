/* Every cost that a backtest reports, against a ledger that is kept here from the trajectories. */
#include <stdio.h>

#include "ledgers.h"

enum {
    WINDOWS = 21,
    POINTS = WINDOW + 1,
    GAP_BEFORE = 9, /* the window that does not take up where the last one ends */
    COSTS = 4
};

static const double STEP = 0.5;
static const double SHARE = 0.2;

static siglq_problem *battery(const char *settlement)
{
    char text[1024];
    snprintf(text, sizeof text,
             "horizon 3\nnoise price: level\nnoise volume: level\n"
             "state charge = 1\nstate exposure\ncontrol output\n"
             "d(charge) = -output * dt\nd(exposure) = charge * d(price)\n"
             "cost purchases = price * max(-output, 0) / 0.9 * dt\n"
             "cost sales = -price * max(output, 0) * dt\n"
             "cost wear = 0.1 * abs(output) * dt + 0.3 * dt\n"
             "cost mark = 1 - 0.01 * exposure\n"
             "limit -1 <= output <= 1\nlimit 0 <= charge <= 2\n"
             "settle %s\ncarry charge\nminimise mean + 0.5 * shortfall(0.2)",
             settlement);
    return parse(text);
}

static siglq_driver *windows_with_a_gap(void)
{
    const siglq_transform levels[] = {SIGLQ_TRANSFORM_LEVEL, SIGLQ_TRANSFORM_LEVEL};
    size_t starts[WINDOWS];
    for (size_t i = 0; i < WINDOWS; i++) {
        starts[i] = (i + (i >= GAP_BEFORE)) * WINDOW;
    }
    siglq_driver *driver = NULL;
    OK(siglq_driver_create_windows(context, 2, 3, (WINDOWS + 1) * WINDOW + 1,
                                   spiky_market(WINDOWS + 1), levels, 0, WINDOW, WINDOWS, starts,
                                   &driver));
    return keep_driver(driver);
}

typedef struct books {
    double states[WINDOWS][POINTS][2];
    double outputs[WINDOWS][POINTS];
    double costs[WINDOWS];
    double terms[COSTS];
    double objective;
    double scores[WINDOWS];
} books;

static int descending(const void *a, const void *b)
{
    return (*(const double *)a < *(const double *)b) - (*(const double *)a > *(const double *)b);
}

static void find_objective(books *self)
{
    double sorted[WINDOWS];
    memcpy(sorted, self->costs, sizeof sorted);
    qsort(sorted, WINDOWS, sizeof *sorted, descending);
    const double tail = ceil(SHARE * WINDOWS);
    const double least = sorted[(size_t)tail - 1];
    for (size_t i = 0; i < WINDOWS; i++) {
        self->objective += sorted[i] / WINDOWS + ((double)i < tail ? 0.5 * sorted[i] / tail : 0);
        self->scores[i] = self->costs[i] + 0.5 * fmax(self->costs[i] - least, 0) * WINDOWS / tail;
    }
}

/* `late` is the share of a step's change in price that comes before its trade. */
static books *keep_books(const siglq_control *control, const siglq_problem *problem,
                         const siglq_driver *driver, double late)
{
    books *self = scratch(1, sizeof *self);
    size_t points[WINDOWS];
    siglq_result *result = NULL;
    OK(siglq_control_simulate_paths(context, control, problem, driver, 0, WINDOWS,
                                    &self->states[0][0][0], &self->outputs[0][0], POINTS, points,
                                    &result));
    keep_result(result);
    double charge = 1;
    for (size_t w = 0; w < WINDOWS; w++) {
        double times[POINTS];
        double market[POINTS][2];
        OK(siglq_driver_read_path(context, driver, w, times, &market[0][0], POINTS, &points[w]));
        double terms[COSTS] = {0, 0, 0.3 * 3, 1};
        charge = w == GAP_BEFORE ? 1 : charge;
        for (size_t i = 0; i < WINDOW; i++) {
            ck_assert_double_eq_tol(self->states[w][i][0], charge, 1e-12);
            const double sold = self->outputs[w][i] * STEP;
            const double change = market[i + 1][0] - market[i][0];
            const double price = market[i][0] + late * change;
            terms[0] += price * fmax(-sold, 0) / 0.9;
            terms[1] -= price * fmax(sold, 0);
            terms[2] += 0.1 * fabs(sold);
            terms[3] -= 0.01 * (charge - (1 - late) * sold) * change;
            charge -= sold;
            ck_assert(charge >= -1e-12 && charge <= 2 + 1e-12);
        }
        for (size_t c = 0; c < COSTS; c++) {
            self->costs[w] += terms[c];
            self->terms[c] += terms[c] / WINDOWS;
        }
    }
    find_objective(self);
    ALL_CLOSE(array_of(result, SIGLQ_ARRAY_TERMS), self->terms, COSTS, 1e-9);
    return self;
}

static double paired_error(const double *one, const double *other)
{
    double sum = 0;
    double squares = 0;
    for (size_t i = 0; i < WINDOWS; i++) {
        sum += one[i] - other[i];
        squares += (one[i] - other[i]) * (one[i] - other[i]);
    }
    return sqrt((squares - sum * sum / WINDOWS) / (WINDOWS - 1) / WINDOWS);
}

START_TEST(every_cost_is_that_of_the_books_under_each_settlement)
{
    const char *settlements[] = {"start", "mean", "end"};
    for (size_t s = 0; s < COUNT(settlements); s++) {
        const siglq_problem *problem = battery(settlements[s]);
        const siglq_driver *driver = windows_with_a_gap();
        const siglq_control *control = fit_control(feedback_solver(2), problem, driver);
        const siglq_control *baseline = fit_control(feedback_solver(0), problem, driver);
        const books *own = keep_books(control, problem, driver, (double)s / 2);
        const books *other = keep_books(baseline, problem, driver, (double)s / 2);
        double costs[WINDOWS];
        siglq_result *result = NULL;
        OK(siglq_control_compare_paths(context, control, baseline, problem, driver, costs, NULL,
                                       WINDOWS, &result));
        keep_result(result);
        ALL_CLOSE(costs, own->costs, WINDOWS, 1e-9);
        ALL_CLOSE(array_of(result, SIGLQ_ARRAY_TERMS), own->terms, COSTS, 1e-9);
        CLOSE(cost_of(result), own->terms[0] + own->terms[1] + own->terms[2] + own->terms[3], 1e-9);
        CLOSE(figure(result, SIGLQ_FIGURE_OBJECTIVE), own->objective, 1e-9);
        CLOSE(figure(result, SIGLQ_FIGURE_BASELINE_OBJECTIVE), other->objective, 1e-9);
        CLOSE(figure(result, SIGLQ_FIGURE_PAIRED_ERROR), paired_error(own->scores, other->scores),
              1e-9);
        ck_assert_uint_eq(siglq_result_get_array_length(result, SIGLQ_ARRAY_TERMINAL_MEAN), 2);
    }
}
END_TEST

START_TEST(a_window_of_an_endless_run_has_the_same_trajectory_however_it_is_asked_for)
{
    const siglq_problem *problem = battery("start");
    const siglq_driver *driver = windows_with_a_gap();
    const siglq_control *control = fit_control(feedback_solver(1), problem, driver);
    const books *all = keep_books(control, problem, driver, 0);
    books *some = scratch(1, sizeof *some);
    size_t points[2];
    for (size_t w = 0; w + 2 <= WINDOWS; w++) {
        siglq_result *result = NULL;
        OK(siglq_control_simulate(context, control, problem, driver, w, &some->states[0][0][0],
                                  some->outputs[0], POINTS, points));
        SAME_BITS(some->outputs[0], all->outputs[w], POINTS);
        OK(siglq_control_simulate_paths(context, control, problem, driver, w, 2,
                                        &some->states[0][0][0], some->outputs[0], POINTS, points,
                                        &result));
        SAME_BITS(some->states, all->states[w], (size_t)2 * 2 * POINTS);
        CLOSE(cost_of(keep_result(result)), (all->costs[w] + all->costs[w + 1]) / 2, 1e-9);
    }
    siglq_result *result = NULL;
    INVALID(siglq_control_simulate_paths(context, control, problem, driver, WINDOWS - 1, 2,
                                         &some->states[0][0][0], some->outputs[0], POINTS, points,
                                         &result),
            "paths is 2");
}
END_TEST

START_TEST(only_the_first_window_gives_a_carried_state_the_opening_jump)
{
    const siglq_problem *problem =
        parse("horizon 3\nnoise price: level\nnoise volume: level\nstate mark\ncontrol u\n"
              "d(mark) = 2 * d(price)\ncost c = (u - mark)^2 * dt\ncarry mark");
    const siglq_driver *driver = spiky_windows(problem, 4);
    const siglq_control *control = fit_control(feedback_solver(0), problem, driver);
    for (size_t w = 0; w < 4; w++) {
        const trajectory path = follow(control, problem, driver, w);
        CLOSE(path.states[0], 2 * path.noise[0], 1e-12);
    }
}
END_TEST

START_TEST(the_terms_add_up_to_the_cost)
{
    for (size_t m = 0; m < MIXTURE_COUNT; m++) {
        const siglq_problem *problem = parse(random_ledger(MIXTURES[m]));
        const siglq_driver *driver = spiky_windows(problem, 9);
        const siglq_result *result =
            backtest(fit_control(feedback_solver(0), problem, driver), problem, driver);
        const double *terms = array_of(result, SIGLQ_ARRAY_TERMS);
        double sum = 0;
        for (size_t i = 0; i < siglq_problem_get_costs(problem); i++) {
            sum += terms[i];
        }
        CLOSE(sum, cost_of(result), 1e-10);
    }
}
END_TEST

START_TEST(trajectories_come_with_the_warnings_of_a_backtest)
{
#define ORDER                                                                                      \
    "horizon 1\nnoise w\ncontrol u\nd(x) = -u * dt\ncost c = u^2 * dt\nlimit 0 <= u <= 2\nlimit "  \
    "x == 0 at 1"
    const siglq_problem *small = parse("state x = 1\n" ORDER);
    const siglq_problem *large = parse("state x = 3\n" ORDER);
    const siglq_driver *driver = fractional_for(small, 0.5, 4, 3, 1);
    const siglq_control *control = fit_control(feedback_solver(0), small, driver);
    siglq_result *result = NULL;
    OK(siglq_control_simulate_paths(context, control, large, driver, 1, 2, doubles(10), doubles(10),
                                    5, (size_t[2]){0}, &result));
    ck_assert(warns(keep_result(result), SIGLQ_WARNING_LIMIT_UNMET));
    ck_assert_ptr_nonnull(strstr(siglq_result_get_warning_text(result, 0), "in 2 of the 2 paths"));
}
END_TEST

MAIN("ledger", every_cost_is_that_of_the_books_under_each_settlement,
     a_window_of_an_endless_run_has_the_same_trajectory_however_it_is_asked_for,
     only_the_first_window_gives_a_carried_state_the_opening_jump, the_terms_add_up_to_the_cost,
     trajectories_come_with_the_warnings_of_a_backtest)
